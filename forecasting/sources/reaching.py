"""Finding out whether the sales can be got at, without reading them."""

from pathlib import Path

from ..errors import InputError
from ..settings.source import SourceSettings, is_url
from .files.journal import Journal
from .files.opening.locating import find_files
from .locations import is_database, refuse_table_in_file
from .workspace.scratch import open_workspace


def location_of(source: SourceSettings) -> str:
    if source.url is None:
        if Path("shelfcast.toml").is_file():  # as `init` leaves it
            raise InputError("No source is given. To use the one in shelfcast.toml, add --config shelfcast.toml.")
        raise InputError("No source is given. Name a database URL or a file, or set source.url in a --config file.")
    if not is_url(source.url) and source.url.lower().endswith(".toml"):
        raise InputError(f"{source.url} is a config, not sales. Name it with --config.")
    return source.url


def reach(source: SourceSettings) -> None:
    """Raises what reading would raise for a missing source or file, or for a refused password."""
    location = location_of(source)
    if not is_database(location):
        refuse_table_in_file(source, "source.")
        find_files(location, Journal())
        return
    from .database import open_database  # SQLAlchemy is slow to import

    with open_workspace() as workspace:
        database = open_database(location, source.password_env, source.retries, workspace.folder, source.timeout)
        database.run(lambda connection: None)
