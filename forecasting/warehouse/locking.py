"""One process at a time works on a results folder. The system frees the lock of a process that is killed."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from ..errors import InputError, ShelfcastError


class BusyError(ShelfcastError):
    """Another process has the archive."""


@contextmanager
def locked(out: Path, patience: float, tell: Callable[[str], None]) -> Iterator[None]:
    """Waits up to `patience` seconds for the folder, and tells of it if it has to."""
    lock = FileLock(out / ".lock")
    try:
        out.mkdir(parents=True, exist_ok=True)
        free = _acquire(lock, 0)
    except OSError as error:
        raise InputError(f"Cannot use {out} for the results: {error.strerror}. Choose another with --out.") from None
    if not free and patience:
        tell(f"Another run is using {out}. Waiting for it, {patience:g} s at most (run.lock_timeout).")
    if not free and not _acquire(lock, patience):
        raise BusyError(f"Another run is using {out}. Nothing was changed. Try again when it has finished.")
    try:
        yield
    finally:
        lock.release()


def _acquire(lock: FileLock, patience: float) -> bool:
    try:
        lock.acquire(timeout=patience)
    except Timeout:
        return False
    return True
