import json
import re
from pathlib import Path

import pytest


@pytest.mark.slow
def test_every_case_has_its_test():
    folder = Path(__file__).parent
    source = "".join(file.read_text(encoding="utf-8") for file in folder.glob("test_*.py"))
    cases = json.loads((folder / "cases.json").read_text(encoding="utf-8"))
    assert sorted(re.findall(r"def test_(\w+)\(case\)", source)) == sorted(cases)
