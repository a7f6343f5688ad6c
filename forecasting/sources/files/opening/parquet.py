"""A Parquet file as cells, so that text and stored values go through the same checks."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ....errors import InputError
from .. import limits
from ..cells import EXACT, TEXT, Column, Sheet, stacked
from ..journal import Journal


def read_parquet(path: Path, where: str, journal: Journal) -> Sheet:
    journal.say("Format", "Parquet")
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            meta = file.metadata
            limits.refuse_large_table(meta.num_rows, meta.num_columns, where)
            unpacked = sum(meta.row_group(group).total_byte_size for group in range(meta.num_row_groups))
            limits.refuse_large_unpacked(unpacked, path.stat().st_size, where)
            fields = [field for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        names = [field.name for field in fields]
        if len(set(names)) < len(names):
            raise InputError(f"{where} has two columns of one name. Keep one.")
        # Text is read by its distinct values: one long value in every row would otherwise fill the memory.
        with pq.ParquetFile(path, read_dictionary=names, page_checksum_verification=True) as file:
            columns = [_column(name, file.read([name])[name], meta.num_rows) for name in names]
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, KeyError) as error:
        raise InputError(f"{where} is a damaged Parquet file ({str(error).strip()}). Export it again.") from None
    return Sheet(where, columns, first_row=0)


def _column(name: str, cells: pa.ChunkedArray, rows: int) -> Column:
    if len(cells) != rows:
        raise ValueError(f"column {name!r} lacks rows")
    cells.validate(full=True)
    if isinstance(cells.type, pa.BaseExtensionType) or pa.types.is_null(cells.type):
        cells = _unwrapped(cells)
    encoded = cells.dictionary_encode().unify_dictionaries().combine_chunks()
    texts = pa.concat_arrays([_as_text(encoded.dictionary), pa.array([""], TEXT)])
    codes = encoded.indices.cast(pa.int32()).fill_null(len(texts) - 1).to_numpy()
    return stacked([Column.repeated(name, 1), Column.coded(codes, texts)])


def _unwrapped(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Types that Arrow cannot print, such as pandas' periods and UUIDs."""
    return pa.chunked_array([pa.array(cells.to_pandas().astype("string"), TEXT)])


def _as_text(values: pa.Array) -> pa.Array:
    if pa.types.is_floating(values.type) or pa.types.is_decimal(values.type):
        texts = pc.replace_substring_regex(values.cast(TEXT), r"^nan$|\.0+$", "")
        return pc.replace_substring_regex(texts, r"^(.*\..*)$", EXACT + r"\1")
    try:
        return values.cast(TEXT).fill_null("")
    except pa.ArrowException:  # bytes that are no text
        return pa.array(map(repr, values.to_pylist()), TEXT)
