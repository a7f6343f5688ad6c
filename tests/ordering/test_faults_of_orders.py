"""What users of ordering tools report. An article sells 10 a day; an order comes in 2 days and must last 3."""

from dataclasses import dataclass, field

import pandas as pd
import pytest

from tests.support.stockroom import TERMS, on, ordered, steady_sales, stock_of


@dataclass(frozen=True)
class Case:
    on_hand: float
    quantity: float
    reason: str = ""
    terms: dict = field(default_factory=dict)
    due: dict = field(default_factory=dict)  # by day


COSTS = {"shortage_cost": 1, "holding_cost": 0.05}
CASES = {
    "lost sales are not made up": Case(0, 30, "with nothing on order"),
    "stock is sold until the delivery": Case(35, 15),
    "enough stock": Case(100, 0, "no order is needed"),
    "an open order counts": Case(10, 20, "with 20 on order", due={1: 20}),
    "the order has been placed already": Case(0, 0, "with 30 on order", due={2: 30}),
    "an open order helps only from its day on": Case(0, 20, due={4: 100}),
    "an open order comes too late": Case(0, 30, "100 due Sat 20 Sep comes too late", due={5: 100}),
    "an open order is a day late": Case(0, 15, "with 35 on order", due={-1: 35}),
    "an open order is long overdue": Case(0, 30, "100 due Wed 6 Aug is overdue", due={-40: 100}),
    "whole packs": Case(0, 36, "rounded up to 36 for packs of 12", {"pack": 12}),
    "a pack must not overfill the shelf": Case(
        0, 24, "cut to 24 to fit the shelf space", {"pack": 12, "max_stock": 34}
    ),
    "what is left takes shelf space": Case(35, 10, "shelf space of 25", {"max_stock": 25}),
    "a minimum": Case(0, 50, "raised to 50 for the minimum of 50", {"minimum": 50}),
    "a minimum in whole packs": Case(0, 48, "minimum of 40", {"minimum": 40, "pack": 12}),
    "a minimum does not apply to nothing": Case(100, 0, terms={"minimum": 50, "pack": 12}),
    "a minimum does not fit": Case(0, 0, "no room for the minimum", {"minimum": 50, "max_stock": 40}),
    "a pack that pays": Case(0, 36, "rounded up", {"pack": 12, **COSTS}),
    "a pack that does not pay": Case(0, 29, "rounded down to 29", {"pack": 29, **COSTS}),
    "negative stock": Case(-40, 30, "negative stock of -40 is taken as 0"),
    "stock that will expire": Case(100, 30, "80 of the stock will expire", {"shelf_life_days": 3}),
    "an open order that will expire": Case(0, 20, terms={"shelf_life_days": 3}, due={0: 100}),
    "daily bread": Case(50, 10, terms={"shelf_life_days": 1, "lead_days": 0, "review_days": 1}),
    "goods that do not last until the next delivery": Case(0, 20, "shelf life of 2 days", {"shelf_life_days": 2}),
    "a pack that would be thrown away": Case(0, 0, "mostly expire", {"shelf_life_days": 3, "pack": 1000}),
    "a lead time past the horizon": Case(620, 50, terms={"lead_days": 60, "review_days": 7}),
    "nobody orders before Wednesday": Case(45, 25, terms={"order_weekdays": "wed, sat"}),
}


@pytest.fixture(scope="module")
def result():
    terms = [TERMS, *({"article": name, **case.terms} for name, case in CASES.items() if case.terms)]
    due = [("shop", name, on(day), quantity) for name, case in CASES.items() for day, quantity in case.due.items()]
    sales = pd.concat(
        [
            steady_sales([*CASES, "slow mover"]),
            steady_sales(["soap"], group="household"),
            steady_sales(["delisted"], group="household", last=-70, days=51),
            steady_sales(["cheese"], group="counter", daily=2.45),
        ]
    )
    on_hand = {name: case.on_hand for name, case in CASES.items()} | {"delisted": 3, "cheese": 0.3, "slow mover": 1500}
    return ordered(
        sales,
        stock_of(on_hand),
        [*terms, {"article": "cheese", "pack": 0.1, "supplier": "Alp"}, {"article": "delisted", "minimum": 10}],
        pd.DataFrame(due, columns=["store", "article", "date", "quantity"]),
    )


@pytest.fixture(scope="module")
def orders(result):
    return result.orders.set_index("article")


@pytest.mark.parametrize("name", CASES)
def test_the_quantity_and_its_reason(orders, name):
    assert orders.quantity[name] == CASES[name].quantity
    assert CASES[name].reason in orders.reason[name]


def test_a_reason_is_one_sentence_and_names_no_rule_that_changed_nothing(orders):
    assert orders.reason.str.fullmatch(r"[A-Z]((?!\. ).)*\.").all()
    assert ";" not in orders.reason["a minimum does not apply to nothing"]


def test_the_figures_behind_an_order(orders):
    row = orders.loc["an open order counts"]
    assert [row.order_date, row.delivery_date, row.next_delivery_date] == [on(0), on(2), on(5)]
    figures = ["on_hand", "on_order", "stock_at_delivery", "demand", "stockout_chance", "expected_waste"]
    assert row[figures].tolist() == pytest.approx([10, 20, 10, 30, 0, 0], abs=0.1)
    assert orders.stockout_chance["a pack must not overfill the shelf"] == 1
    assert orders.stockout_chance["goods that do not last until the next delivery"] == 1


def test_order_days_set_the_dates(orders):
    row = orders.loc["nobody orders before Wednesday"]
    assert [row.order_date, row.delivery_date, row.next_delivery_date] == [on(2), on(4), on(7)]


def test_kilograms(orders):
    assert (orders.quantity["cheese"], orders.supplier["cheese"]) == (7.4, "Alp")


def test_leftovers_of_a_delisted_article_are_told_of_and_not_reordered(result, orders):
    assert "delisted" not in orders.index
    [message] = result.stock_alerts.query("article == 'delisted'").message
    assert message == "3 in stock, and it is no longer on sale."


@pytest.mark.parametrize(
    ("article", "kind", "date", "quantity"),
    [
        ("lost sales are not made up", "runs_out", on(0), 20),
        ("stock that will expire", "expires", on(2), 80),
        ("slow mover", "overstock", pd.NaT, 600),
        ("an open order is long overdue", "overdue", on(-40), 100),
    ],
)
def test_alerts(result, article, kind, date, quantity):
    [alert] = result.stock_alerts.query("article == @article and kind == @kind").itertuples()
    assert (str(alert.date), alert.quantity) == (str(date), pytest.approx(quantity, rel=0.02))


def test_sound_stock_has_no_alert_and_the_greatest_loss_comes_first(result):
    alerts = result.stock_alerts.query("product_group == 'dairy'")
    assert not {"enough stock", "stock is sold until the delivery", "an open order counts"} & {*alerts.article}
    assert alerts.at_stake.is_monotonic_decreasing
