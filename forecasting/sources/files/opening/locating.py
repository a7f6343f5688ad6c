"""The files that a path, a folder or a glob stands for."""

import glob
import re
from itertools import islice
from pathlib import Path

from ....errors import InputError
from ...checks.remarks import some
from .. import limits
from ..journal import Journal

_TABLE = re.compile(r"(?i)\.(csv|tsv|tab|psv|txt|xls[xmb]?|ods|parquet|pq|gz|zip)$")
_HIDDEN = (".", "~$", "_SUCCESS")  # `~$` is the lock file of an open workbook


def find_files(location: str | Path, journal: Journal) -> list[Path]:
    path = Path(location)
    files = [path] if path.exists() and not path.is_dir() else _tables_among(_listed(path), path, journal)
    if not all(file.is_file() for file in files):
        raise InputError(f"{path} is a pipe or a device. Save the table as a file first.")
    limits.refuse_above(limits.MAX_BYTES, sum(file.stat().st_size for file in files), "bytes", path)
    return files


def _listed(path: Path) -> list[Path]:
    if path.is_dir():
        found = path.iterdir()
    elif re.search(r"[*?\[]", str(path)):
        # The folders that exist are meant as they are written, even with brackets in their names.
        root = next(parent for parent in path.parents if parent.is_dir())
        names = glob.iglob(str(path.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
        found = (root / name for name in names)
    else:
        raise InputError(f"There is no file or folder {path}. Check its name.")
    listed = list(islice(found, limits.MAX_FILES + 1))
    limits.refuse_above(limits.MAX_FILES, len(listed), "files", path, "Join them, or choose fewer with a glob.")
    return sorted(listed, key=_natural_order)


def _natural_order(path: Path) -> list[str]:
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", str(path))]


def _tables_among(listed: list[Path], path: Path, journal: Journal) -> list[Path]:
    listed = [entry for entry in listed if not entry.name.startswith(_HIDDEN)]
    files = [entry for entry in listed if not entry.is_dir()]
    tables = [file for file in files if _TABLE.search(file.name)] or ([] if path.is_dir() else files)
    deeper = f"To read the folders inside it, give a glob such as '{path}/**/*.csv'."
    folders = [entry.name for entry in listed if entry.is_dir()] if path.is_dir() else []
    if not tables:
        raise InputError(f"{path} holds no CSV, TSV, Excel or Parquet file. {deeper if folders else 'Check its name.'}")
    if folders:
        journal.doubt("files_left_out", f"The folders {some(folders)} in {path} are not read. {deeper}")
    if others := sorted(file.name for file in set(files) - set(tables)):
        journal.doubt("files_left_out", f"Not read, as their names are not those of tables: {some(others)}.")
    return tables
