"""The newest replay of orders, set beside the simple rule's."""

from dataclasses import dataclass

from ...formats import amount, counted, dated, percent
from ...names import titled
from ..snapshot import Snapshot


def _share(value: float) -> str:
    return f"{value:.1%}"


_MEASURES = {
    "demand_met": ("Demand met", _share),
    "lost_sales": ("Sales lost to an empty shelf", amount),
    "stock_held": ("Stock on an average evening", amount),
    "waste": ("Thrown away", amount),
    "cost": ("What all that cost", amount),
}


@dataclass(frozen=True)
class Replay:
    opening: str
    rows: list[tuple[str, str, str]]  # the measure, with Shelfcast's orders, with the simple rule's
    caveat: str


def read_replay(snapshot: Snapshot) -> Replay | None:
    """Of all the stores played. Where settings were compared, of the first."""
    found = snapshot.rows("FROM backtest_orders")
    if not found:
        return None
    by_policy = {row["policy"]: row for row in found if row["store"] is None and row["variant"] == found[0]["variant"]}
    first, *others = {row["store"] for row in found} - {None}
    where = counted(1 + len(others), "store") if others else titled("Store", first)
    ours, simple = by_policy["shelfcast"], by_policy["simple rule"]
    rows = [
        (label, words(ours[name]), words(simple[name]))
        for name, (label, words) in _MEASURES.items()
        if ours[name] is not None and simple[name] is not None
    ]
    opening = (
        f"In {where}, the days from {dated(ours['start_date'])} to {dated(ours['end_date'])} were played twice: with "
        "Shelfcast's orders, and with a simple rule, a recent mean plus safety stock. No order knew any later sale."
    )
    caveat = "Recorded sales stand for demand, and understate it on days when the shelf was really empty"
    known = f": {percent(ours['understated'])} of all." if (ours["understated"] or 0) >= 0.005 else "."
    return Replay(opening, rows, caveat + known)
