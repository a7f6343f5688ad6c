"""Tables by article are archived, replaced and published with their series, and dropped sooner."""

import pytest
from forecasting.flows.engine import Engine

from forecasting.pipeline.process import process_batch
from forecasting.tables import PER_SERIES
from forecasting.tables.rows import to_arrow
from tests.support.runs import STORES, ask, database, days_ago, run_here, sales
from tests.support.today import TODAY

pytestmark = pytest.mark.slow


def ordering(quantity):
    """An engine that orders that much of one article in every series."""

    def tables(batch, run_id):
        rows = [
            {"store": store, "product_group": group, "article": "00123", "run_id": run_id}
            for store, group in batch.keys
        ]
        orders = [row | {"quantity": quantity, "order_date": TODAY} for row in rows]
        return process_batch(batch, run_id) | {"orders": to_arrow(PER_SERIES["orders"], orders)}

    return Engine(lambda batch, run_id: lambda: [tables(batch, run_id)], slots=1)


def ordered(out):
    return dict(ask(out, "SELECT store, sum(quantity) FROM orders GROUP BY ALL"))


def test_orders_follow_their_series_and_none_outlives_its_run(chain_url, tmp_path):
    assert f"Orders     6 lines to order on {TODAY}, of 6" in str(run_here(chain_url, tmp_path, engine=ordering(1)))
    assert ordered(tmp_path) == dict.fromkeys(STORES, 2)
    assert run_here(chain_url, tmp_path, stores=("007",), groups=("milk",), engine=ordering(5)).notes == []
    assert ordered(tmp_path) == {"007": 6, "north": 2, "Юг": 2}
    assert "made no orders for north, so the earlier" in str(run_here(chain_url, tmp_path, stores=("north",)))
    assert ordered(tmp_path) == {"007": 6, "Юг": 2}
    assert run_here(chain_url, tmp_path, as_of=days_ago(5)).notes == []
    assert "made no orders for 007, Юг, so the earlier" in str(run_here(chain_url, tmp_path))
    assert ordered(tmp_path) == {}


def test_they_have_a_retention_of_their_own(chain_url, tmp_path):
    keep = {"keep_articles": 1, "keep_detail": 2}
    ids = [run_here(chain_url, tmp_path, days_ago(day), engine=ordering(1), archive=keep).run_id for day in (2, 1, 0)]
    assert ask(tmp_path, "SELECT DISTINCT run_id FROM orders", "archive.duckdb") == [(ids[2],)]
    assert ask(tmp_path, "SELECT DISTINCT run_id FROM history ORDER BY 1", "archive.duckdb") == sorted(zip(ids[1:]))
    assert ask(tmp_path, "SELECT kept FROM runs ORDER BY as_of") == [("forecasts",), ("groups",), ("everything",)]


def test_the_summary_tells_of_articles_and_of_their_withdrawal(tmp_path):
    frame = sales(stores=("north",), groups=("rye", "wheat")).rename(columns={"product_group": "article"})
    source = database(tmp_path / "sales.duckdb", frame.assign(product_group="bread"))
    summary = run_here(source, tmp_path, articles=True)
    [(missed,)] = ask(tmp_path, "SELECT sum(holdout_wape * holdout_sales) / sum(holdout_sales) FROM articles")
    assert f"Articles   2 forecast, counted store by store; missed by {missed:.1%}" in str(summary)
    assert "made no forecasts of articles for north" in str(run_here(source, tmp_path))
    assert ask(tmp_path, "FROM article_forecasts") == []
