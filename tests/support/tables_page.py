"""docs/tables.md from the tables' declarations. `python -m tests.support.tables_page` rewrites it."""

from pathlib import Path

from forecasting.tables import PUBLIC, analysis, articles, backtest, forecast, insights, orders, run, toolbox
from forecasting.tables.declaration import GROUP, RUN_ID, STORE

PAGE = Path(__file__).parents[2] / "docs" / "tables.md"

_OPENING = """\
# Tables

Every table and column of `forecasts.duckdb`. The same words are stored in the file as comments, which BI tools show.
[The managers' guide](managers.md) has queries to start from.

- A series is one product group in one store. Tables marked *by series* also have `store` and `product_group`, as the
  source names them, and `run_id`, the run that made the row. They hold each series' current run.
- Amounts are in the unit of the source. Shares are fractions: 0.2 is 20%. Empty means `NULL`.
- With weekly or monthly sales, read week or month for day, and "same week (or month) last year" for "same day last
  week".
- Where a table also holds sums, their `store` or `product_group` is empty. Filter on both before you add rows up.

This page is written from `forecasting/tables/` by `python -m tests.support.tables_page`.
"""
_PARTS = {
    "Forecasts": (*forecast.PER_SERIES, forecast.TOTALS),
    "Articles": articles.PER_SERIES,
    "Orders": orders.PER_SERIES,
    "Answers for managers": insights.DERIVED,
    "The analysis of the past": (*analysis.PER_SERIES, *toolbox.PER_SERIES),
    "The newest backtest": backtest.TABLES,
    "Runs": (run.RUNS, run.NOTES, run.MIGRATIONS),
}


def tables_page():
    parts = {title: [table for table in tables if table.name in PUBLIC] for title, tables in _PARTS.items()}
    lines = [_OPENING, "| part | tables |", "|---|---|"]
    for title, tables in parts.items():
        lines.append(f"| {title} | {', '.join(f'[{table.name}](#{table.name})' for table in tables)} |")
    for title, tables in parts.items():
        lines += ["", f"## {title}", *(line for table in tables for line in _section(table))]
    return "\n".join(lines) + "\n"


def _section(table):
    keys = (STORE, GROUP, RUN_ID)
    by_series = set(keys) <= set(table.columns)
    yield from ("", f"### {table.name}", "", table.comment + " *By series.*" * by_series, "")
    yield from ("| column | type | meaning |", "|---|---|---|")
    for column in table.columns:
        if not (by_series and column in keys):
            yield f"| `{column.name}` | {column.type} | {column.comment} |"


if __name__ == "__main__":
    PAGE.write_text(tables_page(), encoding="utf-8")
