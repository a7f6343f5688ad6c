"""The replay in `backtest`."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from forecasting.backtest.design import Scope, design_backtest
from forecasting.backtest.replay import replay_orders
from forecasting.backtest.replay_policies import Policies
from forecasting.settings.loading import settings_from
from forecasting.sources.frames.reading import chain_from_frames
from tests.support.commands import shelfcast
from tests.support.runs import ask
from tests.support.stockroom import on, ordered, steady_sales, stock_of
from tests.support.today import TODAY

TERMS = {"lead_days": 2, "order_weekdays": "mon, thu", "shortage_cost": 1.0, "holding_cost": 0.1}
DAYS = 14


def replayed(sales, terms=TERMS, periods=DAYS, articles=True):
    settings = settings_from({"articles": articles, "horizon": 4})
    chain = chain_from_frames(sales, None, settings, terms=pd.DataFrame([terms]))
    rows = replay_orders(design_backtest(chain, settings, Scope(1)), chain, settings, periods).rows
    return pd.DataFrame([row for row in rows if row["store"] is None]).set_index("policy")


def noisy_sales(seed=0):
    sales = pd.concat(steady_sales(["milk", "cream", "kefir"], store) for store in ("north", "south"))
    return sales.assign(quantity=np.random.default_rng(seed).poisson(8, len(sales)))


@pytest.fixture
def orders_of(monkeypatch):
    placed, order = {}, Policies.order

    def watched(self, day, *rest):
        placed[day] = order(self, day, *rest)
        return placed[day]

    def play(sales):
        placed.clear()
        replayed(sales)
        return dict(placed)

    monkeypatch.setattr(Policies, "order", watched)
    return play


@pytest.mark.slow
def test_changing_any_sale_from_an_orders_morning_on_leaves_that_order_as_it_was(orders_of):
    sales = noisy_sales()
    before = orders_of(sales)
    assert list(before) == [0, 3, 7, 10]
    for morning in (0, 3):
        later = sales.date >= on(morning - DAYS)
        after = orders_of(sales.assign(quantity=np.where(later, 3 * noisy_sales(1).quantity, sales.quantity)))
        for day, quantities in before.items():
            assert (after[day] == quantities).all() == (day <= morning)


@pytest.mark.slow
def test_the_replay_orders_what_a_run_would_have(orders_of):
    sales = noisy_sales()
    past = sales[sales.date < on(-DAYS)]
    opening = (2 * past[past.date >= on(-DAYS - 28)].groupby(["store", "article"]).quantity.mean()).round()
    run = ordered(past, opening.rename("on_hand").reset_index(), [TERMS]).orders
    assert orders_of(sales)[0][0].tolist() == run.quantity.tolist()


def test_steady_sales_give_the_figures_worked_out_by_hand():
    """Deliveries of 30 and 40 close their days at 20, 10, 0 and 30, 20, 10, 0. Twelve days are scored."""
    figures = replayed(steady_sales(["milk"]))
    held = 30 + 60 + 30 + 50
    expected = {"demand": 120, "demand_met": 1, "lost_sales": 0, "service_level": 1, "waste": 0, "understated": 0}
    for policy in ("shelfcast", "simple rule"):
        assert figures.loc[policy, list(expected)].to_dict() == expected
        assert figures.loc[policy, ["stock_held", "cost"]].tolist() == pytest.approx([held / 12, 0.1 * held])


def test_lost_sales_and_waste_are_counted():
    """Two days' life: each delivery of one pack of 25 sells 20, and a day or two are left empty."""
    terms = {"lead_days": 2, "order_weekdays": "mon, thu", "shelf_life_days": 2, "pack": 25}
    ours = replayed(steady_sales(["milk"]), terms, articles=False).loc["shelfcast"]
    assert ours[["demand", "lost_sales", "waste", "service_level"]].tolist() == [120, 40, 15, 0]
    assert np.isnan(ours.cost)


def test_weekly_sales_are_played_by_the_day():
    sales = steady_sales(["milk"], days=7 * 40, daily=70.0).iloc[::7]
    ours = replayed(sales, {"lead_days": 7, "review_days": 7}, periods=4).loc["shelfcast"]
    assert ours[["demand", "demand_met", "stock_held"]].tolist() == pytest.approx([210, 1, 30])


@pytest.fixture
def config(tmp_path):
    sales = noisy_sales().assign(date=lambda rows: rows.date + (pd.Timestamp(TODAY) - on(0)))
    empty = (sales.article == "milk") & (sales.date > pd.Timestamp(TODAY - timedelta(days=DAYS)))
    sales.assign(quantity=sales.quantity * ~empty, in_stock=~empty).to_csv(tmp_path / "sales.csv", index=False)
    stock_of({"milk": 1}, "north").to_csv(tmp_path / "stock.csv", index=False)
    config = tmp_path / "shelfcast.toml"
    config.write_text(
        'articles = true\n[source]\nurl = "sales.csv"\n[stock]\nurl = "stock.csv"\n[terms]\n'
        + "\n".join(f"{term} = {value!r}" for term, value in TERMS.items())
    )
    return config


@pytest.mark.slow
def test_the_command_prints_and_stores_it(tmp_path, config):
    done = shelfcast("backtest", "--config", config, "--origins", 1, "--replay", DAYS, "--workers", 1)
    assert done.returncode == 0, done.stderr
    assert all(words in done.stdout for words in ("Demand met", "simple rule", "Cost", "understate"))
    stored = "SELECT store, count(*), max(understated) FROM backtest_orders GROUP BY 1 ORDER BY 1"
    rows = ask(tmp_path / "results", stored, "archive.duckdb")
    assert [row[:2] for row in rows] == [("north", 2), ("south", 2), (None, 2)]
    assert rows[-1][2] == pytest.approx(1 / 3, abs=0.07)


@pytest.mark.slow
def test_a_replay_that_fails_costs_no_scores(tmp_path, config, monkeypatch):
    def out_of_memory(*_):
        raise MemoryError("no room")

    monkeypatch.setattr(Policies, "order", out_of_memory)
    done = shelfcast("backtest", "--config", config, "--origins", 1, "--replay", DAYS, "--workers", 1)
    assert done.returncode == 0, done.stderr
    assert "failed (MemoryError: no room)" in " ".join(done.stdout.split())
    counts = "SELECT (SELECT count(*) FROM backtests), (SELECT count(*) FROM backtest_orders)"
    assert ask(tmp_path / "results", counts, "archive.duckdb") == [(1, 0)]
