"""Keeping the pages of stores that have not changed, so that a rerun of one store rewrites only that one."""

import os
import shutil
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from .addresses import store_page
from .site import Site

_STAMP = "made-of.txt"


def carry_over(site: Site, old: Path | None, draft: Path) -> list[str]:
    """Gives each store a folder in the draft, and returns those whose pages must still be written."""
    release, changed = version("shelfcast"), []
    for store in site.weeks.stores:
        folder = Path(store_page(store)).parent
        stamp = sha256(repr((release, site.sources_of(store))).encode()).hexdigest().encode()
        if old and (old / folder / _STAMP).is_file() and (old / folder / _STAMP).read_bytes() == stamp:
            shutil.copytree(old / folder, draft / folder, copy_function=_link_or_copy)
        else:
            (draft / folder).mkdir(parents=True)
            (draft / folder / _STAMP).write_bytes(stamp)
            changed.append(store)
    return changed


def _link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)
