"""A small chain in a database, runs on it, and their results as plain tables."""

from datetime import timedelta
from hashlib import sha256

import duckdb
import numpy as np
import pandas as pd
from forecasting.flows.engine import Engine
from forecasting.flows.job import run_job
from forecasting.flows.request import Request

from forecasting.pipeline.process import process_batch
from forecasting.settings.loading import settings_from
from forecasting.tables import PER_SERIES
from tests.support.shops import WEEK
from tests.support.today import TODAY

STORES, GROUPS = ("007", "north", "Юг"), ("bread", "milk")
YESTERDAY = TODAY - timedelta(days=1)
NUMBERS = [*(name for name, table in PER_SERIES.items() if not table.private), "totals", "outlook"]


def days_ago(days):
    return YESTERDAY - timedelta(days=days)


def sales(stores=STORES, groups=GROUPS, days=130, last=YESTERDAY):
    dates = pd.date_range(end=last, periods=days)
    index = pd.MultiIndex.from_product([stores, groups, dates], names=["store", "product_group", "date"])
    frame = index.to_frame(index=False)
    return frame.assign(quantity=np.random.default_rng(0).poisson(100 * WEEK[frame.date.dt.day_of_week]))


def database(path, frame=None):
    """The URL of a database that holds the frame as its table `sales`."""
    with duckdb.connect(path) as connection:
        connection.register("frame", sales() if frame is None else frame)
        connection.execute("CREATE OR REPLACE TABLE sales AS SELECT * REPLACE (date::DATE AS date) FROM frame")
    return f"duckdb:///{path}"


def run_here(url, out, as_of=None, stores=(), groups=(), engine=None, **settings):
    """The whole job, without the cost of starting a worker."""
    engine = engine or Engine(lambda batch, run_id: lambda: [process_batch(batch, run_id)], slots=1)
    chosen = settings_from({"source": {"url": url}, "out": out, **settings})
    return run_job(chosen, Request(as_of, stores, groups), engine)


def ask(out, sql, file="forecasts.duckdb"):
    """As any client of DuckDB would."""
    with duckdb.connect(out / file, read_only=True) as connection:
        return connection.sql(sql).fetchall()


def numbers(out, where="true", tables=NUMBERS):
    with duckdb.connect(out / "forecasts.duckdb", read_only=True) as connection:
        query = "SELECT COLUMNS(lambda name: name <> 'run_id') FROM {} WHERE {} ORDER BY ALL"
        return {name: connection.sql(query.format(name, where)).df() for name in tables}


def assert_same_numbers(one, other):
    """To the last bit, but for sums over series, whose order of adding may differ."""
    for name in one:
        pd.testing.assert_frame_equal(one[name], other[name], check_exact=name in PER_SERIES, rtol=1e-9, obj=name)


def assert_totals_add_up(out):
    misses = ask(
        out,
        """
        SELECT abs(any_value(t.forecast) - coalesce(sum(f.forecast), 0))
        FROM totals t LEFT JOIN forecasts f
            ON f.store = coalesce(t.store, f.store) AND f.product_group = coalesce(t.product_group, f.product_group)
            AND f.date BETWEEN t.start_date AND t.end_date
        GROUP BY t.store, t.product_group, period
        """,
    )
    assert max(misses)[0] < 1e-6
    series = "SELECT DISTINCT store, product_group FROM {} WHERE store || product_group IS NOT NULL ORDER BY ALL"
    assert ask(out, series.format("totals")) == ask(out, series.format("series"))


def fingerprint(path):
    return sha256(path.read_bytes()).hexdigest()
