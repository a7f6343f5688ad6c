"""From a file to a table of dates, names and numbers."""

from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from ...errors import InputError
from ...settings.files import FileFormat
from .headers import match_headers
from .request import Findings, Role

_TYPES = {"date": "DATE", "text": "VARCHAR", "number": "DOUBLE"}


def read_file(
    connection: DuckDBPyConnection,
    table: str,
    location: str | Path,
    roles: Sequence[Role],
    format: FileFormat,
    section: str = "source.format",
    other_numbers: bool = False,
) -> Findings:
    path = str(location)
    rows = connection.read_parquet(path) if path.endswith(".parquet") else connection.read_csv(path, all_varchar=True)
    columns, chosen = {}, []
    for role in roles:
        if found := [role.column] if role.column else match_headers(rows.columns, role.name):
            columns[role.name] = found[0]
            chosen.append(f'"{found[0]}"::{_TYPES[role.kind]} AS {role.name}')
            if role.clock:
                chosen.append(f"NULL::TIME AS {role.name}_clock, NULL::INTEGER AS {role.name}_offset")
        elif role.required:
            raise InputError(f"{path} has no {role.name} column. Set {role.setting}.")
    others = [header for header in rows.columns if other_numbers and header not in columns.values()]
    numbers = {header: f"number_{place}" for place, header in enumerate(others)}
    chosen += [f'"{header}"::DOUBLE AS {name}' for header, name in numbers.items()]
    rows.select(", ".join(chosen)).create(table)
    return Findings(tuple(columns), columns, format, len(rows), (), (), numbers)
