"""Replacing a file or a folder only once its successor is whole."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from filelock import FileLock

from ..errors import InputError


@contextmanager
def replacing_folder(folder: Path, sign: str) -> Iterator[Path]:
    """An empty folder to fill, which then takes the place of `folder`. `sign` is a file that marks it as ours."""
    new, old, lock = (folder.with_name(f".{folder.name}.{ending}") for ending in ("new", "old", "lock"))
    with FileLock(lock):
        _tidy(folder, new, old)  # after a kill
        if folder.exists() and not (folder / sign).exists() and (folder.is_file() or any(folder.iterdir())):
            raise InputError(f"{folder} was not written by Shelfcast and would be lost. Move it away first.")
        new.mkdir()
        try:
            yield new
            if folder.exists():
                folder.rename(old)
            new.rename(folder)
        finally:
            _tidy(folder, new, old)


@contextmanager
def replacing_file(path: Path) -> Iterator[Path]:
    """A path to write to, which then takes the place of `path`."""
    with TemporaryDirectory(prefix=".shelfcast-", dir=path.parent) as folder:
        draft = Path(folder, path.name)
        yield draft
        draft.replace(path)


def _tidy(folder: Path, new: Path, old: Path) -> None:
    if old.exists() and not folder.exists():
        old.rename(folder)
    for leftover in (new, old):
        shutil.rmtree(leftover, ignore_errors=True)
