import pytest

from forecasting.errors import InputError
from forecasting.warehouse.reading import open_results
from tests.support.commands import shelfcast
from tests.support.runs import (
    YESTERDAY,
    ask,
    assert_same_numbers,
    assert_totals_add_up,
    database,
    days_ago,
    fingerprint,
    numbers,
    run_here,
    sales,
)


def series_of(out, run_id):
    return ask(out, f"SELECT DISTINCT store, product_group FROM history WHERE run_id = '{run_id}' ORDER BY ALL")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("chosen", "replaced"),
    [
        ({"stores": ("007",)}, [("007", "bread"), ("007", "milk")]),
        ({"groups": ("milk",)}, [("007", "milk"), ("north", "milk"), ("Юг", "milk")]),
        ({"stores": ("Юг",), "groups": ("bread",)}, [("Юг", "bread")]),
    ],
)
def test_a_rerun_replaces_only_its_series_with_the_same_numbers(published, first_results, chain_url, chosen, replaced):
    summary = run_here(chain_url, published, **chosen)
    assert series_of(published, summary.run_id) == replaced
    assert_same_numbers(numbers(published), numbers(first_results))


def test_a_rerun_on_corrected_sales_moves_the_totals(published, first_results, tmp_path):
    corrected = sales()
    corrected.loc[corrected.store == "north", "quantity"] *= 2
    run_here(database(tmp_path / "corrected.duckdb", corrected), published, stores=("north",))
    north = "SELECT forecast FROM totals WHERE store = 'north' AND product_group IS NULL AND period = 0"
    assert ask(published, north)[0][0] == pytest.approx(2 * ask(first_results, north)[0][0], rel=0.02)
    assert_same_numbers(numbers(published, "store <> 'north'"), numbers(first_results, "store <> 'north'"))
    assert_totals_add_up(published)


def test_totals_add_up_when_one_store_is_days_ahead(chain_url, tmp_path):
    run_here(chain_url, tmp_path, as_of=days_ago(3))
    run_here(chain_url, tmp_path, stores=("north",))
    assert_totals_add_up(tmp_path)
    chain = "SELECT incomplete_series FROM totals WHERE store IS NULL AND product_group IS NULL ORDER BY period"
    assert [count for (count,) in ask(tmp_path, chain)] == [4, 0, 0, 0, 0, 0, 4]


def test_a_backdated_run_is_kept_and_read_but_replaces_nothing(published, first_results, chain_url):
    summary = run_here(chain_url, published, as_of=days_ago(10))
    assert summary.published == 0
    assert f"shelfcast show --run {summary.run_id}" in str(summary)
    assert_same_numbers(numbers(published), numbers(first_results))
    with open_results(published, summary.run_id) as results:
        firsts = results.sql("SELECT min(date), (SELECT min(start_date) FROM totals), count(*) FROM forecasts")
        assert firsts.fetchall() == [(days_ago(9), days_ago(9), 240)]
    assert shelfcast("show", "--out", published, "--run", summary.run_id).returncode == 0


def test_a_source_that_has_lost_its_last_day_is_stale(published, chain_url, tmp_path):
    assert run_here(database(tmp_path / "restored.duckdb", sales(last=days_ago(1))), published).stale
    assert not run_here(chain_url, published, as_of=days_ago(1)).stale


def test_an_unknown_run_is_named(published):
    with pytest.raises(InputError, match="keeps no run 'x'"), open_results(published, "x"):
        pass


def test_a_renamed_group_does_not_count_twice(published, tmp_path):
    summary = run_here(database(tmp_path / "renamed.duckdb", sales(groups=("bread", "dairy"))), published)
    assert ask(published, "SELECT DISTINCT product_group FROM forecasts ORDER BY 1") == [("bread",), ("dairy",)]
    assert "withdrawn from the forecasts: 007 / milk, north / milk, Юг / milk." in str(summary)
    assert_totals_add_up(published)


def test_a_backdated_run_withdraws_no_newer_series(published, tmp_path):
    source = database(tmp_path / "fewer.duckdb", sales(stores=("north", "closed since")))
    assert run_here(source, published, as_of=days_ago(5)).notes == []
    assert ask(published, "SELECT count(*), min(as_of) FROM series") == [(6, YESTERDAY)]


def test_a_stores_note_goes_once_its_upload_has_come(chain_url, tmp_path):
    late = sales().query("store != 'north' or date < @days_ago(1)", local_dict={"days_ago": days_ago})
    assert run_here(database(tmp_path / "late.duckdb", late), tmp_path).stale
    assert ask(tmp_path, "SELECT kind, store FROM notes") == [("late_store", "north")]
    run_here(chain_url, tmp_path, stores=("north",))
    assert ask(tmp_path, "FROM notes") == []


def test_weeks_are_not_mixed_with_days(published, chain_url):
    before = fingerprint(published / "forecasts.duckdb")
    with pytest.raises(InputError, match="holds forecasts by day"):
        run_here(chain_url, published, stores=("north",), source={"url": chain_url, "frequency": "week"})
    assert fingerprint(published / "forecasts.duckdb") == before


def test_a_rerun_without_the_archive_does_not_drop_the_other_stores(published, chain_url):
    (published / "archive.duckdb").unlink()
    with pytest.raises(InputError, match="would drop all other series"):
        run_here(chain_url, published, stores=("north",))
    assert run_here(chain_url, published).published == 6
