"""How often a store's and the chain's real daily sales lie in the bands of their charts."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from panels import DAY, Panel, bakery, grocery, restaurant
from printing import print_table

from forecasting.report.snapshot import open_snapshot
from forecasting.report.web.details import chain_timeline, store_timelines

SHELFCAST = Path(sys.executable).with_name("shelfcast")
HORIZON, STEP = 28, 42


def days_after(panel: Panel, origin: pd.Timestamp, folder: Path) -> Iterator[pd.DataFrame]:
    """The charts' coming days with what then sold, and with the sum of the series' own bounds."""
    sales, out = folder / "sales.parquet", folder / f"{panel.name} {origin.date()}"
    panel.sales.to_parquet(sales)
    flags = ["--as-of", origin.date(), "--horizon", HORIZON, "--country", panel.country, "--workers", 1, "--direct"]
    subprocess.run([SHELFCAST, "run", sales, "--out", out, *map(str, flags)], check=True, capture_output=True)
    with open_snapshot(out) as snapshot:
        series = snapshot.sql("FROM forecasts").df().merge(panel.sales)
        charts = {
            (store,): chart for store, chart in zip(panel.stores, store_timelines(snapshot, panel.stores), strict=True)
        }
        charts[*panel.stores] = chain_timeline(snapshot, panel.stores)
    for stores, chart in charts.items():
        added = series[series.store.isin(stores)].groupby("date")[["quantity", "lower_80", "upper_80"]].sum()
        days = (
            pd.DataFrame(chart).merge(added, on="date", suffixes=("", "_added")).query("forecast > 0 and quantity > 0")
        )
        yield pd.DataFrame(
            {
                "panel": panel.name,
                "level": "store" if len(stores) == 1 else "chain",
                "80% band": days.quantity.between(days.lower_80, days.upper_80),
                "95% band": days.quantity.between(days.lower_95, days.upper_95),
                "80% bounds added up": days.quantity.between(days.lower_80_added, days.upper_80_added),
            }
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one origin in place of four")
    origins, chain = 1 if parser.parse_args().quick else 4, bakery()
    with tempfile.TemporaryDirectory(prefix="shelfcast-bands-") as folder:
        days = pd.concat(
            part
            for panel in (chain.of_stores(chain.stores[::4]), restaurant(), grocery(6, 6))
            for back in range(origins)
            for part in days_after(panel, panel.rows.date.max() - (HORIZON + back * STEP) * DAY, Path(folder))
        )
    by_level = days.groupby(["panel", "level"])
    print_table("How often the bands held.", by_level.mean().assign(days=by_level.size()).reset_index(), digits=2)


if __name__ == "__main__":
    main()
