"""What `check` shows of a source."""

import csv
from datetime import date
from typing import TextIO

from ...formats import amount, counted
from ..chain import Chain
from ..checks.last_day import dates_in
from ..checks.limits import refuse_long_span
from ..checks.remarks import some
from ..opening import Reading
from ..workspace.daily import names_in
from ..workspace.scratch import one_row

_ROWS_AT_A_TIME = 50_000


def sales_lines(reading: Reading) -> list[str]:
    connection = reading.workspace.connection
    first, last, total, returns = one_row(
        connection, "SELECT min(date), max(date), sum(quantity), count(*) FILTER (quantity < 0) FROM daily"
    )
    lines = [
        *reading.understood.lines,
        f"Sales: {counted(reading.rows, 'row')}, from {first} to {last}, adding up to {amount(total)}.",
    ]
    for key, noun in (("store", "store"), ("product_group", "product group")):
        names = sorted(names_in(connection, "daily", key))
        lines.append(f"{counted(len(names), noun)}: {some(names, shown=12)}")
    if returns:
        lines.append(f"Returns outweigh sales on {counted(returns, 'day')} of a series.")
    return lines


def history_line(chain: Chain, series: int) -> str:
    return f"A run would forecast {series:,} series by {chain.frequency.unit}, from the sales up to {chain.as_of}."


def write_daily(reading: Reading, until: date | None, stream: TextIO) -> None:
    """Names are written exactly as they are: this table is for programs, and must read back the same."""
    refuse_long_span(dates_in(reading.workspace.connection)[0], "month")
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(("date", "store", "product_group", "quantity"))
    rows = reading.workspace.connection.execute(
        """
        SELECT date::VARCHAR, store, product_group, printf('%.15g', quantity) FROM daily
        WHERE date <= coalesce(?, date) ORDER BY daily.date, store, product_group""",
        [until],
    )
    while batch := rows.fetchmany(_ROWS_AT_A_TIME):
        writer.writerows(batch)
