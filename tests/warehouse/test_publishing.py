import random
import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from forecasting.errors import ShelfcastError
from forecasting.warehouse import snapshot
from forecasting.warehouse.reading import open_results
from tests.support.commands import shelfcast
from tests.support.runs import (
    GROUPS,
    STORES,
    ask,
    assert_same_numbers,
    assert_totals_add_up,
    database,
    days_ago,
    numbers,
    run_here,
    sales,
)

_READER = """
import sys, duckdb
connection = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
for line in sys.stdin:
    print(connection.execute(line).fetchall(), flush=True)
"""


@contextmanager
def reader(path, read_only=False):
    """Another program with the file open. It is killed at the end, and so leaves any log behind."""
    command = [sys.executable, "-c", _READER, path, str(read_only)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def execute(sql):
            print(sql, file=process.stdin, flush=True)
            return process.stdout.readline().strip()

        try:
            assert execute("SELECT 1") == "[(1,)]"
            yield execute
        finally:
            process.kill()


def test_every_table_and_column_has_a_comment(first_results):
    columns = ask(first_results, "SELECT table_name, column_name, comment FROM duckdb_columns() WHERE NOT internal")
    tables = ask(first_results, "SELECT table_name, comment FROM duckdb_tables()")
    assert {"runs", "forecasts", "totals", "alerts"} <= dict(tables).keys()
    assert "total_errors" not in dict(tables)
    assert [row for row in columns + tables if not row[-1]] == []


def test_names_stay_text_and_rows_come_in_order(first_results):
    rows = ask(first_results, "SELECT store, product_group, date FROM forecasts")
    assert (len(rows), rows[0][0], rows[-1][0]) == (6 * 40, "007", "Юг")
    assert rows == sorted(rows)


def test_totals_are_the_same_however_the_series_are_chunked(published, first_results, monkeypatch):
    monkeypatch.setattr("forecasting.warehouse.snapshot._SERIES_A_CHUNK", 2)
    assert shelfcast("publish", "--out", published).returncode == 0
    assert_same_numbers(numbers(published), numbers(first_results))
    assert_totals_add_up(published)


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_bytes(b"junk" * 5000)])
def test_the_readers_file_can_be_rebuilt(published, first_results, damage):
    damage(published / "forecasts.duckdb")
    with pytest.raises(ShelfcastError, match="shelfcast publish"), open_results(published):
        pass
    assert shelfcast("publish", "--out", published).returncode == 0
    assert_same_numbers(numbers(published), numbers(first_results))


def test_the_new_file_keeps_the_permissions_of_the_old(published):
    (published / "forecasts.duckdb").chmod(0o640)
    shelfcast("publish", "--out", published)
    assert (published / "forecasts.duckdb").stat().st_mode & 0o777 == 0o640


@pytest.mark.slow
@pytest.mark.parametrize("read_only", [True, False])
def test_a_reader_blocks_no_run_and_keeps_its_snapshot(published, chain_url, read_only):
    with reader(published / "forecasts.duckdb", read_only) as execute:
        with open_results(published) as results:
            assert results.sql("SELECT count(*) FROM forecasts").fetchall() == [(240,)]
        run_here(chain_url, published, horizon=7)
        assert ask(published, "SELECT count(*) FROM forecasts") == [(42,)]
        assert execute("SELECT count(*) FROM forecasts") == "[(240,)]"


def test_a_rerun_takes_over_nothing_that_a_reader_wrote(published, first_results, chain_url):
    with duckdb.connect(published / "forecasts.duckdb") as connection:
        connection.execute("UPDATE forecasts SET forecast = 0")
    run_here(chain_url, published, stores=("north",))
    assert_same_numbers(numbers(published), numbers(first_results))


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_amending_the_file_gives_what_rebuilding_it_gives(chain_url, tmp_path, seed):
    chance = random.Random(seed)
    run_here(chain_url, tmp_path, as_of=days_ago(2))
    for _ in range(4):
        stores, groups = chance.sample(STORES, chance.randint(1, 2)), chance.sample(GROUPS, chance.randint(0, 1))
        run_here(chain_url, tmp_path, days_ago(chance.randint(0, 3)), stores, groups, horizon=chance.choice([5, 40]))
    tables = [name for (name,) in ask(tmp_path, "SHOW TABLES")]
    amended = numbers(tmp_path, tables=tables)
    assert_totals_add_up(tmp_path)
    assert shelfcast("publish", "--out", tmp_path).returncode == 0
    assert_same_numbers(amended, numbers(tmp_path, tables=tables))


