"""The reader behind `check` and `init`."""

import re
import tomllib
from pathlib import Path

from forecasting.settings.files import FileFormat
from tests.support.commands import shelfcast

TILL = """Отчёт
Дата;Магазин;Группа;Кол-во
12.01.2025;007;Хлеб;1 200,5
13.01.2025;007;Хлеб;(2)
Итого;;;1 198,5
"""


def test_check_prints_the_daily_table(saved):
    done = shelfcast("check", saved(TILL, encoding="cp1251"), "--csv")
    assert done.stdout == "date,store,product_group,quantity\n2025-01-12,007,Хлеб,1200.5\n2025-01-13,007,Хлеб,-2\n"


def test_check_says_what_it_understood(saved):
    said = shelfcast("check", saved(TILL, encoding="cp1251")).stdout
    for fact in ("windows-1251", "semicolon", "day first", "quantity: 'Кол-во'", "subtotals and totals: 1 row"):
        assert fact in said


def test_after_init_a_doubtful_export_is_read_as_the_first_was(saved, tmp_path):
    path, config = saved(TILL, encoding="cp1251"), tmp_path / "shelfcast.toml"
    assert shelfcast("init", path, "--config", config).returncode == 0
    saved("Отчёт\nДата;Магазин;Группа;Кол-во\n03.04.2025;007;Хлеб;1,234\n", encoding="cp1251")
    assert shelfcast("check", path, "--csv").returncode == 2
    assert shelfcast("check", "--config", config, "--csv").stdout.endswith("2025-04-03,007,Хлеб,1.234\n")


def test_the_variable_that_a_refusal_names_settles_it(saved, monkeypatch):
    path = saved("date,qty\n03/04/2025,1\n")
    monkeypatch.setenv(re.search(r"SHELFCAST_\w+", shelfcast("check", path).stderr)[0], "month_first")
    assert "2025-03-04" in shelfcast("check", path, "--csv").stdout


def test_the_manual_lists_every_setting():
    page = (Path(__file__).parents[3] / "docs" / "files.md").read_text(encoding="utf-8")
    assert all(f"| `{name}` |" in page for name in FileFormat.model_fields)
    FileFormat(**tomllib.loads(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1])["source"]["format"])
