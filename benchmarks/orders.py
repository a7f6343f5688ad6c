"""Orders replayed on real sales beside a simple rule, and the time that they add to a run."""

import argparse
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import panels
from printing import machine, print_table

import forecasting
from forecasting.backtest import replay, replay_policies
from forecasting.backtest.design import Design, Scope, design_backtest
from forecasting.settings.loading import settings_from
from forecasting.sources.frames.reading import chain_from_frames

LEVELS = (0.8, 0.9, 0.95, 0.98)
COMPARED = (0.9, 0.98)
TERMS = {"lead_days": 2, "order_weekdays": "mon, thu"}
BREAD = {
    "lead_days": 1,
    "review_days": 1,
    "shelf_life_days": 1,
    "shortage_cost": 2,
    "waste_cost": 1,
    "holding_cost": 0.01,
}


@contextmanager
def forecasts_made_once() -> Iterator[None]:
    """Terms change no forecast, so the replays of one chain can share theirs."""
    plans, demands = {}, {}
    plan, forecast = Design.plan, replay_policies.forecast_demand

    def plan_once(design, origin, *rest):
        if origin not in plans:
            plans[origin] = plan(design, origin, *rest)
        return plans[origin]

    def forecast_once(batch):
        key = batch.store.known, *batch.keys
        if key not in demands:
            demands[key] = forecast(batch)
        return demands[key]

    with patch.object(Design, "plan", plan_once), patch.object(replay_policies, "forecast_demand", forecast_once):
        yield


def replayed(sales: pd.DataFrame, terms: dict, given: dict, settings: dict) -> pd.DataFrame:
    """By policy; `fast` is the service level of what sold a unit a day or more."""
    chosen = settings_from(settings | {"articles": "article" in sales})
    frames = {name: frame for name, frame in given.items() if name != "drivers"}
    chain = chain_from_frames(sales, given.get("drivers"), chosen, terms=pd.DataFrame([terms]), **frames)
    with patch.object(replay, "_rows", wraps=replay._rows) as summed:
        rows = replay.replay_orders(design_backtest(chain, chosen, Scope(1)), chain, chosen, every_store=True).rows
    outcome = summed.call_args.args[0]
    fast = outcome.demand[0] >= np.maximum(outcome.days[0], 1)
    service = 1 - outcome.spans_short[:, fast].sum(axis=1) / outcome.spans[:, fast].sum(axis=1)
    return pd.DataFrame([row for row in rows if row["store"] is None]).assign(fast=service).set_index("policy")


def against_the_rule(name: str, sales: pd.DataFrame, given: dict, settings: dict) -> Iterator[dict]:
    """Shelfcast's stock at the rule's share of demand met is interpolated between its own service levels."""
    played = pd.concat({level: replayed(sales, TERMS | {"service_level": level}, given, settings) for level in LEVELS})
    ours, rule = played.xs("shelfcast", level=1), played.xs("simple rule", level=1)
    for level in COMPARED:
        lost, their_lost = -np.log(ours.lost_sales), -np.log(rule.lost_sales[level])
        stock = np.exp(np.interp(their_lost, lost, np.log(ours.stock_held), left=np.log(ours.stock_held.iloc[0])))
        yield {
            "sales": name,
            "series": ours.articles[level],
            "asked": level,
            "service": ours.fast[level],
            "the rule's": rule.fast[level],
            "demand met": ours.demand_met[level],
            "by the rule": rule.demand_met[level],
            "stock at the rule's share, over its stock": stock / rule.stock_held[level],
        }


def added_time(sales: pd.DataFrame, given: dict, settings: dict) -> dict:
    keys = ["store", "article" if "article" in sales else "product_group"]
    stock = (5 * sales.groupby(keys, observed=True).quantity.mean()).round().rename("on_hand").reset_index()
    seconds = []
    for supply in ({}, {}, {"stock": stock, "terms": pd.DataFrame([TERMS])}):  # the first loads the kernels
        start = time.process_time()
        forecasting.forecast(sales, articles="article" in sales, settings=settings, **given, **supply)
        seconds.append(time.process_time() - start)
    return {
        "series": len(stock),
        "without orders": seconds[1],
        "with": seconds[2],
        "added": seconds[2] / seconds[1] - 1,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true")
    for name in ("sales", "prices", "drivers"):
        parser.add_argument(f"--{name}", type=Path, help=f"a Parquet file with the library's columns of {name}")
    parser.add_argument("--country")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    if arguments.sales:
        name, sales = arguments.sales.stem, pd.read_parquet(arguments.sales)
        given = {key: pd.read_parquet(path) for key in ("prices", "drivers") if (path := getattr(arguments, key))}
        settings = {"calendar": {"country": arguments.country}}
    else:
        bakery = panels.bakery()
        bakery = bakery.of_stores(bakery.stores[: 3 if arguments.quick else 12])
        name, sales, given = bakery.name, bakery.sales, {"drivers": bakery.drivers}
        settings = {"calendar": {"country": bakery.country, "subdivision": bakery.subdivision}}
    print(machine(), end="\n\n")
    with forecasts_made_once():
        print_table("Goods that keep", pd.DataFrame(against_the_rule(name, sales, given, settings)))
        if not arguments.sales:
            bread = replayed(sales, BREAD, given, settings)[["demand_met", "lost_sales", "waste", "cost"]]
            print_table("Bread that lasts a day", bread.reset_index())
    print_table("CPU seconds", pd.DataFrame([added_time(sales, given, settings)]), digits=2)


if __name__ == "__main__":
    main()
