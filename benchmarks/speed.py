"""Time a series on one core, beside the peers, on two years of real daily sales. docs/benchmarks.md has the method."""

import argparse
import os
import warnings
from dataclasses import replace
from pathlib import Path

import pandas as pd
from panels import DAY, Panel, bakery, restaurant
from peers import Peers
from printing import machine, print_table
from stopwatch import time_a_pass
from threadpoolctl import threadpool_limits

DAYS = 730
HORIZON = 40
ROUNDS = 3


def shelfcast_seconds(known: Panel) -> float:
    """Of the whole call: checks, calendar, holdout, description and every result table."""
    with threadpool_limits(1), warnings.catch_warnings(action="ignore"):
        return time_a_pass(lambda rows: replace(known, rows=rows).forecast(HORIZON), known.rows)


def one_round(known: Panel, peers: Peers) -> dict[str, float]:
    return {
        "Shelfcast, with holidays and promotions": shelfcast_seconds(known),
        "AutoETS": peers.seconds("AutoETS", known.plain()),
        "Prophet": peers.seconds("Prophet", known.plain()),
        "Prophet, with holidays and promotions": peers.seconds("Prophet", known),
        "AutoARIMA": peers.seconds("AutoARIMA", known.plain()),
    }


def compare(panel: Panel, peers: Peers, rounds: int) -> None:
    """The methods take turns, since a shared machine's speed drifts from minute to minute."""
    origin = panel.rows.date.max() - HORIZON * DAY
    recent = replace(panel, rows=panel.rows[panel.rows.date > origin - DAYS * DAY])
    known = recent.known_at(origin, HORIZON)

    times = 1000 * pd.DataFrame([one_round(known, peers) for _ in range(rounds)]) / panel.series_count
    ratios = times.div(times.iloc[:, 0], axis=0)
    table = pd.DataFrame(
        {
            "CPU ms a series": times.median(),
            "times Shelfcast's": ratios.median(),
            "lowest round": ratios.min(),
            "highest round": ratios.max(),
        }
    )
    title = f"{panel.name}: {panel.series_count} series of {DAYS} days, {HORIZON} ahead."
    print_table(title, table.reset_index(names="method"), digits=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one round, and two bakery stores in place of eleven")
    parser.add_argument("--peers", type=Path, metavar="VENV", help="an environment that already has the peers")
    args = parser.parse_args()

    peers, chain = Peers.at(args.peers), bakery()
    if hasattr(os, "sched_setaffinity"):  # the peers' processes inherit it
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    panel = chain.of_stores(chain.stores[::3][: 2 if args.quick else None])
    print(f"{peers.versions()}. One core of: {machine()}.\n")
    for one in (panel, restaurant()):
        compare(one, peers, rounds=1 if args.quick else ROUNDS)


if __name__ == "__main__":
    main()
