"""Articles that are new, gone, out of stock, seasonal or bought in bulk."""

import numpy as np
import pandas as pd
import pytest

from tests.support.articles import Assortment, forecast_of, status_of

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def troubled():
    """Two summers and a half, to the end of April."""
    shop = Assortment.of(articles=14, known=850, ahead=60, last="2025-04-30")
    ago, dates = shop.days_ago(), shop.dates
    factors = {
        "dairy0": (ago < 0) | (ago >= 12),  # an empty shelf
        "dairy1": ago >= 60,  # delisted
        "dairy2": 2 * (ago < 6),  # new
        "dairy3": 2 * (dates.day_of_week >= 5),
        "dairy4": 2 * dates.month.isin([6, 7, 8]),
        "dairy5": np.full(len(ago), 0.01),
        "dairy7": 1 + (ago < 21),  # a step
        "dairy8": np.where((dates.month == 5) & (dates.day == 1), 8, 1),
    }
    for article, factor in factors.items():
        shop.scale(article, factor)
    sales = shop.sales()
    sales.loc[(sales.article == "dairy6") & (sales.date == dates[shop.known - 3]), "quantity"] = 600
    return shop, shop.forecast(sales[sales.quantity > 0], country="DE")


def test_each_article_has_its_status(troubled):
    expected = ["out_of_stock", "delisted", "new", "regular", "off_season", "slow", "regular", "regular"]
    assert [status_of(troubled[1], f"dairy{number}") for number in range(8)] == expected


@pytest.mark.parametrize(
    ("article", "tolerance"),
    [
        ("dairy0", 0.1),
        ("dairy2", 0.2),
        ("dairy3", 0.12),
        ("dairy5", 0.5),
        ("dairy6", 0.1),
        ("dairy7", 0.2),
        ("dairy9", 0.1),
    ],
    ids=["out of stock", "new", "weekends", "slow", "bulk", "step", "plain"],
)
def test_the_forecast_is_the_true_demand(troubled, article, tolerance):
    shop, result = troubled
    assert shop.ratio(result, article) == pytest.approx(1, abs=tolerance)


def test_a_delisted_article_is_zero_with_its_bounds(troubled):
    rows = troubled[1].article_forecasts.query("article == 'dairy1'")
    assert (len(rows), rows.forecast.max(), rows.upper_95.max()) == (60, 0, 0)


def test_an_article_keeps_to_its_own_weekdays_season_and_holiday(troubled):
    shop, result = troubled
    assert forecast_of(result, "dairy3")[shop.dates[shop.known :].day_of_week < 5].max() < 0.3
    assert forecast_of(result, "dairy4")[:20].max() < 0.5
    assert shop.ratio(result, "dairy4", slice(40, 60)) == pytest.approx(1, abs=0.25)
    assert shop.ratio(result, "dairy8", slice(0, 1)) == pytest.approx(1, abs=0.3)
    assert shop.ratio(result, "dairy8", slice(1, 20)) == pytest.approx(1, abs=0.15)


def test_recent_sales_are_kept_with_the_gaps_empty(troubled):
    recent = troubled[1].articles.set_index("article").recent_sales
    assert np.isnan(recent["dairy0"]).tolist() == [False] * 44 + [True] * 12
    assert recent["dairy6"][-3] == 600


def test_days_given_as_out_of_stock_are_not_low_demand_however_long_or_partial():
    shop = Assortment.of(articles=3, groups=("dairy", "eggs"), known=200)
    ago = shop.days_ago()
    out = np.where((ago >= 0) & (ago < 45), 0, 1.0)
    shelf = {"dairy0": out, "dairy1": np.where((ago >= 0) & (ago < 90), 0.5, 1), **{f"eggs{n}": out for n in range(3)}}
    for article, share in shelf.items():
        shop.scale(article, share)
    sales = shop.sales()
    sales["in_stock"] = np.concatenate([shelf.get(name, ago * 0 + 1)[:200] for name in sales.article.unique()])
    result = shop.forecast(sales)
    assert [shop.ratio(result, name) for name in (*shelf, "dairy2")] == pytest.approx([1] * 6, abs=0.15)
    assert [status_of(result, name) for name in ("dairy0", "dairy1", "eggs0")] == [
        "out_of_stock",
        "regular",
        "out_of_stock",
    ]
    assert "delisted" not in set(result.series.status)


def test_an_article_that_sells_out_every_day_is_forecast_at_what_it_sold():
    shop = Assortment.of(articles=3, known=100)
    sales = shop.sales()
    assert shop.ratio(shop.forecast(sales.assign(in_stock=sales.article != "dairy0")), "dairy0") == pytest.approx(
        1, abs=0.1
    )


def test_a_new_article_leans_on_how_it_sells_elsewhere():
    shop = Assortment.of(articles=8, stores=("a", "b", "c", "d"), known=120)
    shop.scale("dairy0", 2.5)
    shop.scale("dairy1", 0.3)
    sales = shop.sales()
    new = (sales.store == "d") & sales.article.isin(["dairy0", "dairy1"])
    sales.loc[new, "quantity"] = 10.0 * (sales.date[new] == sales.date.max())
    fast, slow = shop.forecast(sales).articles.query("status == 'new'").week_forecast
    assert fast > 1.3 * slow


def test_a_step_of_the_whole_group_is_followed_as_without_articles():
    shop = Assortment.of(articles=5)
    shop.demand *= 1 + (shop.days_ago() < 21)
    assert shop.ratio(shop.forecast(), "dairy0") == pytest.approx(1, abs=0.15)


def test_the_launch_of_a_groups_only_article_does_not_come_again_as_its_season():
    shop = Assortment.of(articles=1, groups=("dairy", "eggs"), known=120, ahead=6, freq="W")
    shop.scale("dairy0", np.where(shop.days_ago() < 52, 6, 0.05))
    assert shop.ratio(shop.forecast(), "dairy0") == pytest.approx(1, abs=0.25)


def test_monthly_articles_keep_their_own_seasons():
    shop = Assortment.of(articles=4, known=48, ahead=12, last="2024-12-01", freq="MS")
    wave = np.cos(2 * np.pi * shop.dates.month.to_numpy() / 12)
    shop.scale("dairy0", 20 * (1 + 0.7 * wave))
    shop.scale("dairy1", 20 * (1 - 0.7 * wave))
    result = shop.forecast()
    for article in ("dairy0", "dairy1"):
        ratios = [shop.ratio(result, article, months) for months in (slice(4, 7), slice(10, 12))]
        assert ratios == pytest.approx([1, 1], abs=0.2)


def test_a_closed_day_is_zero_for_every_article():
    shop = Assortment.of(articles=3, known=100)
    shop.demand *= shop.dates.day_of_week != 6
    result = shop.forecast()
    rows = result.article_forecasts
    assert ((rows.upper_95 == 0) == (pd.DatetimeIndex(rows.date).day_of_week == 6)).all()
    assert shop.ratio(result, "dairy0") == pytest.approx(1, abs=0.1)
