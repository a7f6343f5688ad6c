"""shelfcast backtest --articles"""

from contextlib import nullcontext

import duckdb
import numpy as np
import pytest
from forecasting.flows import engine

from forecasting.pipeline.process import process_batch
from tests.support.articles import KEY, Assortment
from tests.support.commands import shelfcast


@pytest.mark.slow
def test_each_article_is_scored_on_the_forecast_that_the_origin_would_have_got(tmp_path, monkeypatch):
    here = engine.Engine(lambda batch, run_id: lambda: [process_batch(batch, run_id)], slots=1)
    monkeypatch.setattr(engine, "direct_engine", lambda settings: nullcontext(here))
    shop = Assortment.of(articles=4, stores=("007", "Юг"), known=120, ahead=14)
    drawn = shop.drawn()
    drawn["in_stock"] = ~((drawn.article == "dairy0") & (drawn.date > shop.dates[-4]))
    drawn["quantity"] *= drawn.in_stock
    drawn.to_csv(tmp_path / "sales.csv", index=False)
    done = shelfcast(
        "backtest", tmp_path / "sales.csv", "--articles", "--out", tmp_path, "--horizon", 14, "--origins", 1
    )
    assert done.returncode == 0, done.stderr
    assert "Single articles" in done.stdout

    made = shop.forecast(drawn[drawn.date <= shop.dates[119]]).article_forecasts
    rows = made.merge(drawn[drawn.in_stock], on=[*KEY, "date"])
    rows["missed"] = (rows.forecast - rows.quantity).abs()
    with duckdb.connect(tmp_path / "archive.duckdb", read_only=True) as archive:
        scores = archive.sql("FROM backtest_articles ORDER BY store, article").df()
    single, whole = scores[scores.article.notna()], scores[scores.store.isna() & scores.product_group.isna()]
    assert single.cases.tolist() == [11, 14, 14, 14] * 2
    np.testing.assert_allclose(single.mae, rows.groupby(KEY).missed.mean())
    last_week = drawn[drawn.date.between(shop.dates[113], shop.dates[119])]
    naive = rows.merge(
        last_week, left_on=[*KEY, rows.date.dt.day_of_week], right_on=[*KEY, last_week.date.dt.day_of_week]
    )
    expected = np.array([rows.missed.sum(), (naive.quantity_x - naive.quantity_y).abs().sum()]) / rows.quantity.sum()
    np.testing.assert_allclose(whole[["wape", "naive_wape"]].iloc[0], expected)
    assert whole.above_80.item() == pytest.approx((rows.quantity > rows.upper_80).mean())
