import duckdb
import numpy as np
import pytest

from forecasting.errors import InputError
from forecasting.tables import ARCHIVED
from forecasting.warehouse import migrations
from forecasting.warehouse.archive import open_archive
from forecasting.warehouse.reading import open_results
from tests.support.commands import shelfcast
from tests.support.runs import ask, fingerprint, run_here


def test_the_migrations_build_the_declared_tables(tmp_path):
    with open_archive(tmp_path, create=True) as archive:
        built = archive.connection.sql(
            "SELECT table_name, list((column_name, data_type) ORDER BY column_index) FROM duckdb_columns() "
            "WHERE database_name = 'archive' GROUP BY ALL"
        ).fetchall()
    assert dict(built) == {table.name: [(c.name, c.type) for c in table.columns] for table in ARCHIVED}


def test_the_migrations_are_numbered_without_gaps():
    assert list(migrations.migrations()) == list(range(1, len(migrations.migrations()) + 1))


def add_migration(monkeypatch, statements):
    known = migrations.migrations()
    monkeypatch.setitem(known, max(known) + 1, statements)


def test_an_older_archive_is_brought_up_to_date(published, monkeypatch):
    add_migration(monkeypatch, "CREATE TABLE later AS SELECT count(*) FROM series")
    with pytest.raises(InputError, match="shelfcast publish"), open_results(published):
        pass
    assert shelfcast("publish", "--out", published).returncode == 0
    assert ask(published, "FROM later", "archive.duckdb") == [(6,)]
    assert ask(published, "SELECT max(number) FROM migrations") == [(max(migrations.migrations()),)]


def test_a_migration_that_fails_changes_nothing(published, monkeypatch):
    add_migration(monkeypatch, "DELETE FROM series; SELECT error('broken')")
    assert shelfcast("publish", "--out", published).returncode == 1
    assert ask(published, "SELECT count(*) FROM series", "archive.duckdb") == [(6,)]


@pytest.mark.parametrize("name", ["archive.duckdb", "forecasts.duckdb"])
@pytest.mark.parametrize("command", ["run", "runs", "publish"])
def test_a_file_of_a_newer_release_is_refused_untouched(published, chain_url, name, command):
    with duckdb.connect(published / name) as connection:
        # Its last change is left in the log, which opening the file for writing would fold in.
        connection.execute("PRAGMA disable_checkpoint_on_shutdown; INSERT INTO migrations VALUES (999, '9.0')")
    before = {path.name: fingerprint(path) for path in published.iterdir()}
    done = shelfcast(command, *([chain_url, "--direct"] if command == "run" else []), "--out", published)
    assert done.returncode == 2
    assert "newer release (Shelfcast 9.0)" in done.stderr
    assert {path.name: fingerprint(path) for path in published.iterdir()} == before


def test_a_file_of_a_newer_duckdb_is_refused_untouched(published):
    path = published / "archive.duckdb"
    content = bytearray(path.read_bytes())
    content[12] = 200  # the number of the storage format, in a header block that starts with its checksum
    words = np.frombuffer(content[8:4096], np.uint64) * np.uint64(0xBF58476D1CE4E5B9)
    content[:8] = (np.bitwise_xor.reduce(words) ^ np.uint64(5381)).tobytes()
    path.write_bytes(content)
    done = shelfcast("publish", "--out", published)
    assert (done.returncode, path.read_bytes()) == (2, content)
    assert "newer release" in done.stderr


def test_a_database_of_someone_else_is_refused_untouched(tmp_path, chain_url):
    with duckdb.connect(tmp_path / "archive.duckdb") as connection:
        connection.execute("CREATE TABLE letters (text VARCHAR)")
    before = fingerprint(tmp_path / "archive.duckdb")
    with pytest.raises(InputError, match="not written by Shelfcast"):
        run_here(chain_url, tmp_path)
    assert fingerprint(tmp_path / "archive.duckdb") == before


def test_a_damaged_archive_is_named_and_the_forecasts_stay(published):
    (published / "archive.duckdb").write_bytes(b"not a database" * 1000)
    done = shelfcast("publish", "--out", published)
    assert done.returncode == 1
    assert "restore it" in done.stderr
    assert ask(published, "SELECT count(*) FROM series") == [(6,)]


@pytest.mark.parametrize("name", ["archive.duckdb", "forecasts.duckdb"])
def test_the_storage_format_is_pinned(first_results, name):
    tags = ask(first_results, "SELECT tags['storage_version'] FROM duckdb_databases() WHERE NOT internal", name)
    assert tags == [("v1.4.0+",)]
