"""Writes a workbook's sheets as CSV. It runs as a script, in a process of its own and with a limit on memory,
because a damaged workbook or one cell in a sheet's far corner makes calamine abort.

Arguments: the workbook, the folder to write to, the limits on memory and cells, the mark of a fraction, the sheets.
"""

import csv
import json
import re
import sys
import xml.etree.ElementTree as ET
import zipfile
from contextlib import suppress
from functools import reduce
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
            digits = _digits_shown(path, about.name)
            csv.writer(text).writerows(
                [_text(cell, exact, digits.get((number, at), 0) if digits else 0) for at, cell in enumerate(row, left)]
                for number, row in enumerate(rows)
            )
        merged = [(first[1] - left, first[0] + 1, last[0] + 1) for first, last in sheet.merged_cell_ranges or ()]
        sheets[-1] |= {"file": str(place), "rows": bottom + 1, "width": right - left + 1, "merged": merged}
    return sheets


def _text(cell: object, exact: str, digits: int) -> str:
    if isinstance(cell, float):
        return f"{int(cell):0{digits}}" if cell.is_integer() else f"{exact}{cell:.15g}"
    return str(cell)


def _digits_shown(path: Path, sheet: str) -> dict[tuple[int, int], int]:
    """By row and column, for the cells of an .xlsx whose format adds zeros, as `000` does. Calamine has no formats."""
    digits = {}
    with suppress(zipfile.BadZipFile, KeyError, StopIteration, ET.ParseError), zipfile.ZipFile(path) as archive:
        styles = ET.fromstring(archive.read("xl/styles.xml"))
        codes = {form.get("numFmtId"): form.get("formatCode", "") for form in styles.iterfind("{*}numFmts/*")}
        forms = (codes.get(style.get("numFmtId"), "").partition(";")[0] for style in styles.iterfind("{*}cellXfs/*"))
        if not (padded := {str(at): len(form) for at, form in enumerate(forms) if re.fullmatch("00+", form)}):
            return {}
        sheets = ET.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/*")
        key = next(value for tab in sheets for name, value in tab.items() if tab.get("name") == sheet and "}id" in name)
        links = ET.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(link.attrib["Target"] for link in links if link.get("Id") == key)
        with archive.open(target[1:] if target.startswith("/") else f"xl/{target}") as cells:
            for _, cell in ET.iterparse(cells):
                if cell.get("s") in padded and (at := re.fullmatch(r"([A-Z]+)(\d+)", cell.get("r", ""))):
                    column = reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, at[1], 0)
                    digits[int(at[2]) - 1, column - 1] = padded[cell.attrib["s"]]
                cell.clear()
    return digits


def _limit_memory(limit: int) -> None:
    with suppress(ImportError, ValueError, OSError):  # not every system has or grants these limits
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))


if __name__ == "__main__":
    source, target, memory, cells, mark, *names = sys.argv[1:]
    _limit_memory(int(memory))
    json.dump(export(Path(source), Path(target), int(cells), chr(int(mark)), names), sys.stdout)
