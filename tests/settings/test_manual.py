"""The examples load, and the manual lists the settings that there are."""

import re
import tomllib
from pathlib import Path

import pytest
from pydantic import BaseModel

from forecasting.settings.loading import load_settings, settings_from
from forecasting.settings.mistakes import setting_names

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("path", sorted(ROOT.glob("configs/*.toml")), ids=lambda path: path.name)
def test_each_example_loads(path):
    assert load_settings(path, {}).source.url


def test_the_examples_of_the_sources_page_load():
    blocks = re.findall(r"```toml\n(.*?)```", (ROOT / "docs/sources.md").read_text(encoding="utf-8"), re.DOTALL)
    assert [bool(settings_from(tomllib.loads(block)).model_fields_set) for block in blocks] == [True] * 4


def test_the_manual_lists_every_setting_and_no_other():
    names = set(setting_names())
    sections = {name[:-1] for name in names}
    keys = {re.sub(r".*format\.", "format.", ".".join(name)) for name in names - sections}
    first_cells = re.findall(r"^\|(.*?)\|", (ROOT / "docs/settings.md").read_text(encoding="utf-8"), re.MULTILINE)
    listed = set(re.findall(r"`(.*?)`", " ".join(first_cells)))
    empty_sections = {key for key in keys if isinstance(getattr(settings_from({}), key, None), BaseModel)}
    assert sorted(keys - listed - empty_sections) == []
    assert sorted(listed - keys) == []
