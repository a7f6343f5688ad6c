"""The files of words."""

import tomllib
from importlib.resources import files

import pytest

from forecasting.settings.inputs import DELIVERIES, PRICES, SALES, STOCK, TERMS
from forecasting.sources.columns.headers import rank

NAMES = {
    file.name: tomllib.loads(file.read_text(encoding="utf-8"))
    for file in (files("forecasting.sources.columns") / "names").iterdir()
}


@pytest.mark.parametrize("name", sorted(NAMES))
def test_a_file_has_no_mistyped_key_and_all_twelve_months(name):
    assert set(NAMES[name]) <= {*NAMES["english.toml"], "sale_line"}
    assert NAMES[name].get("months", "," * 11).count(",") == 11


@pytest.mark.parametrize("declared", [SALES, PRICES, STOCK, DELIVERIES, TERMS])
def test_each_declared_column_is_found_under_its_own_name(declared):
    assert [column.name for column in declared.columns if rank(column.name, column.role or column.name) is None] == []
