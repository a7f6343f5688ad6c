"""A replay's figures as a table for a terminal."""

from ..backtest.replay import Replayed
from ..formats import NOTHING, amount, percent
from .classical.sheet import Findings, Sheet, Table

_SHARES = {"demand_met": "Demand met", "service_level": "Service"}
_AMOUNTS = {"lost_sales": "Lost sales", "stock_held": "Stock held", "waste": "Waste", "cost": "Cost"}


def with_replay(sheet: Sheet, replayed: Replayed) -> Sheet:
    played = {"Orders, replayed": _findings(replayed)} if replayed.rows or replayed.notes else {}
    return Sheet(sheet.title, sheet.steps | played)


def _findings(replayed: Replayed) -> Findings:
    whole, told = [row for row in replayed.rows if row["store"] is None], [note.message for note in replayed.notes]
    if not whole:
        return Findings(omissions=told)
    first, several = whole[0], len({row["variant"] for row in whole}) > 1
    amounts = {name: heading for name, heading in _AMOUNTS.items() if amount(first[name]) != NOTHING}
    table = Table(
        [*["Model"] * several, "Policy", *(f">{heading}" for heading in (*_SHARES.values(), *amounts.values()))],
        [
            [
                *[row["variant"]] * several,
                row["policy"],
                *(NOTHING if row[name] is None else f"{row[name]:.1%}" for name in _SHARES),
                *(amount(row[name]) for name in amounts),
            ]
            for row in whole
        ],
    )
    key = (
        f"{first['articles']:,} series, {first['start_date']} to {first['end_date']}. The simple rule orders up to a "
        "recent mean plus a normal safety stock. Service: how often nothing ran out between two deliveries. Stock "
        "held: at the close of an average day."
    )
    seen = f" That was seen in {percent(first['understated'])} of the days." if first["understated"] >= 0.005 else ""
    caveat = f"Recorded sales stand for demand, and understate it where a shelf was really empty.{seen}"
    costless = [] if "cost" in amounts else ["For the cost, give every article a shortage_cost and a holding_cost."]
    return Findings([key], [table], omissions=[caveat, *costless, *told])
