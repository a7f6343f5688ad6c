"""Writes a workbook's sheets as CSV. It runs as a script, in a process of its own and with a limit on memory,
because a damaged workbook or one cell in a sheet's far corner makes calamine abort.

Arguments: the workbook, the folder to write to, the limits on memory and cells, the mark of a fraction, the sheets.
"""

import csv
import json
import sys
from contextlib import suppress
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum


def export(path: Path, folder: Path, most_cells: int, exact: str, wanted: list[str]) -> list[dict[str, object]]:
    with path.open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    sheets: list[dict[str, object]] = []
    for place, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheets.append({"name": about.name})
        if not (about.name in wanted if wanted else about.visible == SheetVisibleEnum.Visible):
            continue
        sheet = workbook.get_sheet_by_index(place)
        (_, left), (bottom, right) = sheet.start or (0, 0), sheet.end or (0, 0)
        with (folder / str(place)).open("w", encoding="utf-8", errors="replace", newline="") as text:
            rows = sheet.iter_rows() if sheet.end and (bottom + 1) * (right - left + 1) <= most_cells else ()
            csv.writer(text).writerows([_text(cell, exact) for cell in row] for row in rows)
        merged = [(first[1] - left, first[0] + 1, last[0] + 1) for first, last in sheet.merged_cell_ranges or ()]
        sheets[-1] |= {"file": str(place), "rows": bottom + 1, "width": right - left + 1, "merged": merged}
    return sheets


def _text(cell: object, exact: str) -> str:
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else f"{exact}{cell:.15g}"
    return str(cell)


def _limit_memory(limit: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has or grants these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


if __name__ == "__main__":
    source, target, memory, cells, mark, *names = sys.argv[1:]
    _limit_memory(int(memory))
    json.dump(export(Path(source), Path(target), int(cells), chr(int(mark)), names), sys.stdout)
