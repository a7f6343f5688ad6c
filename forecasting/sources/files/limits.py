"""How large the files may be. Each limit is checked before the memory for it is taken."""

from ...errors import InputError

MAX_FILES = 20_000
MAX_BYTES = 4 * 2**30  # of all files together, and of each when unpacked
MAX_PACKING = 300  # sales shrink to a fiftieth at best
MAX_WORKBOOK_MEMORY = 4 * 2**30
MAX_ROWS = 100_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 1_000_000_000
MAX_WIDTHS = 500  # different numbers of cells in the rows of one text file
MAX_LINE = 2**20  # characters
YEARS = range(1800, 2200)

_ANY_PACKING_UP_TO = 2**26
_WAY_OUT = "Export daily sums or fewer columns, or load the sales into a database."


def refuse_above(limit: int, count: int, what: str, where: object, way_out: str = _WAY_OUT) -> None:
    if count > limit:
        raise InputError(f"{where} has more than {limit:,} {what}, which is the limit. {way_out}")


def refuse_large_table(rows: int, columns: int, where: object) -> None:
    refuse_above(MAX_COLUMNS, columns, "columns", where, "Save it with one row for each date, store and group.")
    refuse_above(MAX_ROWS, rows, "rows", where)
    refuse_above(MAX_CELLS, rows * columns, "cells", where)


def most_cells(size: int) -> int:
    """For a file of so many bytes. One stray cell far to the right would otherwise be padded out in every row."""
    return min(MAX_CELLS, 10_000_000 + 10 * size)


def refuse_sparse_table(rows: int, columns: int, size: int, where: object) -> None:
    if rows * columns > most_cells(size):
        raise InputError(
            f"{where} spans {rows:,} rows and {columns:,} columns, nearly all empty, which is past the limit for "
            "its size. Delete the cells that lie far outside the table."
        )


def refuse_large_unpacked(unpacked: int, packed: int, where: object) -> None:
    refuse_above(MAX_BYTES, unpacked, "bytes when unpacked", where)
    if unpacked > max(_ANY_PACKING_UP_TO, MAX_PACKING * packed):
        raise InputError(
            f"{where} unpacks to more than {MAX_PACKING} times its size, which is the limit. "
            "If it does hold sales, unpack it or save it as CSV."
        )
