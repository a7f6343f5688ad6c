"""A results folder that release 0.1.0 wrote."""

import duckdb
import pytest

from forecasting.tables import PUBLIC
from forecasting.warehouse.migrations import migrations
from forecasting.warehouse.reading import open_results
from tests.support.commands import shelfcast, shelfcast_process
from tests.support.released import unpack_results
from tests.support.runs import ask, assert_totals_add_up, days_ago, fingerprint, run_here

pytestmark = pytest.mark.slow


@pytest.fixture
def old(tmp_path):
    out = unpack_results(tmp_path)
    assert ask(out, "FROM migrations", "archive.duckdb") == [(1, "0.1.0")]
    return out


def contents(out):
    with duckdb.connect(out / "archive.duckdb", read_only=True) as archive:
        names = [name for (name,) in archive.sql("SHOW TABLES").fetchall()]
        return {name: set(archive.sql(f"SELECT {name}::VARCHAR FROM {name}").fetchall()) for name in names}


def test_every_command_reads_it_before_any_new_run(old, tmp_path):
    before = fingerprint(old / "forecasts.duckdb")
    [(first,)] = ask(old, "SELECT min(run_id) FROM runs")
    for *command, words in (
        ("show", "Юг"),
        ("show", "--store", "007", "bread"),
        ("report", "index.html"),
        ("export", tmp_path / "week.xlsx", "week.xlsx"),
        ("export", tmp_path / "orders.csv", "--table", "orders", "orders.csv"),
        ("runs", 'no store "nort"'),
        ("show", "--run", first, "Юг"),
    ):
        done = shelfcast(*command, "--out", old)
        assert (done.returncode, done.stderr) == (0, "")
        assert words in done.stdout
    assert fingerprint(old / "forecasts.duckdb") == before


def test_the_tables_that_came_later_read_as_empty(old):
    with open_results(old) as results:
        for name, table in PUBLIC.items():
            assert results.sql(f"FROM {name}").columns == [column.name for column in table.columns]
        assert results.sql("SELECT count(*), (SELECT count(*) FROM orders) FROM forecasts").fetchall() == [(240, 0)]


def test_the_next_night_loses_nothing_and_the_track_record_goes_on(old, chain_url):
    before = contents(old)
    assert run_here(chain_url, old).published == 6
    after = contents(old)
    assert [name for name, rows in before.items() if not rows <= after[name]] == []
    assert ask(old, "SELECT number FROM migrations") == list(zip(migrations()))
    tracked = "SELECT date, basis, version, count(*) FROM track_record JOIN runs USING (run_id) GROUP BY ALL ORDER BY 1"
    assert ask(old, tracked) == [(days_ago(day), "earlier runs", "0.1.0", 6) for day in (2, 1, 0)]
    assert ask(old, "SELECT count(*) FROM backtests") == [(1,)]


def test_a_rerun_can_be_the_first_run_after_the_upgrade(old, chain_url):
    assert run_here(chain_url, old, days_ago(1), stores=("007",)).published == 2
    assert ask(old, "SELECT count(DISTINCT run_id), count(*) FROM forecasts") == [(3, 240)]
    assert_totals_add_up(old)


def test_a_kill_in_mid_migration_leaves_the_old_archive_whole(old, chain_url, sabotage):
    before = contents(old)
    at_second_step = "(here / 'one').exists() and os.kill(os.getpid(), signal.SIGKILL); (here / 'one').touch()"
    env = sabotage.before("forecasting.warehouse.migrations._take_step", at_second_step)
    assert shelfcast_process("run", chain_url, "--direct", "--out", old, env=env).returncode == -9
    assert contents(old) == before
    assert run_here(chain_url, old).published == 6