def test_a_readers_log_is_not_replayed_into_the_next_file(published, first_results, chain_url):
    with reader(published / "forecasts.duckdb") as execute:
        execute("DELETE FROM forecasts WHERE store = 'north'")
    assert (published / "forecasts.duckdb.wal").exists()
    run_here(chain_url, published)
    assert_same_numbers(numbers(published), numbers(first_results))


def test_nor_is_a_log_that_the_old_files_reader_begins_after_the_publishing(published, first_results, chain_url):
    with reader(published / "forecasts.duckdb") as execute:
        run_here(chain_url, published)
        execute("DELETE FROM forecasts WHERE store = 'north'")
    with pytest.raises(duckdb.IOException, match="does not match"):
        ask(published, "FROM forecasts")
    with open_results(published) as results:
        assert results.sql("SELECT count(*) FROM forecasts").fetchall() == [(240,)]
    assert shelfcast("publish", "--out", published).returncode == 0
    assert_same_numbers(numbers(published), numbers(first_results))


def test_a_program_that_holds_the_archive_is_named(published):
    with reader(published / "archive.duckdb"):
        done = shelfcast("publish", "--out", published)
    assert done.returncode == 1
    assert "Another program has" in done.stderr


def test_results_are_read_only_and_never_stale(published, chain_url):
    with open_results(published) as old:
        with pytest.raises(duckdb.Error, match="read-only"):
            old.execute("DELETE FROM forecasts")
        run_here(chain_url, published, horizon=7)
        with open_results(published) as new:
            assert new.sql("SELECT count(*) FROM forecasts").fetchall() == [(42,)]


@pytest.mark.parametrize("command", ["runs", "publish"])
def test_a_mistyped_folder_is_named_and_not_made(tmp_path, command):
    done = shelfcast(command, "--out", tmp_path / "reslts")
    assert done.returncode == 2
    assert "reslts holds no archive" in done.stderr
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_a_rerun_works_out_the_track_record_of_its_own_series_only(chain_url, tmp_path, monkeypatch):
    for day in (2, 0):
        run_here(chain_url, tmp_path, as_of=days_ago(day))
    corrected = database(tmp_path / "corrected.duckdb", sales().eval("quantity = 2 * quantity"))
    real, asked = snapshot.add_insights, []
    monkeypatch.setattr(
        snapshot, "add_insights", lambda *given, untracked: (asked.append(untracked), real(*given, untracked))
    )
    for day in (0, 1, 0):  # the second is backdated, and so changes what north's last day is set against
        run_here(corrected, tmp_path, days_ago(day), stores=("north",))
        amended = numbers(tmp_path, tables=["track_record", "track_summary"])
        assert shelfcast("publish", "--out", tmp_path).returncode == 0
        assert_same_numbers(amended, numbers(tmp_path, tables=list(amended)))
    assert asked[::2] == ["coming", "shown", "coming"]


def test_a_file_that_windows_will_not_let_go_is_waited_for_and_then_named(published, monkeypatch):
    real, refusals = Path.replace, [PermissionError()] * 3

    def replace(draft, final):
        if refusals:
            raise refusals.pop()
        return real(draft, final)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr("forecasting.warehouse.files._PAUSES", (0, 0))
    done = shelfcast("publish", "--out", published)
    assert (done.returncode, ask(published, "SELECT count(*) FROM series")) == (1, [(6,)])
    assert "close the programs that have it open" in done.stderr
    assert shelfcast("publish", "--out", published).returncode == 0


@pytest.mark.slow
def test_the_manuals_pool_sees_each_new_snapshot_while_another_connection_is_open(published, chain_url):
    manual = (Path(__file__).parents[2] / "docs" / "operations.md").read_text(encoding="utf-8")
    [recipe] = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    path = str(published / "forecasts.duckdb").replace("'", "''")
    exec(recipe.replace("/srv/results/forecasts.duckdb", path), names := {})

    def count(connection):
        return connection.exec_driver_sql("SELECT count(*) FROM forecasts").scalar()

    with names["engine"].connect() as held:
        for horizon in (7, 3):
            run_here(chain_url, published, horizon=horizon)
            with names["engine"].connect() as pooled:
                assert (count(held), count(pooled)) == (240, 6 * horizon)
