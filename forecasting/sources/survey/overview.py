"""What `check` shows of a source."""

import csv
from datetime import date
from typing import TextIO

from ...formats import amount, counted
from ...settings import Settings
from ..chain import Chain
from ..checks.last_day import dates_in
from ..checks.limits import refuse_long_span
from ..checks.remarks import some
from ..columns.questions import described
from ..opening import Reading, read_sales
from ..rows.typed import as_text

_ROWS_AT_A_TIME = 50_000


def sales_lines(reading: Reading) -> list[str]:
    daily = reading.daily
    dates, total = dates_in(daily.days), daily.days["net"].sum()
    lines = [
        *reading.understood.lines,
        f"Sales: {counted(reading.rows, 'row')}, from {dates[0]} to {dates[-1]}, adding up to {amount(total)}.",
    ]
    for key, names in daily.names.items():
        if names:
            lines.append(f"{counted(len(names), key.replace('_', ' '))}: {some(sorted(names), shown=12)}")
    if returns := sum(int((rows["quantity"] < 0).sum()) for rows in daily.groups):
        lines.append(f"Returns outweigh sales on {counted(returns, 'day')} of a series.")
    return lines


def description(settings: Settings) -> list[str]:
    """What is understood of the sales, and what looks wrong."""
    with read_sales(settings.source, articles=settings.articles) as reading:
        return [*sales_lines(reading), *map(described, reading.understood.notes)]


def history_line(chain: Chain, series: int) -> str:
    return f"A run would forecast {series:,} series by {chain.frequency.unit}, from the sales up to {chain.as_of}."


def write_daily(reading: Reading, until: date | None, stream: TextIO) -> None:
    """Names are written exactly as they are: this table is for programs, and must read back the same."""
    dates, connection = dates_in(reading.daily.days), reading.workspace.connection
    refuse_long_span(dates, "month")
    connection.execute("CREATE OR REPLACE TABLE daily (store TEXT, product_group TEXT, date DATE, quantity DOUBLE)")
    for part in reading.daily.groups:
        connection.from_df(as_text(part)).insert_into("daily")
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(("date", "store", "product_group", "quantity"))
    rows = connection.execute(
        """
        SELECT date::VARCHAR, store, product_group, printf('%.15g', quantity) FROM daily
        WHERE date BETWEEN ?::DATE AND least(?::DATE, ?::DATE) ORDER BY daily.date, store, product_group""",
        [str(dates[0]), str(dates[-1]), until],
    )
    while batch := rows.fetchmany(_ROWS_AT_A_TIME):
        writer.writerows(batch)
