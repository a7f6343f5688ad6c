import shutil
from datetime import timedelta
from pathlib import Path

import pandas as pd
import pytest

from forecasting.settings.loading import load_settings
from tests.support.commands import shelfcast, shelfcast_process
from tests.support.sources import DAY, steady_rows, write_csv
from tests.support.today import TODAY

EXPORT = 'Дата;Магазин;Группа;Количество\n13.03.2025;007;Хлеб;1,5\n13.03.2025;007;Хлеб;2\n14.03.2025;007;"a,b";3\n'
TABLE = 'date,store,product_group,quantity\n2025-03-13,007,Хлеб,3.5\n2025-03-14,007,"a,b",3\n'


@pytest.fixture
def export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("export.csv").write_bytes(EXPORT.encode("cp1251"))
    return Path("export.csv")


def test_csv_is_utf8_whatever_the_terminal(export):
    done = shelfcast_process("check", export, "--csv", env={"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stdout) == (0, TABLE)


def test_check_says_what_it_understood_and_what_a_run_would_report(tmp_path):
    yesterday = TODAY - timedelta(1)
    rows = [row for row in steady_rows(yesterday) if row[1] == "A" or row[0] < yesterday - timedelta(3)]
    done = shelfcast("check", write_csv(tmp_path / "sales.csv", [*rows, (yesterday, "A", "Milk", 5)]))
    understood, _, wrong = done.stdout.partition("What looks wrong:")
    assert "2 stores: A, B" in understood
    assert f"5 series by day, from the sales up to {yesterday}" in understood
    assert "Store B has no sales after" in wrong
    assert wrong.count("'Milk'") == 1


def test_check_needs_a_source():
    done = shelfcast("check")
    assert done.returncode == 2
    assert "No source is given" in done.stderr


def test_init_pins_what_it_found_and_the_folder_can_move(export, tmp_path_factory):
    assert shelfcast("init", export).returncode == 0
    moved = shutil.copytree(Path(), tmp_path_factory.mktemp("elsewhere") / "shop") / "shelfcast.toml"
    export.unlink()
    assert shelfcast("check", "--csv", "--config", moved).stdout == TABLE
    # Alone, this file could be read in several ways.
    moved.with_name(export.name).write_bytes(
        "Дата;Магазин;Группа;Количество\n03.04.2025;007;Хлеб;1,234\n".encode("cp1251")
    )
    assert shelfcast("check", "--csv", "--config", moved).stdout.endswith("\n2025-04-03,007,Хлеб,1.234\n")


def test_init_overwrites_nothing(export):
    Path("shelfcast.toml").write_text("horizon = 3")
    assert shelfcast("init", export).returncode == 2
    assert Path("shelfcast.toml").read_text() == "horizon = 3"


def test_init_writes_down_a_doubt_that_a_variable_settled(export, monkeypatch):
    write_csv(export, [("03/04/2025", "A", "g", 1)])
    assert "SHELFCAST_SOURCE__FORMAT__DATE_ORDER" in shelfcast("init", export).stderr
    assert not Path("shelfcast.toml").exists()
    with monkeypatch.context() as patch:
        patch.setenv("SHELFCAST_SOURCE__FORMAT__DATE_ORDER", "month_first")
        assert shelfcast("init", export).returncode == 0
    assert "2025-03-04" in shelfcast("check", "--csv", "--config", "shelfcast.toml").stdout


def test_init_keeps_odd_names_and_the_frequency(export, monkeypatch):
    header = 'Sold "net" \\ \x7f 🍞\n# x'
    weeks = pd.date_range("2024-01-07", periods=20, freq="W")
    pd.DataFrame({"date": weeks, "store": "A", "group": "g", header: 2}).to_parquet("weeks.parquet")
    monkeypatch.setenv("SHELFCAST_SOURCE__COLUMNS__QUANTITY", header)
    assert shelfcast("init", "weeks.parquet", "--out", "there").returncode == 0
    monkeypatch.delenv("SHELFCAST_SOURCE__COLUMNS__QUANTITY")
    settings = load_settings(Path("shelfcast.toml"), {})
    assert settings.source.columns.quantity.split() == header.split()
    assert (settings.source.frequency, settings.out) == ("week", Path("there").absolute())


def test_the_example_for_files_runs_on_files(tmp_path):
    config = shutil.copy(Path(__file__).parents[3] / "configs/files.toml", tmp_path)
    (tmp_path / "exports").mkdir()
    lines = [f"{day:%d.%m.%Y};007;{len(group)};{sold},5" for day, _, group, sold in steady_rows(DAY, stores="A")]
    (tmp_path / "exports/all.csv").write_text("\n".join(["Datum;Filiale;Artikel;Menge", *lines]))
    write_csv(tmp_path / "groups.csv", [(5, "Brot")], "Artikel,Warengruppe")
    write_csv(tmp_path / "promotions.csv", [(DAY, "Brot", 1)], "date,group,promo")
    write_csv(tmp_path / "events.csv", [("market", DAY, "007"), ("closed", DAY + timedelta(3), "")], "name,start,store")
    said = shelfcast("check", "--config", config).stdout
    assert "2 product groups: (no group), Brot" in said
    assert "Drivers: promo from" in said
    assert "1 event and 1 closure" in said
    assert "1 article ('4'), in 70 rows with 50.0% of the sales" in said


def test_the_config_that_init_wrote_is_pointed_to(export):
    shelfcast("init", export)
    assert "add --config shelfcast.toml" in shelfcast("check").stderr
