import re
from pathlib import Path

import pytest
from forecasting.flows.cli import COMMANDS

from tests.support.commands import shelfcast

DOCS = Path(__file__).parents[2] / "docs"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_and_flag_is_in_the_manual(command):
    manual = (DOCS / "commands.md").read_text(encoding="utf-8")
    [row] = re.findall(rf"^\| `{command}\b.*", manual, re.MULTILINE)
    flags_cell = row.rpartition(" | ")[2]
    if link := re.search(r"\]\((\w+\.md)?", flags_cell):
        flags_cell += (DOCS / (link[1] or "commands.md")).read_text(encoding="utf-8") + " --out"
    if "[SOURCE]" in row:
        flags_cell += manual.partition("Every command with a `SOURCE`")[2].partition("\n\n")[0]
    flags = set(re.findall(r"^│ [* ]*(--[\w-]+)", shelfcast(command, "--help").stdout, re.MULTILINE))
    assert "--config" in flags
    assert {flag for flag in flags if flag not in flags_cell} <= {"--config", "--no-articles"}
