"""How often cover and the bounds of totals hold on real sales, by the code of `shelfcast backtest`."""

import argparse
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
from panels import KEY, Panel, bakery, grocery, restaurant
from printing import print_table

from forecasting.backtest.design import Scope, design_backtest
from forecasting.frequency import Frequency
from forecasting.groups.total_errors import quantiles_of_totals
from forecasting.pipeline.process import process_batch
from forecasting.settings.loading import settings_from
from forecasting.sources.frames.reading import chain_from_frames
from forecasting.warehouse.scoresheet import open_scoresheet

HORIZON = 28
COVER_DAYS = 7
SERVICE_LEVELS = np.array([0.8, 0.9, 0.95])  # the last is the default
LEVELS = ["series", "store", "group", "chain"]


def at_every_service_level(tables: dict[str, pa.Table]) -> dict[str, pa.Table]:
    """Cover read off the errors of the first week's total, which spares a run for each level."""
    errors = tables["total_errors"].to_pandas().query(f"lead == 0 and periods == {COVER_DAYS}")
    cover = tables["cover"].to_pandas().merge(errors[[*KEY, "errors"]], validate="one_to_one")
    days = np.full(len(cover), COVER_DAYS)
    amounts = quantiles_of_totals(cover.forecast.to_numpy(), np.stack(cover.errors), SERVICE_LEVELS, days, Frequency())
    if not np.allclose(amounts[-1], cover.cover, rtol=1e-4):
        raise SystemExit("The table cover is no longer worked out as it is here.")
    rows = pd.concat(cover.assign(service_level=p, cover=a) for p, a in zip(SERVICE_LEVELS, amounts, strict=True))
    return tables | {"cover": pa.Table.from_pandas(rows, tables["cover"].schema, preserve_index=False)}


def calibration(panel: Panel, origins: int, step: int) -> pd.DataFrame:
    region = {"country": panel.country, "subdivision": panel.subdivision}
    settings = settings_from({"horizon": HORIZON, "calendar": region})
    chain = chain_from_frames(panel.sales, panel.drivers, settings)
    design = design_backtest(chain, settings, Scope(origins, step))
    with open_scoresheet(design) as sheet:
        for origin in design.origins:
            print(f"{panel.name}, from {origin}", file=sys.stderr)
            results = (process_batch(batch, "benchmark") for batch in design.plan(origin, chain, settings).batches())
            sheet.enter(settings.model, origin, map(at_every_service_level, results))
        table = sheet.score().calibration
    return table.assign(panel=f"{panel.name}, {panel.series_count} series × {len(design.origins)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="every fourth origin")
    thinning = 4 if parser.parse_args().quick else 1

    chain = bakery()
    trials = [(chain.of_stores(chain.stores[::4]), 24, 15), (restaurant(), 24, 15), (grocery(6, 6), 12, 15)]
    table = pd.concat(calibration(panel, origins // thinning, step * thinning) for panel, origins, step in trials)
    cover = table.loc[table.subject == "cover", ["panel", "promised", "held", "margin", "cases"]]
    print_table(f"How often {COVER_DAYS} days' cover met demand, and how far it lay above the forecast.", cover)
    for subject, days in (("period totals", 7), ("horizon totals", HORIZON)):
        held = table[table.subject == subject].pivot(index=["panel", "promised"], columns="level", values="held")
        print_table(f"How often the bounds of {days}-day totals held.", held[LEVELS].reset_index(), digits=2)


if __name__ == "__main__":
    main()
