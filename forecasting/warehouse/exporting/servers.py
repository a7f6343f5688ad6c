"""PostgreSQL and MariaDB as targets."""

from collections.abc import Sequence
from typing import ClassVar
from zlib import crc32

from duckdb import DuckDBPyConnection

from ...errors import ShelfcastError
from ...tables.declaration import Column
from .target import LOCK_SECONDS, Target, as_csv

_TURN = "shelfcast export"
_LOCAL_FILES_OFF = (1148, 3948, 4166)  # the codes of older servers, MySQL and MariaDB
_KEYS = ("store", "product_group", "article", "run_id")


class Postgres(Target):
    """Rows are deleted, since TRUNCATE would show a reader in mid-transaction an empty table."""

    mark = "%s"
    types: ClassVar = {"VARCHAR": "TEXT", "DOUBLE": "DOUBLE PRECISION"}
    describe = """
        SELECT attname, relkind IN ('r', 'p') FROM pg_attribute JOIN pg_class ON pg_class.oid = attrelid
        WHERE attrelid = to_regclass(%s) AND attnum > 0 AND NOT attisdropped
    """

    def begin(self) -> None:
        """Only for this transaction, since a pooler may hand the session on."""
        self.execute("BEGIN ISOLATION LEVEL READ COMMITTED")
        self.execute(f"SET LOCAL lock_timeout = '{LOCK_SECONDS}s'")
        self.execute(f"SELECT pg_advisory_xact_lock({crc32(_TURN.encode())})")

    def load(self, name: str, results: DuckDBPyConnection, query: str, values: Sequence[str]) -> None:
        with as_csv(results, query, values) as (path, columns), path.open("rb") as file:
            options = "FORMAT csv, NULL 'NULL', ENCODING 'UTF8'"
            with self.cursor.copy(f"COPY {name} ({self.quoted(*columns)}) FROM STDIN ({options})") as copy:
                while block := file.read(1 << 20):
                    copy.write(block)


class MariaDB(Target):
    mark, quote = "%s", "`"
    table_options = " ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin"  # "Milk" is not "milk"
    types: ClassVar = {"VARCHAR": "MEDIUMTEXT", "TIMESTAMP": "DATETIME(6)"}
    describe = """
        SELECT column_name, transactions <=> 'YES'
        FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
        LEFT JOIN information_schema.engines USING (engine)
        WHERE table_schema = database() AND table_name = %s
    """

    def type_of(self, column: Column) -> str:
        return "VARCHAR(255)" if column.name in _KEYS else super().type_of(column)  # so that it can be indexed

    def begin(self) -> None:
        session = f"autocommit = 0, lock_wait_timeout = {LOCK_SECONDS}, innodb_lock_wait_timeout = {LOCK_SECONDS}"
        self.execute(f"SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', {session}")
        if not self.execute("SELECT get_lock(%s, %s)", [_TURN, LOCK_SECONDS]).fetchone()[0]:
            raise ShelfcastError("another export is under way")

    def load(self, name: str, results: DuckDBPyConnection, query: str, values: Sequence[str]) -> None:
        with as_csv(results, query, values) as (path, columns):
            try:
                self.execute(
                    f"LOAD DATA LOCAL INFILE %s INTO TABLE {name} CHARACTER SET utf8mb4 "
                    f"FIELDS TERMINATED BY ',' ENCLOSED BY '\"' ESCAPED BY '' ({self.quoted(*columns)})",
                    [str(path)],
                )
            except self.cursor.connection.Error as error:
                if error.args[0] not in _LOCAL_FILES_OFF:
                    raise
                return self.insert(name, results, query, values)
        # This way of loading cuts a long text or skips a row with no more than a warning.
        if warning := self.execute("SHOW WARNINGS LIMIT 1").fetchone():
            raise ShelfcastError(f"{name} would not hold the rows as they are ({warning[2]})")
        return None
