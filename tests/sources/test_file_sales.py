"""The schema settings apply to a file as they do to a database."""

import os
import tempfile

import pytest

from forecasting.errors import InputError
from forecasting.sources.workspace.scratch import open_workspace
from tests.support.sources import DAY, daily, write_csv

D = str(DAY)


def test_filters_and_revenue(tmp_path):
    rows = [(DAY, "A", "g", 2, 1.5, "", "no"), (DAY, "A", "g", 5, 1, "void", "no"), (DAY, "A", "g", 7, 1, "", "Yes")]
    file = write_csv(tmp_path / "sales.csv", rows, "date,store,group,qty,each,state,staff")
    filters = [{"column": "state", "drop": ["void", "test"]}, {"column": "staff", "drop": [True]}]
    table, notes = daily(file, columns={"price": "each"}, filters=filters)
    assert table == {(D, "A", "g"): 3}
    assert "lists 'test', which" in notes["unmatched_filter"]


def test_timestamps_become_the_stores_day(tmp_path):
    file = write_csv(tmp_path / "sales.csv", [(f"{D}T23:30:00Z", store, "g", 1) for store in "AB"])
    zones = {"timezone": "Europe/Berlin", "store_timezones": {"B": "Europe/London"}}
    assert daily(file, **zones) == ({("2025-03-04", "A", "g"): 1, (D, "B", "g"): 1}, {})
    assert "in UTC" in daily(file)[1]["time_zone"]


def test_sales_booked_with_a_minus_are_reported(tmp_path):
    assert "sign" in daily(write_csv(tmp_path / "sales.csv", [(DAY, "A", "g", -5)]))[1]["no_sales"]


def test_without_groups_each_article_is_one(tmp_path):
    file = write_csv(tmp_path / "sales.csv", [(DAY, "rye"), (DAY, "rye"), (DAY, "bun")], "date,product")
    assert daily(file)[0] == {(D, "all", "rye"): 2, (D, "all", "bun"): 1}


def test_a_mapping_with_an_article_in_two_groups_is_refused(tmp_path):
    file = write_csv(tmp_path / "sales.csv", [(DAY, "rye", 1)], "date,article,quantity")
    mapping = write_csv(tmp_path / "groups.csv", [("rye", "bread"), ("rye", "drinks")], "article,group")
    with pytest.raises(InputError, match=r"more than one group.*'rye'"):
        daily(file, articles={"file": mapping})


def test_a_killed_runs_copy_of_the_sales_is_removed_but_not_a_running_ones(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    abandoned = tmp_path / "shelfcast-source-killed"
    with open_workspace() as running:
        abandoned.mkdir()
        (abandoned / "lock").touch()
        for folder in (abandoned, running.folder):
            os.utime(folder, (0, 0))
        with open_workspace():
            assert (abandoned.exists(), running.folder.exists()) == (False, True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("key", ["store", "product_group"])
def test_a_name_that_is_the_sum_of_the_others_is_reported(tmp_path, key):
    def notes(company):
        amounts = {"A": [1, 2, 3], "B": [4, 5, 7], "Company": company}
        rows = [(f"2025-03-0{day + 1}", name, own[day]) for name, own in amounts.items() for day in range(3)]
        return daily(write_csv(tmp_path / "sales.csv", rows, f"date,{key},quantity"))[1]

    assert "'Company' sells as much as all the others" in notes([5, 7, 10])["sum_of_others"]
    assert not notes([7, 5, 10])


def test_a_code_that_lost_its_leading_zeros_is_reported(tmp_path):
    file = write_csv(tmp_path / "sales.csv", [(DAY, store, "g", 1) for store in ("007", "7", "70")])
    assert "kept apart: '007' and '7'." in daily(file)[1]["similar_names"]
