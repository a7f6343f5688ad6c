"""Drivers and events, from a file or a database."""

import re
from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from ..errors import InputError
from ..formats import counted
from ..settings import Settings
from ..settings.calendar import Event, Period
from ..settings.source import DriverSource, SourceSettings, TableSource, without_password
from .chain import Note
from .checks import remarks
from .checks.plans import Span, split_closures, unlearnt_drivers
from .checks.remarks import some
from .columns.headers import plain
from .files import Findings, Role, read_file
from .locations import is_database, refuse_table_in_file
from .workspace.daily import names_in, store_day
from .workspace.scratch import Workspace, one_row
from .workspace.staging import Understood
from .workspace.stored import by_store

_SCOPE = ("store", "product_group")
_FURTHEST_PLAN = 3653  # days; 'until further notice' is often written as a far date
_IDENTIFIER = re.compile(r"(.*\b)?(id|index)")


def load_drivers(
    workspace: Workspace, table: str, driver: DriverSource, source: SourceSettings, setting: str, sold: Span
) -> tuple[dict[str, str], Understood]:
    """Fills `table` with one row a key, and returns the driver in each of its columns."""
    given, connection = driver.columns, workspace.connection
    _refuse_sales_as_driver(driver, source, setting)
    roles = [
        Role("date", "date", given.date, True, f"{setting}.columns.date", clock=source.timezone is not None),
        Role("end", "date", required=False),
        *(Role(key, "text", getattr(given, key), False, f"{setting}.columns.{key}") for key in _SCOPE),
        *(Role(f"value_{at}", "number", name, True, f"{setting}.values") for at, name in enumerate(driver.values)),
    ]
    found = _read(workspace, f"{table}_rows", driver, source, roles, f"{setting}.", not driver.values)
    names = {f"value_{at}": name for at, name in enumerate(driver.values)}
    names |= {column: name for name, column in found.numbers.items() if not _IDENTIFIER.fullmatch(plain(name))}
    where = _name(driver)
    if not names:
        raise InputError(f"{where} has no numeric column beside its keys. Name the drivers in {setting}.values.")
    if taken := [name for name in names.values() if name in ("date", *_SCOPE)]:
        raise InputError(f"A driver of {where} is named {taken[0]!r}, as a key is. Rename that column.")
    day, zones = store_day(source)
    means = ", ".join(f"avg({column}::DECIMAL(38, 10)) AS {column}" for column in names)
    rows = f"SELECT * REPLACE ({day} AS date) FROM ({_scoped(f'{table}_rows', found)}) WHERE date IS NOT NULL"
    if "end" in found.roles:
        rows = _day_by_day(connection, rows, zones, where, sold)
    query = f"SELECT date, store, product_group, {means} FROM ({rows}) GROUP BY 1, 2, 3"
    connection.execute(by_store(table, query), zones)
    first, last = one_row(connection, f"SELECT min(date), max(date) FROM {table}")
    notes = found.notes + _off_target(connection, table, where)
    if first is None:
        notes += (Note("empty_drivers", f"{where} has no dated rows, so the forecasts go without its drivers."),)
    else:
        counts = ", ".join(f"count({column})" for column in names)
        past = one_row(connection, f"SELECT {counts} FROM {table} WHERE date BETWEEN '{sold[0]}' AND '{sold[1]}'")
        notes += unlearnt_drivers((name for name, count in zip(names.values(), past, strict=True) if not count), sold)
    by = " and ".join(key.replace("_", " ") for key in _SCOPE if key in found.roles)
    span = f", from {first} to {last}" if first else ""
    line = f"Drivers: {some(list(names.values()), shown=20)} from {where}, {f'by {by}' if by else 'chain-wide'}{span}."
    return names, Understood((line,), notes)


