"""Shelfcast's accuracy beside AutoARIMA, AutoETS and Prophet on real sales. docs/benchmarks.md has the method."""

import argparse
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from panels import DAY, KEY, Panel, bakery, grocery, restaurant
from peers import Peers
from printing import print_table
from weekly import WEEKS_AHEAD, score_weeks

from forecasting.task import QUANTILES

HORIZON = 28
OURS = "Shelfcast"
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


def shelfcast(panel: Panel, origins: pd.DatetimeIndex) -> pd.DataFrame:
    return pd.concat(panel.known_at(origin, HORIZON).forecast(HORIZON).assign(origin=origin) for origin in origins)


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
    made = shelfcast(panel, origins) if method == OURS else peers.forecasts(method, panel, origins, HORIZON)
    scores = [score_series(panel, origin, made[made.origin == origin]) for origin in origins]
    mean = pd.concat(scores).mean(skipna=False)
    missed, excess, sold = (mean.pop(name) for name in ("missed", "excess", "sold"))
    return {"panel": panel.name, "method": method, **mean, "WAPE": missed / sold, "bias": excess / sold}


def ratios(scores: pd.DataFrame, measure: str) -> pd.DataFrame:
    wide = scores.pivot(index="panel", columns="method", values=measure)
    theirs = wide[list(RIVALS)].assign(**{"best peer": wide[list(RIVALS)].min(axis=1)})
    table = theirs.rdiv(wide[OURS], axis=0)
    table.loc["geometric mean"] = np.exp(np.log(table).mean())
    return table.reset_index()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one store and one origin of each panel")
    parser.add_argument("--peers", type=Path, metavar="VENV", help="an environment that already has the peers")
    args = parser.parse_args()

    warnings.simplefilter("ignore", UserWarning)  # the notes on the data
    peers, chosen = Peers.at(args.peers), trials(args.quick)
    scores = pd.DataFrame(
        score_method(method, panel, origins, peers) for panel, origins in chosen for method in (OURS, *RIVALS)
    )
    sizes = "; ".join(f"{panel.name}: {panel.series_count} series × {len(origins)}" for panel, origins in chosen)
    print_table(f"{HORIZON} days ahead. Series × origins: {sizes}. {peers.versions()}.", scores)
    for measure in ("RMSSE", "pinball"):
        print_table(f"{measure} of {OURS} over the peer's; below 1, {OURS} is better.", ratios(scores, measure))
    weekly = [row for panel, _ in chosen for row in score_weeks(panel, 1 if args.quick else 4)]
    print_table(f"Summed to weeks, {WEEKS_AHEAD} ahead.", pd.DataFrame(weekly))


if __name__ == "__main__":
    main()
