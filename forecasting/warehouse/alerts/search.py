"""Looking through every series for each kind of finding."""

from duckdb import DuckDBPyConnection

from ..occasions import NEARBY
from ..queries import query, run_query
from ..timeframe import Timeframe
from .changes import recent_changes
from .finding import KINDS, Finding

_QUERIES = ("find_gaps", "find_unusual_days", "find_peaks", "find_doubts")
# In periods: how long an incident is news, how far ahead a peak is, and how long a series that stopped selling is.
_WINDOWS = {"day": (7, 14, 42), "week": (2, 6, 13), "month": (1, 3, 6)}


def find_all(connection: DuckDBPyConnection, timeframe: Timeframe) -> list[Finding]:
    recent, ahead, quiet = _WINDOWS[timeframe.unit]
    parameters = {
        "as_of": timeframe.as_of,
        "since": timeframe.shifted(-recent),
        "until": timeframe.shifted(ahead),
        "quiet_since": timeframe.shifted(-quiet),
        "periods": timeframe.periods,
        "nearby": NEARBY,
    }
    changes = list(recent_changes(connection, timeframe))
    others = [
        Finding(*row)
        for name in _QUERIES
        for row in run_query(connection, query(f"insights/{name}"), parameters).fetchall()
    ]
    changed = {(change.store, change.product_group): change for change in changes}
    return changes + [other for other in others if not _follows(other, changed.get((other.store, other.product_group)))]


def _follows(finding: Finding, change: Finding | None) -> bool:
    """After a change, days look unusual and earlier forecasts look poor. That is the same news again."""
    if change is None:
        return False
    if KINDS[finding.case] == "unusual_day":
        return finding.case == ("high_day" if change.observed > change.usual else "low_day")
    return finding.case == "poor_record"