def load_events(workspace: Workspace, settings: Settings) -> tuple[tuple[Event, ...], tuple[Period, ...], Understood]:
    """The events and the closed days that the calendar's file or table lists."""
    calendar = settings.calendar
    if not (calendar.events_file or calendar.events_table):
        return (), (), Understood(())
    if calendar.events_file and calendar.events_table:
        raise InputError("The calendar has both an events_file and an events_table. Keep one.")
    url = str(calendar.events_file) if calendar.events_file else None
    place = TableSource(url=url, table=calendar.events_table, format=calendar.events_format)
    roles = [
        Role("name", "text"),
        Role("start", "date"),
        Role("end", "date", required=False),
        *(Role(key, "text", required=False) for key in _SCOPE),
    ]
    found = _read(workspace, "event_rows", place, settings.source, roles, "calendar.events_", False)
    end = '"end"' if "end" in found.roles else "NULL::DATE"
    query = f"SELECT DISTINCT name, start, {end}, store, product_group FROM ({_scoped('event_rows', found)})"
    entries = []
    for name, start, stop, store, group in workspace.connection.execute(f"{query} ORDER BY ALL").fetchall():
        if not (name or "").strip() or not start or (stop and stop < start):
            raise InputError(
                f"{_name(place)} has an event named {name or 'nothing'} from {start or 'no date'} to "
                f"{stop or start or 'no date'}. Give each a name and a start, and no end before its start."
            )
        days = {"start": start, "end": stop, "stores": (store,) if store else (), "groups": (group,) if group else ()}
        entries.append(Event(name=name, **days))
    events, closed = split_closures(entries)
    line = f"Calendar: {counted(len(events), 'event')} and {counted(len(closed), 'closure')} from {_name(place)}."
    return events, closed, Understood((line,), found.notes)


def _day_by_day(connection: DuckDBPyConnection, rows: str, zones: dict[str, object], where: str, sold: Span) -> str:
    """An offer that is listed from its first to its last day holds on all of them."""
    if wrong := connection.execute(f'SELECT date, "end" FROM ({rows}) WHERE "end" < date LIMIT 1', zones).fetchone():
        raise InputError(f"{where} has a row from {wrong[0]} to {wrong[1]}, which ends before it starts. Correct it.")
    last = f"""greatest(date, least(coalesce("end", date), DATE '{sold[1]}' + {_FURTHEST_PLAN}))"""
    return f"SELECT * EXCLUDE date, unnest(generate_series(date, {last}, INTERVAL 1 DAY))::DATE AS date FROM ({rows})"


def _refuse_sales_as_driver(driver: DriverSource, source: SourceSettings, setting: str) -> None:
    """Sales that explain themselves would make the holdout look perfect."""
    sales_table = None if source.query else source.table or "sales"
    same_rows = driver.query == source.query and driver.table in (source.table, sales_table)
    if not driver.values and driver.url in (None, source.url) and same_rows:
        raise InputError(
            f"{setting} reads the rows of the sales, so the quantity itself would become a driver. "
            f"Name the drivers in {setting}.values."
        )


def _read(
    workspace: Workspace,
    table: str,
    place: TableSource,
    source: SourceSettings,
    roles: Sequence[Role],
    prefix: str,  # of the keys `table` and `format` in the config
    other_numbers: bool,
) -> Findings:
    format_setting = f"{prefix}format"
    home = place if place.url else source
    if place.url and not is_database(place.url):
        refuse_table_in_file(place, prefix)
        return read_file(workspace.connection, table, place.url, roles, place.format, format_setting, other_numbers)
    if not (home.url and is_database(home.url)):
        raise InputError(f"Cannot read {_name(place)}, since the sales are not in a database. Give a file instead.")
    if not (place.table or place.query):
        raise InputError(f"{without_password(home.url)} is a database. Name the table or the query to read there.")
    from .database import find_relation, open_database, read_table

    database = open_database(home.url, place.password_env or home.password_env, source.retries, workspace.folder)
    relation = find_relation(database, place.table, place.query, prefix)
    return read_table(workspace.connection, table, relation, roles, place.format, format_setting, other_numbers)


def _name(place: TableSource) -> str:
    return f"table {place.table}" if place.table else "the query" if place.query else without_password(place.url or "")


def _scoped(table: str, found: Findings) -> str:
    """The table with a store and a group, which are NULL where a row is for all."""
    keys = {key: f"CASE WHEN trim({key}) <> '' THEN {key} END" if key in found.roles else "NULL" for key in _SCOPE}
    others = "COLUMNS(lambda name: name NOT IN ('store', 'product_group'))"
    return f"SELECT {others}, {', '.join(f'({value})::VARCHAR AS {key}' for key, value in keys.items())} FROM {table}"


def _off_target(connection: DuckDBPyConnection, table: str, where: str) -> tuple[Note, ...]:
    strangers = {key: names_in(connection, table, key) - names_in(connection, "sales", key) for key in _SCOPE}
    return tuple(
        note
        for key, names in strangers.items()
        for note in remarks.unknown_names(f"The drivers of {where}", key, names)
    )
