"""Bad stock or terms get a clear note, and cost only the orders that rest on them."""

import numpy as np
import pandas as pd
import pytest

from tests.support.stockroom import TERMS, notes_of, on, ordered, steady_sales, stock_of

STORES = ("sound", "old", "uncounted")
ARTICLES = ["fine", "contradicted", "typo", "95", "95%", "blank", "no row", "twice", "counted long ago"]


@pytest.fixture(scope="module")
def result():
    sales = [steady_sales(ARTICLES, store) for store in STORES] + [steady_sales(["soap"], "sound", "household")]
    on_hand = dict.fromkeys(ARTICLES, 35.0) | {"blank": np.nan, "twice": 20, "never sold": 5}
    stock = pd.concat([stock_of(on_hand, "sound"), stock_of({"twice": 15}, "sound"), stock_of(on_hand, "old")])
    stock = stock[stock.article != "no row"]
    stock["date"] = np.where((stock.store == "old") | (stock.article == "counted long ago"), on(-3), on(-1))
    terms = [
        TERMS,
        {"article": "contradicted", "lead_days": 2},
        {"article": "contradicted", "lead_days": 5},
        {"article": "typo", "pack": -6},
        {"article": "95", "service_level": 95},
        {"article": "95%", "service_level": "95%"},
        {"article": "mlik", "pack": 6},
    ]
    due = pd.DataFrame({"store": ["sound"], "article": "on its way", "date": on(1), "quantity": 5})
    return ordered(pd.concat(sales), stock, terms, due)


def test_only_what_rests_on_sound_input_is_ordered(result):
    quantities = result.orders.set_index(["store", "article"]).quantity.to_dict()
    assert quantities == {("sound", name): 15 for name in ("fine", "95", "95%", "twice")} | {("sound", "no row"): 30}


def test_no_forecast_is_lost(result):
    assert result.article_forecasts.groupby(["store", "article"]).ngroups == 3 * len(ARTICLES) + 1


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("old_stock", "Store old gets no orders: its stock is dated 2025-09-12, older than its sales"),
        ("old_stock", "counted long ago is older than"),
        ("no_stock", "Store uncounted gets no orders: the stock has no rows for it"),
        ("no_stock", "no rows for these groups, so they get no orders: household"),
        ("no_stock", "blank for blank"),
        ("no_stock", "no row for no row"),
        ("doubled_stock", "several rows for twice"),
        ("unknown_article", "never sold"),
        ("unknown_article", "on its way"),
        ("unknown_name", "mlik"),
        ("bad_terms", "article contradicted contradict each other: lead_days is 2 in one and 5 in the other"),
        ("bad_terms", "article typo give a pack of -6. Make it above 0"),
        ("assumed_terms", "service_level of 95, which is read as 95%"),
    ],
)
def test_each_is_told(result, kind, words):
    assert words in notes_of(result, kind)


def test_an_article_without_a_stock_row_says_so(result):
    assert "no row in the stock" in result.orders.set_index("article").reason["no row"]


def test_stock_alone_orders_a_week_and_says_what_was_assumed():
    result = ordered(steady_sales(["milk"]), stock_of({"milk": 15}), terms=None)
    assert result.orders.quantity.tolist() == [65]
    assert all(words in notes_of(result, "assumed_terms") for words in ("lead_days as 1", "review_days as 7", "0.95"))


def test_terms_alone_order_nothing_and_say_why():
    result = ordered(steady_sales(["milk"]), None)
    assert result.orders.empty
    assert "stock" in notes_of(result, "no_stock")


def test_stock_by_article_without_articles_says_how_to_switch_them_on():
    sales = pd.concat([steady_sales(["milk"]), steady_sales(["soap"], group="household")])
    result = ordered(sales, stock_of({"milk": 15, "soap": 3}), articles=False)
    assert result.orders.empty
    assert "articles" in " ".join(result.notes.message)


def test_of_several_counts_the_last_before_the_order_is_taken():
    counts = {"on_hand": [500, 35, 0, 0], "date": [on(-8), on(-1), on(5), on(5)], "article": ["milk"] * 3 + ["cream"]}
    result = ordered(steady_sales(["milk", "cream"]), pd.DataFrame(counts))
    assert result.orders.set_index("article").quantity.to_dict() == {"milk": 15, "cream": 30}
    assert "the stock of cream is dated after" in notes_of(result, "new_stock")


def test_saturdays_stock_is_not_old_after_a_sunday_of_zeros():
    sales = steady_sales(["milk"])
    sales.loc[sales.date.dt.day_of_week == 6, "quantity"] = 0
    assert ordered(sales, stock_of({"milk": 35}).assign(date=on(-2))).orders.quantity.tolist() == [15]


def test_stock_without_a_store_is_not_given_to_every_store():
    sales = pd.concat([steady_sales(["milk"], store) for store in ("north", "south")])
    result = ordered(sales, stock_of({"milk": 35}).drop(columns="store"))
    assert result.orders.empty
    assert "name no store" in notes_of(result, "unknown_store")


def test_a_code_that_two_groups_use_is_told_apart_by_its_group():
    sales = pd.concat([steady_sales(["1"], group=group) for group in ("dairy", "fruit")])
    stock = pd.DataFrame({"store": "shop", "product_group": ["dairy", "fruit"], "article": "1", "on_hand": [35, 0]})
    assert ordered(sales, stock).orders.quantity.tolist() == [15, 30]
    assert ordered(sales, stock.drop(columns="product_group")).orders.empty
