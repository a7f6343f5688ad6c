"""The library as a program sees it."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

import forecasting
from tests.support.shops import Draw, demand, shop

PAGE = (Path(__file__).parents[1] / "docs" / "library.md").read_text()
SALES = shop(Draw(0.1, 1).sales(demand(90)))


@pytest.mark.slow
def test_the_pages_examples_run_without_prefect_or_a_database():
    code = "\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL))
    code += "\nimport sys; print(sorted({'prefect', 'sqlalchemy', 'duckdb', 'statsmodels'} & set(sys.modules)))"
    done = subprocess.run([sys.executable, "-W", "error::UserWarning", "-c", code], capture_output=True, text=True)
    assert done.stdout.splitlines()[-2:] == ["[150]", "[]"], done.stderr


def test_the_page_lists_every_public_name_and_result_table():
    names = [*forecasting.__all__, *dir(forecasting.forecast(SALES))]
    assert [name for name in names if not re.search(rf"`(forecasting\.)?{name}[`(]", PAGE)] == []


def test_every_keyword_is_optional():
    assert len(forecasting.forecast(SALES).forecasts) == 40


def test_a_table_that_does_not_exist_is_named():
    with pytest.raises(AttributeError, match="forecast'"):
        _ = forecasting.forecast(SALES).forecast


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"horizon": 0}, "horizon"),
        ({"country": "Atlantis"}, "ISO code"),
        ({"country": "DE", "subdivision": "Bayren"}, "Bayern"),
        ({"subdivision": "BW"}, "needs a country"),
        ({"settings": {"model": "prophet"}}, "retail"),
        ({"settings": {"horizn": 3}}, "horizon"),
    ],
    ids=str,
)
def test_a_bad_argument_is_refused_with_the_way_out(options, words):
    with pytest.raises(forecasting.InputError, match=words):
        forecasting.forecast(SALES, **options)


def test_sales_booked_with_a_minus_are_warned_of():
    with pytest.warns(UserWarning, match="turn the sign round"):
        forecasting.forecast(SALES.assign(quantity=-SALES.quantity))
