"""Building forecasts.duckdb beside its name, and renaming it into place."""

from pathlib import Path

from ..errors import InputError
from ..settings.report import AlertSettings
from .archive import UNCHANGED, Archive
from .files import READERS_FILE, new_database, put_in_place, writing
from .picture import fill_picture


def publish(archive: Archive, alerts: AlertSettings) -> Path:
    if not archive.connection.execute("FROM runs WHERE status = 'completed'").fetchone():
        raise InputError(f"{archive.path} holds no completed run to publish. Make one with `shelfcast run`.")
    draft, final = archive.scratch / READERS_FILE, archive.out / READERS_FILE
    with writing(final, f"{UNCHANGED} The runs are safe in the archive, and `shelfcast publish` publishes them."):
        with new_database(archive.connection, draft):
            fill_picture(archive.connection, alerts)
        put_in_place(draft, final)
    return final
