"""Shelfcast's accuracy beside AutoARIMA, AutoETS, Prophet and Chronos-2 on real sales: see docs/benchmarks.md."""

import argparse
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from chronos_peer import MODEL, chronos_forecasts
from panels import DAY, KEY, Panel, bakery, grocery, restaurant
from peers import Peers
from printing import print_table
from weekly import MONTHS_AHEAD, WEEKS_AHEAD, score_months, score_weeks

from forecasting.task import QUANTILES

HORIZON = 28
OURS = "Shelfcast"
WITH_CHRONOS, CHRONOS = "Shelfcast with Chronos-2", "Chronos-2"
RIVALS = ("AutoARIMA", "AutoETS", "Prophet", "SeasonalNaive")


def trials(quick: bool) -> list[tuple[Panel, pd.DatetimeIndex]]:
    """Each panel with its origins. AutoARIMA's seconds a series are what keeps them few."""
    chain = bakery()
    full = [
        (chain.of_stores(chain.stores[::11]), 4, 90),
        (restaurant(), 4, 90),
        (grocery(stores=4, categories=6), 3, 60),
        (grocery(stores=20, categories=16).pooled(), 3, 60),
    ]
    chosen = []
    for panel, count, step in full:
        origins = pd.date_range(end=panel.rows.date.max() - HORIZON * DAY, periods=count, freq=step * DAY)
        chosen.append((panel.of_stores(panel.stores[:1]), origins[-1:]) if quick else (panel, origins))
    return chosen


def forecasts_by(method: str, panel: Panel, origins: pd.DatetimeIndex, peers: Peers) -> pd.DataFrame:
    if method == CHRONOS:
        return chronos_forecasts(panel, origins, HORIZON)
    if method in RIVALS:
        return peers.forecasts(method, panel, origins, HORIZON)
    settings = {"holdout": 0, "pretrained": MODEL if method == WITH_CHRONOS else None}  # a holdout moves no forecast
    return pd.concat(panel.known_at(day, HORIZON).forecast(HORIZON, **settings).assign(origin=day) for day in origins)


def score_series(panel: Panel, origin: pd.Timestamp, forecasts: pd.DataFrame) -> pd.DataFrame:
    """One row a series. Errors are scaled by those of 'same day last week' between its first sale and the origin."""
    past = panel.rows[panel.rows.date <= origin].pivot(index="date", columns=KEY, values="quantity")
    naive_errors = past.where(past.gt(0).cummax()).diff(7)
    dates = pd.date_range(origin + DAY, periods=HORIZON)

    def by_day(rows: pd.DataFrame, column: str) -> pd.DataFrame:
        wide = rows.astype({"date": "datetime64[ns]"}).pivot(index="date", columns=KEY, values=column)
        wide = wide.reindex(index=dates, columns=past.columns)
        if wide.isna().any(axis=None):
            raise SystemExit(f"{panel.name}: some {column} is missing after {origin:%Y-%m-%d}")
        return wide

    sold = by_day(panel.rows, "quantity")
    error = by_day(forecasts, "forecast") - sold
    over = {name: sold - by_day(forecasts, name) for name in QUANTILES}
    pinball = sum(np.maximum(q * over[name], (q - 1) * over[name]) for name, q in QUANTILES.items()) / len(QUANTILES)
    held = {level: (over[f"lower_{level}"] >= 0) & (over[f"upper_{level}"] <= 0) for level in (80, 95)}
    return pd.DataFrame(
        {
            "RMSSE": np.sqrt((error**2).mean() / (naive_errors**2).mean()),
            "pinball": pinball.mean() / naive_errors.abs().mean(),
            **{f"{level}% bounds held": inside.mean() for level, inside in held.items()},
            "missed": error.abs().sum(),
            "excess": error.sum(),
            "sold": sold.sum(),
        }
    )


def score_method(method: str, panel: Panel, origins: pd.DatetimeIndex, peers: Peers) -> dict[str, str | float]:
    print(f"{panel.name}, {method}", file=sys.stderr)
    made = forecasts_by(method, panel, origins, peers)
    scores = [score_series(panel, origin, made[made.origin == origin]) for origin in origins]
    mean = pd.concat(scores).mean(skipna=False)
    missed, excess, sold = (mean.pop(name) for name in ("missed", "excess", "sold"))
    return {"panel": panel.name, "method": method, **mean, "WAPE": missed / sold, "bias": excess / sold}


def ratios(scores: pd.DataFrame, measure: str) -> pd.DataFrame:
    wide = scores.pivot(index="panel", columns="method", values=measure)
    theirs = wide.filter([*RIVALS, CHRONOS])
    theirs = theirs.assign(**{"best peer": theirs.min(axis=1)})
    table = theirs.rdiv(wide[OURS], axis=0)
    table.loc["geometric mean"] = np.exp(np.log(table).mean())
    return table.reset_index()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one store and one origin of each panel")
    parser.add_argument("--peers", type=Path, metavar="VENV", help="an environment that already has the peers")
    parser.add_argument("--pretrained", action="store_true", help="add Chronos-2, alone and as a member")
    parser.add_argument("--no-rivals", action="store_true", help="leave out the other peers, which take minutes")
    args = parser.parse_args()
    methods = [OURS, *[WITH_CHRONOS, CHRONOS] * args.pretrained, *RIVALS * (not args.no_rivals)]

    warnings.simplefilter("ignore", UserWarning)  # the notes on the data
    peers, chosen = Peers(Path()) if args.no_rivals else Peers.at(args.peers), trials(args.quick)
    scores = pd.DataFrame(
        score_method(method, panel, origins, peers) for panel, origins in chosen for method in methods
    )
    sizes = "; ".join(f"{panel.name}: {panel.series_count} series × {len(origins)}" for panel, origins in chosen)
    versions = "" if args.no_rivals else f" {peers.versions()}."
    print_table(f"{HORIZON} days ahead. Series × origins: {sizes}.{versions}", scores)
    for measure in ("RMSSE", "pinball") if len(methods) > 1 else ():
        print_table(f"{measure} of {OURS} over the peer's; below 1, {OURS} is better.", ratios(scores, measure))
    weekly = [row for panel, _ in chosen for row in score_weeks(panel, 1 if args.quick else 4)]
    print_table(f"Summed to weeks, {WEEKS_AHEAD} ahead.", pd.DataFrame(weekly))
    monthly = [score_months(panel, 1 if args.quick else 8) for panel, _ in chosen[:2]]  # the others have one year
    print_table(f"Summed to months, up to {MONTHS_AHEAD} ahead.", pd.DataFrame(monthly))


if __name__ == "__main__":
    main()
