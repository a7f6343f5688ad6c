import pytest

from forecasting.tables import PER_SERIES
from forecasting.warehouse.reading import open_results
from tests.support.runs import ask, assert_same_numbers, days_ago, numbers, run_here

KEEP = {"keep_runs": 3, "keep_detail": 2}


def runs_in(out, table):
    return {run_id for (run_id,) in ask(out, f"SELECT DISTINCT run_id FROM {table}", "archive.duckdb")}


@pytest.mark.slow
def test_old_runs_are_thinned_out_and_then_dropped(chain_url, tmp_path):
    ids = [run_here(chain_url, tmp_path, as_of=days_ago(day), archive=KEEP).run_id for day in (4, 3, 2, 1, 0)]
    assert runs_in(tmp_path, "history") == set(ids[-2:])
    assert runs_in(tmp_path, "forecasts") == runs_in(tmp_path, "runs") == set(ids[-3:])
    assert all(runs_in(tmp_path, table) <= set(ids[-3:]) for table in PER_SERIES)
    assert ask(tmp_path, "SELECT kept FROM runs ORDER BY as_of") == [("forecasts",), ("everything",), ("everything",)]
    assert ask(tmp_path, "SELECT DISTINCT basis, date FROM track_record ORDER BY date") == [
        ("earlier runs", days_ago(day)) for day in (1, 0)
    ]
    with open_results(tmp_path, ids[-3]) as thinned:
        assert thinned.sql("SELECT min(start_date) FROM totals").fetchall() == [(days_ago(1),)]


@pytest.mark.slow
def test_a_current_run_outlasts_the_limits(published, first_results, chain_url):
    for day in (9, 8):
        run_here(chain_url, published, as_of=days_ago(day), archive={"keep_runs": 1, "keep_detail": 1})
    assert len(runs_in(published, "history")) == 2
    assert_same_numbers(numbers(published), numbers(first_results))


@pytest.mark.slow
def test_reruns_do_not_push_out_nightly_runs(published, chain_url):
    nightly = runs_in(published, "runs") | {run_here(chain_url, published, archive=KEEP).run_id}
    reruns = [run_here(chain_url, published, stores=("007",), archive=KEEP).run_id for _ in range(4)]
    assert runs_in(published, "forecasts") == nightly | set(reruns[-3:])
