"""Keeping an export away from the files that runs read."""

import json
from collections.abc import Iterator, Mapping
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..settings import Settings
from .snapshot import Snapshot


def refuse_input_as_target(target: Path, settings: Settings, snapshot: Snapshot) -> None:
    """The archived runs know their inputs, also where the export is given no config."""
    stored = [row["settings"] for row in snapshot.rows("SELECT DISTINCT settings FROM runs WHERE settings IS NOT NULL")]
    path = target.resolve()
    for location in {one for text in (settings.model_dump_json(), *stored) for one in _inputs(json.loads(text))}:
        place = Path(location).resolve()
        if place == path:
            raise InputError(f"{target} is read as a source, and would be lost. Choose another name.")
        if place == path.parent or _matches(path, str(place)):
            raise InputError(f"{target} would lie among the files of the source {location}. Choose another folder.")


def _inputs(settings: Mapping[str, Any]) -> Iterator[str]:
    source = settings["source"]
    urls = (table["url"] for table in (source, *settings["drivers"]))
    yield from filter(None, (*urls, (source["articles"] or {}).get("file"), settings["calendar"]["events_file"]))


def _matches(path: Path, pattern: str) -> bool:
    return fnmatchcase(str(path), pattern.replace("**/", "*")) if "**" in pattern else path.match(pattern)
