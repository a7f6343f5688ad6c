"""A file that holds one column of numbers, and no dates."""

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..settings.source import SourceSettings
from .files import Role, read_file
from .files.request import Kind
from .locations import is_database
from .workspace.scratch import open_workspace

_KEYS: dict[str, Kind] = {"date": "date", "store": "text", "product_group": "text", "article": "text"}


def read_bare_values(source: SourceSettings) -> tuple[Floats, tuple[str, ...]] | None:
    """The numbers in file order and what looks wrong with them; None if the source is of another kind."""
    if source.url is None or is_database(source.url):
        return None
    kinds: dict[str, Kind] = {**_KEYS, "quantity": "number"}
    roles = [
        Role(name, kind, getattr(source.columns, name), False, f"source.columns.{name}") for name, kind in kinds.items()
    ]
    with open_workspace() as workspace:
        found = read_file(workspace.connection, "bare", source.url, roles, source.format)
        if any(key in found.roles for key in _KEYS):
            return None
        values = np.ma.filled(workspace.connection.sql("SELECT quantity FROM bare").fetchnumpy()["quantity"], np.nan)
    if np.isnan(values).any():
        raise InputError(f"Value {np.argmax(np.isnan(values)) + 1} of {source.url} is blank. Fill it in, or add dates.")
    return values, tuple(note.message for note in found.notes)
