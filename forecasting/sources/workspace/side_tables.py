"""The tables beside the sales, fetched from a file or a database as they are declared."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from uuid import uuid4

from ...errors import InputError
from ...settings import Settings
from ...settings.inputs import ARTICLES, DELIVERIES, EVENTS, TERMS, Input
from ...settings.source import DriverSource, TableSource, without_password
from ..checks.remarks import unused_columns
from ..columns.headers import plain
from ..files import EmptyError, Findings, Role, read_file
from ..frames.fetching import own_terms
from ..locations import is_database, refuse_table_in_file
from ..rows.typed import Fetched, no_rows
from .scratch import Workspace, quoted
from .staging import Understood, store_day
from .streaming import chunks

_IDENTIFIER = re.compile(r"(.*\b)?(id|index)")


@dataclass(frozen=True)
class _Place:
    source: TableSource
    prefix: str  # of the keys `table` and `format` in the config
    columns: Mapping[str, Any]  # the source's own names, where the user gave them
    columns_prefix: str | None = None  # of those keys; None if there are no such settings
    values: Sequence[str] = ()

    @property
    def name(self) -> str:
        table, query, url = self.source.table, self.source.query, self.source.url
        return f"table {table}" if table else "the query" if query else without_password(url or "")


@dataclass(frozen=True)
class SideTables:
    workspace: Workspace
    settings: Settings
    sales: Understood
    stores: Sequence[str] = ()  # only their rows, and those that are for all

    def fetch(self, declared: Input) -> Iterator[Fetched]:
        for place in self._places(declared.name):
            try:
                yield self._fetched(declared, place)
            except EmptyError:
                if declared is not DELIVERIES:
                    raise
                yield Fetched(place.name, [no_rows(declared)], {})
        if declared is TERMS and self.settings.terms and self.settings.terms.own_row:
            yield own_terms(self.settings.terms.own_row)

    def _places(self, name: str) -> Iterator[_Place]:
        calendar, listed = self.settings.calendar, self.settings.source.articles
        if name == "drivers":
            for number, driver in enumerate(self.settings.drivers, start=1):
                prefix = f"drivers[{number}]."
                self._refuse_sales_as_driver(driver, prefix)
                yield _Place(driver, prefix, driver.columns.model_dump(), f"{prefix}columns.", driver.values)
        elif name == EVENTS.name:
            if calendar.events_file and calendar.events_table:
                raise InputError("The calendar has both an events_file and an events_table. Keep one.")
            source = TableSource(
                url=_text(calendar.events_file), table=calendar.events_table, format=calendar.events_format
            )
            yield from [_Place(source, "calendar.events_", {})] if source.is_given else []
        elif name == ARTICLES.name:
            if listed:
                source = TableSource(url=_text(listed.file), table=listed.table, format=listed.format)
                columns = listed.model_dump() | self.sales.settings["articles"]
                yield _Place(source, "source.articles.", columns, "source.articles.")
        elif (side := getattr(self.settings, name)) and side.is_given:
            yield _Place(side, f"{name}.", side.columns, f"{name}.columns.")

    def _fetched(self, declared: Input, place: _Place) -> Fetched:
        table, source = f"side_{uuid4().hex}", self.settings.source
        roles = {
            column.name: Role(
                column.role or column.name,
                "text" if column.kind == "share" else column.kind,
                place.columns.get(column.name),
                column.required,
                f"{place.columns_prefix}{column.name}" if place.columns_prefix and column.name != "end" else "",
                clock=column.name == "date" and source.timezone is not None,
            )
            for column in declared.columns
        }
        named = [
            Role(f"value_{at}", "number", name, True, f"{place.prefix}values") for at, name in enumerate(place.values)
        ]
        others = declared is TERMS or (declared.open_ended and not named)
        stores = () if declared is TERMS else self.stores  # the chain's longest lead time counts for every store
        found = self._read(table, place, [*roles.values(), *named], others, stores)
        roles = {name: role for name, role in roles.items() if role.name in found.roles}
        values = {role.name: str(role.column) for role in named}
        values |= {column: name for name, column in found.numbers.items() if not _IDENTIFIER.fullmatch(plain(name))}
        notes = found.notes
        if declared.open_ended:
            _refuse_wrong_drivers(place, list(values.values()), list(roles))
        else:
            notes, values = notes + unused_columns(place.name, list(values.values())), {}

        chosen = {name: quoted(role.name) for name, role in roles.items()}
        parameters: dict[str, object] = {}
        if "date" in roles and roles["date"].clock:
            chosen["date"], parameters = store_day(source, roles["date"].name, "store" in roles)
        columns = ", ".join([*(f"{value} AS {quoted(name)}" for name, value in chosen.items()), *values])
        if stores and "store" in roles:
            table += " WHERE coalesce(trim(store), '') = '' OR store IN (SELECT unnest($only))"
            parameters["only"] = list(stores)
        parts = chunks(self.workspace.connection, f"SELECT {columns} FROM {table}", parameters, "store" in roles)
        headers = {name: found.columns.get(role.name, name) for name, role in roles.items()}
        rows = (part.rename(columns=values) for part in parts)
        return Fetched(place.name, rows, headers, notes, tuple(values.values()))

    def _read(
        self, table: str, place: _Place, roles: Sequence[Role], other_numbers: bool, stores: Sequence[str]
    ) -> Findings:
        own, sales, connection = place.source, self.settings.source, self.workspace.connection
        home, section = own if own.url else sales, f"{place.prefix}format"
        if own.url and not is_database(own.url):
            refuse_table_in_file(own, place.prefix)
            names = {role.name for role in roles}
            if "article" in names and "article_name" not in names:  # so that of a code and a name, the code is taken
                roles = [*roles, Role("article_name", "text", required=False)]
            return read_file(connection, table, own.url, roles, own.format, section, other_numbers)
        if not (home.url and is_database(home.url)):
            raise InputError(f"Cannot read {place.name}, since the sales are not in a database. Give a file instead.")
        if not (own.table or own.query):
            raise InputError(f"{without_password(home.url)} is a database. Name the table or the query to read there.")
        from ..database import find_relation, open_database, read_table

        password = own.password_env or home.password_env
        database = open_database(home.url, password, sales.retries, self.workspace.folder, sales.timeout)
        relation = find_relation(database, own.table, own.query, place.prefix)
        return read_table(connection, table, relation, roles, own.format, section, other_numbers, stores)

    def _refuse_sales_as_driver(self, driver: DriverSource, prefix: str) -> None:
        """Sales that explain themselves would make the holdout look perfect."""
        source = self.settings.source
        sales_table = None if source.query else source.table or "sales"
        same_rows = driver.query == source.query and driver.table in (source.table, sales_table)
        if not driver.values and driver.url in (None, source.url) and same_rows:
            raise InputError(
                f"{prefix[:-1]} reads the rows of the sales, so the quantity itself would become a driver. "
                f"Name the drivers in {prefix}values."
            )


def _text(file: Path | None) -> str | None:
    return str(file) if file else None


def _refuse_wrong_drivers(place: _Place, names: Sequence[str], keys: Sequence[str]) -> None:
    if not names:
        way_out = f"Name the drivers in {place.prefix}values."
        raise InputError(f"{place.name} has no numeric column beside its keys. {way_out}")
    if taken := [name for name in names if name in (*keys, "store", "product_group")]:
        raise InputError(f"A driver of {place.name} is named {taken[0]!r}, as a key is. Rename that column.")
