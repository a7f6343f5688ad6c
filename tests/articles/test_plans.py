"""Prices and promotions move an article, and its group where they should."""

import numpy as np
import pandas as pd
import pytest

from tests.support.articles import Assortment, forecast_of

pytestmark = pytest.mark.slow
ON, OFF = slice(7, 14), slice(14, 28)


def promoted_weeks(shop, seed):
    """One past week in five, and the second week ahead."""
    week = shop.days_ago() // 7
    return np.where(week < 0, week == -2, np.random.default_rng(seed).random(week.max() + 1)[week] < 0.2)


def group_ratio(shop, result, days):
    return result.forecasts.forecast.to_numpy()[days].sum() / shop.demand.sum().to_numpy()[shop.known :][days].sum()


def test_each_article_gets_its_own_lift_and_the_group_their_sum():
    shop, offers = Assortment.of(articles=6), []
    for number, lift in enumerate([5.0, 2.0, 1.0]):
        on = promoted_weeks(shop, number)
        shop.scale(f"dairy{number}", lift**on)
        offers.append(pd.DataFrame({"date": shop.dates[on], "article": f"dairy{number}", "offer": 1}))
    result = shop.forecast(drivers=pd.concat(offers))
    for days in (ON, OFF):
        assert [shop.ratio(result, f"dairy{n}", days) for n in range(4)] == pytest.approx([1] * 4, abs=0.13)
        assert group_ratio(shop, result, days) == pytest.approx(1, abs=0.06)
    drivers = result.forecast_parts.drivers.to_numpy()
    rise = result.forecasts.forecast[ON].mean() - result.forecasts.forecast[OFF].mean()
    assert drivers[ON].mean() - drivers[OFF].mean() == pytest.approx(rise, rel=0.1)
    assert result.totals.query("period == 2").forecast.iloc[0] == pytest.approx(result.forecasts.forecast[ON].sum())


def test_a_promotion_that_only_takes_from_other_articles_leaves_the_group_alone():
    shop = Assortment.of(articles=4)
    on = promoted_weeks(shop, 0)
    for number in range(4):
        shop.scale(f"dairy{number}", (2.5 if number == 0 else 0.5) ** on)
    result = shop.forecast(drivers=pd.DataFrame({"date": shop.dates, "article": "dairy0", "offer": on * 1}))
    assert [shop.ratio(result, "dairy0", ON), shop.ratio(result, "dairy1", ON)] == pytest.approx([1, 1], abs=0.15)
    assert group_ratio(shop, result, ON) == pytest.approx(1, abs=0.08)


def test_a_planned_price_acts_as_past_ones_did_even_on_an_article_whose_price_never_changed():
    shop, prices = Assortment.of(articles=8), []
    for number in range(8):
        on = promoted_weeks(shop, number) & (
            (shop.days_ago() < 0) if number == 0 else (shop.days_ago() >= 0) | (number == 1)
        )
        price = np.where(on, 1.4, 2.0)
        shop.scale(f"dairy{number}", (price / 2) ** -2)
        changes = np.diff(price, prepend=0) != 0
        prices.append(pd.DataFrame({"date": shop.dates, "article": f"dairy{number}", "price": price})[changes])
    result = shop.forecast(prices=pd.concat(prices))
    for days in (ON, OFF):
        assert [shop.ratio(result, f"dairy{n}", days) for n in range(3)] == pytest.approx([1] * 3, abs=0.12)
        assert group_ratio(shop, result, days) == pytest.approx(1, abs=0.05)


def test_a_stores_own_price_counts_for_it_alone():
    shop = Assortment.of(articles=3, stores=("north", "south"), known=100)
    rows = [(shop.dates[0], None, 2.99), (shop.dates[shop.known], "north", 1.99)]
    result = shop.forecast(prices=pd.DataFrame(rows, columns=["date", "store", "price"]).assign(article="dairy0"))
    assert result.articles.query("article == 'dairy0'").price.tolist() == [1.99, 2.99]
    north, south = result.article_forecasts.query("article == 'dairy0'").groupby("store").forecast.sum()
    assert north > 1.2 * south


def test_weekly_sales_follow_their_promotions():
    shop = Assortment.of(articles=5, known=110, ahead=6, freq="W")
    on = np.random.default_rng(1).random(116) < 0.2
    on[110:] = [0, 1, 0, 0, 0, 0]
    shop.scale("dairy0", 4 * 3.0**on)
    result = shop.forecast(drivers=pd.DataFrame({"date": shop.dates, "article": "dairy0", "offer": on * 1}))
    assert forecast_of(result, "dairy0") == pytest.approx([48, 144, 48, 48, 48, 48], rel=0.13)


def test_a_promotion_that_was_never_run_is_named_in_a_note():
    shop = Assortment.of(articles=3, known=100)
    result = shop.forecast(
        drivers=pd.DataFrame({"date": shop.dates, "article": "dairy0", "leaflet": shop.days_ago() < -5})
    )
    [message] = result.notes.query("kind == 'unlearnt_driver'").message
    assert "leaflet" in message
