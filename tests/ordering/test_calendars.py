"""Closed days, the day on which a run starts, and other frequencies. An article sells 10 a day."""

from datetime import timedelta

import pandas as pd
import pytest

from tests.support.runs import ask, database, run_here
from tests.support.stockroom import QUICK, TERMS, on, ordered, steady_sales, stock_of
from tests.support.today import TODAY


def only_order(result):
    [row] = result.orders.itertuples()
    return row


def test_nothing_is_delivered_on_a_sunday():
    sales = steady_sales(["milk"], last=3, shut=[6])
    row = only_order(ordered(sales, stock_of({"milk": 25})))
    assert (row.order_date, row.delivery_date, row.next_delivery_date) == (on(4), on(7), on(9))
    assert row.quantity == 15
    assert "closed" in row.reason


def test_the_order_before_a_holiday_lasts_over_it():
    """Nobody orders on Thursday, and the order of next Monday comes on Wednesday."""
    closed = {"calendar": {"closed": [{"start": on(3).date(), "end": on(4).date()}]}}
    terms = [{"lead_days": 2, "order_weekdays": "mon, thu"}]
    row = only_order(ordered(steady_sales(["milk"]), stock_of({"milk": 20}), terms, settings=closed))
    assert (row.delivery_date, row.next_delivery_date, row.quantity) == (on(2), on(9), 50)
    assert "lasts over 2 closed days" in row.reason


def test_a_closure_past_the_horizon_moves_a_late_delivery():
    closed = {"calendar": {"closed": [{"start": on(79).date(), "end": on(81).date()}]}}
    terms = [TERMS | {"lead_days": 80}]
    row = only_order(ordered(steady_sales(["milk"]), stock_of({"milk": 0}), terms, settings=closed))
    assert (row.delivery_date, row.quantity) == (on(82), 10)


@pytest.mark.parametrize(("lead", "review", "on_hand", "quantity"), [(14, 7, 160, 50), (2, 3, 35, 15)])
def test_weekly_sales_are_ordered_in_days_from_the_next_weeks_first(lead, review, on_hand, quantity):
    sales = steady_sales(["milk"], last=-7, days=7 * 40 + 1, daily=70.0).iloc[::7]
    row = only_order(ordered(sales, stock_of({"milk": on_hand}), [{"lead_days": lead, "review_days": review}]))
    assert (row.order_date, row.delivery_date, row.quantity) == (on(0), on(lead), quantity)


def test_monthly_sales():
    months = pd.date_range(end="2025-08-01", periods=30, freq="MS")
    sales = pd.DataFrame({"date": months, "store": "shop", "article": "milk", "quantity": 10 * months.days_in_month})
    row = only_order(ordered(sales, stock_of({"milk": 0}), [{"lead_days": 10, "review_days": 30}]))
    assert (row.order_date, row.delivery_date) == (pd.Timestamp("2025-09-01"), pd.Timestamp("2025-09-11"))
    assert row.quantity == pytest.approx(300, rel=0.04)


def test_groups_are_ordered_where_there_are_no_articles():
    sales = pd.concat([steady_sales(["a"]), steady_sales(["b"], group="fruit", daily=2.5)]).drop(columns="article")
    stock = pd.DataFrame({"store": "shop", "product_group": ["dairy", "fruit"], "on_hand": [35, 0]})
    orders = ordered(sales, stock, [TERMS, {"product_group": "fruit", "pack": 0.5}], articles=False).orders
    assert orders[["product_group", "quantity"]].to_numpy().tolist() == [["dairy", 15], ["fruit", 7.5]]
    assert orders.article.isna().all()


def run_on(tmp_path, shut, last, **settings):
    """Sales until `last` days before today; the stock is dated then."""
    dates = pd.date_range(end=TODAY - timedelta(days=last), periods=90)
    rows = pd.MultiIndex.from_product([dates[~dates.day_of_week.isin(shut)], ["dairy", "fruit"]])
    sales = rows.to_frame(index=False, name=["date", "product_group"]).assign(store="shop", quantity=10)
    (tmp_path / "stock.csv").write_text(f"store,product_group,on_hand,date\nshop,dairy,35,{dates[-1].date()}\n")
    settings |= {"stock": {"url": str(tmp_path / "stock.csv")}, "terms": TERMS, "cover": {"periods": 1}, **QUICK}
    run_here(database(tmp_path / "sales.duckdb", sales), tmp_path / "out", **settings)
    queries = ("DISTINCT start_date, cover FROM cover", "order_date, quantity FROM orders", "kind FROM notes")
    cover, orders, notes = (ask(tmp_path / "out", f"SELECT {query}") for query in queries)
    return cover, orders, {kind for (kind,) in notes} - {"no_stock"}


@pytest.mark.slow
@pytest.mark.parametrize("closed_days", [1, 2])
def test_after_closed_weekdays_cover_and_orders_start_today(tmp_path, closed_days):
    shut = [(TODAY.weekday() - back - 1) % 7 for back in range(closed_days)]
    assert run_on(tmp_path, shut, closed_days + 1) == ([(TODAY, 10)], [(TODAY, 15)], set())


@pytest.mark.slow
def test_after_listed_closed_days_too(tmp_path):
    closed = [{"start": TODAY - timedelta(days=4), "end": TODAY - timedelta(days=1)}]
    assert run_on(tmp_path, [], 5, calendar={"closed": closed}) == ([(TODAY, 10)], [(TODAY, 15)], set())


@pytest.mark.slow
def test_after_an_open_day_without_sales_they_keep_their_date_and_a_note_says_so(tmp_path):
    yesterday = TODAY - timedelta(days=1)
    assert run_on(tmp_path, [], 2) == ([(yesterday, 10)], [(yesterday, 15)], {"late_start"})


@pytest.mark.slow
@pytest.mark.parametrize("stores", [["north"], ["north", "south"]])
def test_a_rerun_after_a_count_orders_anew_and_still_for_today(tmp_path, stores):
    shut, last = [(TODAY.weekday() - 1) % 7], (pd.Timestamp(TODAY) - on(2)).days
    sales = pd.concat(steady_sales(["milk"], store, last=last, shut=shut) for store in stores)
    url, out, stock = database(tmp_path / "sales.duckdb", sales), tmp_path / "out", tmp_path / "stock.csv"
    settings = {"articles": True, "stock": {"url": str(stock)}, "terms": TERMS, **QUICK}
    for on_hand, chosen in ((35, []), (25, ["north"])):
        counts = pd.concat(stock_of({"milk": on_hand}, store) for store in stores)
        counts[["article", "on_hand", *["store"] * (len(stores) > 1)]].to_csv(stock, index=False)
        run_here(url, out, stores=chosen, **settings)
    made = ask(out, "SELECT order_date, quantity FROM orders ORDER BY store")
    assert made == [(TODAY, 25), (TODAY, 15)][: len(stores)]
