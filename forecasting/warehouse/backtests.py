"""Writing a backtest into the archive: all of it or nothing."""

from collections.abc import Sequence

import pyarrow as pa

from ..backtest.design import Design
from ..backtest.variants import Variant
from ..tables.backtest import (
    BACKTEST_ARTICLES,
    BACKTEST_CALIBRATION,
    BACKTEST_FORECASTS,
    BACKTEST_SCORES,
    BACKTESTS,
    TABLES,
)
from ..tables.declaration import Table
from ..tables.orders import BACKTEST_ORDERS
from ..tables.rows import Block, to_arrow
from .archive import UNCHANGED, Archive
from .files import writing
from .runs import release, utc_now
from .scoresheet import Scores


def record_backtest(
    archive: Archive, design: Design, variants: Sequence[Variant], scores: Scores, replays: Sequence[Block], keep: int
) -> int:
    """Returns its number. Only the newest `keep` backtests stay."""
    connection = archive.connection
    facts = {
        "finished_at": utc_now(),
        "as_of": design.chain.as_of,
        "frequency": design.chain.frequency.unit,
        "horizon": design.horizon,
        "unplanned": ", ".join(design.unplanned) or None,
        "version": release(),
    }
    tried = [facts | {"variant": variant.name, "settings": variant.settings.model_dump_json()} for variant in variants]

    def insert(table: Table, rows: object) -> None:
        names = ", ".join(f'"{column.name}"' for column in table.columns if column.name != "backtest_id")
        connection.register("new_rows", rows)
        connection.execute(f"INSERT INTO {table.name} BY NAME SELECT ? AS backtest_id, {names} FROM new_rows", [number])

    with writing(archive.path, f"The backtest was not stored. {UNCHANGED}"):
        connection.begin()
        [(number,)] = connection.execute("SELECT coalesce(max(backtest_id), 0) + 1 FROM backtests").fetchall()
        insert(BACKTESTS, to_arrow(BACKTESTS, [row | {"backtest_id": number} for row in tried]))
        insert(BACKTEST_SCORES, scores.errors)
        insert(BACKTEST_CALIBRATION, scores.calibration)
        insert(BACKTEST_ARTICLES, scores.articles)
        insert(BACKTEST_ORDERS, to_arrow(BACKTEST_ORDERS, replays))
        for batch in scores.forecasts:
            insert(BACKTEST_FORECASTS, pa.Table.from_batches([batch]))
        for table in TABLES:
            connection.execute(f"DELETE FROM {table.name} WHERE backtest_id <= ?", [number - keep])
        connection.commit()
    return int(number)
