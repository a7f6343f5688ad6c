"""The newest replay of orders, set beside the simple rule's."""

from dataclasses import dataclass

from ...formats import amount, dated, percent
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
    """Of the whole chain. Where settings were compared, of the first."""
    found = snapshot.rows("FROM backtest_orders WHERE store IS NULL")
    if not found:
        return None
    by_policy = {row["policy"]: row for row in found if row["variant"] == found[0]["variant"]}
    ours, simple = by_policy["shelfcast"], by_policy["simple rule"]
    rows = [
        (label, words(ours[name]), words(simple[name]))
        for name, (label, words) in _MEASURES.items()
        if ours[name] is not None and simple[name] is not None
    ]
    opening = (
        f"The days from {dated(ours['start_date'])} to {dated(ours['end_date'])} were played twice: once with these "
        "orders, and once with a simple rule, a recent mean plus safety stock. No order knew any later sale."
    )
    caveat = "Recorded sales stand for demand, so days on which the shelf was really empty count too little"
    known = f": {percent(ours['understated'])} of all." if (ours["understated"] or 0) >= 0.005 else "."
    return Replay(opening, rows, caveat + known)
