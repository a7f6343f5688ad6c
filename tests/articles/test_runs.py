"""What holds of every run with articles: its sums, its holdout, its reruns and its failures."""

import numpy as np
import pandas as pd
import pytest

from forecasting.pipeline import process
from tests.support.articles import KEY, Assortment, forecast_of
from tests.support.runs import assert_same_numbers, database, numbers, run_here

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def shop():
    shop = Assortment.of(articles=6, stores=("007", "Юг"), groups=("bread", "milk"), known=200)
    shop.demand *= np.random.default_rng(0).lognormal(0, 1, (24, 1))
    return shop


def test_the_held_out_error_is_that_of_a_forecast_that_never_saw_those_days(shop):
    """The days held out are changed so that any forecast below them gives itself away in its error."""
    sales = shop.sales()
    late = sales.date > shop.dates[shop.known - 15]
    forecasts = []
    for sold in (5000.0, 7000.0):
        changed = sales.assign(quantity=sales.quantity.mask(late, sold + sales.quantity))
        rows = shop.forecast(changed, {"holdout": 14}).articles
        assert (rows.holdout_periods == 14).all()
        forecasts.append(rows.holdout_sales / 14 - rows.holdout_mae)
    np.testing.assert_allclose(*forecasts, atol=1e-6)
    np.testing.assert_allclose(forecasts[0], shop.demand.mean(axis=1), rtol=0.2, atol=0.3)


def test_a_rerun_of_a_store_or_a_group_gives_the_whole_runs_numbers(shop, tmp_path):
    url, tables = database(tmp_path / "chain.duckdb", shop.sales()), ["article_forecasts", "articles", "forecasts"]
    as_of, part = shop.dates[shop.known - 1].date(), "store = 'Юг' AND product_group = 'milk'"
    run_here(url, tmp_path / "whole", as_of, articles=True)
    whole = numbers(tmp_path / "whole", part, tables)
    assert len(whole["article_forecasts"]) == 6 * 40
    for out in ("whole", "fresh"):
        run_here(url, tmp_path / out, as_of, ("Юг",), ("milk",), articles=True)
        assert_same_numbers(whole, numbers(tmp_path / out, part, tables))


def test_neither_the_order_of_rows_nor_the_horizon_moves_a_forecast(shop):
    short = Assortment(shop.dates[:-20], shop.known, shop.demand)
    whole, shuffled = shop.forecast(), short.forecast(shop.sales().sample(frac=1, random_state=0))
    both = shuffled.article_forecasts.merge(whole.article_forecasts, on=[*KEY, "date"])
    assert len(both) == 24 * 8
    np.testing.assert_allclose(both.forecast_x, both.forecast_y, rtol=1e-6)


def test_a_source_without_groups_keeps_its_codes_and_names():
    shop = Assortment.of(articles=2, known=60)
    sales = shop.sales().drop(columns="product_group").replace({"dairy0": "00123", "dairy1": "4006381333931"})
    rows = shop.forecast(sales.assign(article_name="Milk " + sales.article.str[:2])).articles
    assert rows[["article", "name"]].to_numpy().tolist() == [["00123", "Milk 00"], ["4006381333931", "Milk 40"]]


def broken(*_, **__):
    raise RuntimeError("out of order")


def test_articles_get_plain_shares_and_a_note_where_the_model_cannot_be_trained(shop, monkeypatch):
    monkeypatch.setattr("lightgbm.train", broken)
    result = shop.forecast()
    [message] = result.notes.query("kind == 'plain_shares'").message
    assert "out of order" in message
    assert shop.ratio(result, "milk0") == pytest.approx(1, abs=0.15)


def test_a_group_whose_articles_fail_gets_plain_shares_and_a_reason(shop, monkeypatch):
    monkeypatch.setattr(process, "forecast_articles", broken)
    result = shop.forecast()
    assert result.series.fallback_reason.str.contains("out of order.*plain shares").all()
    assert shop.ratio(result, "milk0") == pytest.approx(1, abs=0.15)


def test_the_trees_learn_how_long_gaps_in_supply_last():
    """Here every gap lasts three weeks. A new one is then expected to go on, and an old one to end."""
    shop, chance = Assortment.of(articles=150, known=300), np.random.default_rng(0)
    starts = chance.integers(0, 100, 150)
    starts[:2] = 3, 19
    shop.demand *= (starts[:, np.newaxis] - shop.days_ago()) % 100 >= 21
    result = shop.forecast()
    assert forecast_of(result, "dairy0")[:7].mean() < 4
    assert forecast_of(result, "dairy1")[7:].mean() == pytest.approx(12, rel=0.25)


@pytest.mark.parametrize("seed", range(12))
def test_any_small_and_ragged_shop_gets_sound_forecasts_from_the_model(seed):
    chance = np.random.default_rng(seed)
    freq, known = [("D", 3), ("D", 45), ("D", 420), ("W", 9), ("W", 120), ("MS", 30)][seed % 6]
    shop = Assortment.of(3, ("a", "b"), ("x", "y"), known, ahead=5, freq=freq)
    ends = np.sort(chance.integers(-known, 2 * known, (12, 2)))
    alive = (ends[:, :1] <= np.arange(known + 5)) & (np.arange(known + 5) <= ends[:, 1:])
    shop.demand *= np.where(np.arange(12)[:, np.newaxis] == 0, 1, alive * chance.lognormal(-2, 2, (12, 1)))
    sales = shop.sales(seed)
    sales["quantity"] *= chance.choice([1, -1], len(sales), p=[0.97, 0.03]) * chance.choice([1, 0.001, 1e4])
    if seed >= 6:
        sales["in_stock"] = chance.choice([1, 0, 0.5, np.nan], len(sales), p=[0.7, 0.1, 0.1, 0.1])
    plans = shop.drawn().sample(frac=0.3, random_state=seed)[["date", "store", "article"]]
    prices, drivers = plans.assign(price=chance.lognormal(0, 1, len(plans))), plans.assign(offer=1)
    result = shop.forecast(sales, {"holdout": 4}, prices=prices, drivers=drivers)
    assert "plain_shares" not in set(result.notes.kind)
    assert not result.series.fallback_reason.str.contains("unexpectedly", na=False).any()
    assert result.article_forecasts.forecast.max() < 30 * sales.quantity.max()
    assert pd.notna(result.article_forecasts).all(axis=None)
