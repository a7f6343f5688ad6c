"""Keeping an export away from the files that runs read."""

import json
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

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


def _inputs(settings: object) -> Iterator[str]:
    """At any depth, so that a new kind of input is guarded from the start."""
    if isinstance(settings, dict):
        yield from (settings[key] for key in ("url", "file", "events_file") if settings.get(key))
        settings = list(settings.values())
    if isinstance(settings, list):
        for part in settings:
            yield from _inputs(part)


def _matches(path: Path, pattern: str) -> bool:
    return fnmatchcase(str(path), pattern.replace("**/", "*")) if "**" in pattern else path.match(pattern)
