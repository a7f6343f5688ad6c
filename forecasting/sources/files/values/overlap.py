"""Sales that stand twice: in two files, or in two rows of one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Dates, Floats, Ints, Mask
from ....formats import counted
from ..cells import combined, count_distinct
from ..journal import Journal
from ..request import Request


@dataclass(frozen=True)
class Sales:
    parts: Ints  # which file or sheet each row is from
    series: Ints
    days: Dates
    quantities: Floats


def without_overlap(sales: Sales, wheres: Sequence[str], request: Request, journal: Journal) -> Mask | None:
    """The rows to keep, if not all. What several files say alike counts once; where they differ, the user chooses."""
    days = sales.days.view(np.int64)
    rows = pd.DataFrame({"series": sales.series, "part": sales.parts, "day": days}, copy=False)
    spans = rows.groupby(["series", "part"])["day"].agg(["min", "max"]).reset_index().sort_values(["series", "min"])
    reach = spans.groupby("series")["max"].cummax().groupby(spans["series"]).shift()
    if not (late := spans[spans["min"] <= reach]).size:
        return None
    rows = rows.assign(quantity=sales.quantities)[rows["series"].isin(late["series"])]
    sums = rows.groupby(["series", "day", "part"], as_index=False)["quantity"].sum()
    shared = sums[sums.duplicated(["series", "day"], keep=False)]
    if shared.empty:
        series, part, start = late.iloc[0][["series", "part", "min"]]
        other = spans[(spans["series"] == series) & (spans["max"] >= start) & (spans["part"] != part)]["part"].iloc[0]
        message = f"{wheres[other]} and {wheres[part]} overlap in dates, from {_day(start)}, but no day of a series"
        journal.doubt("overlap", f"{message} is in both. All rows are read.")
        return None
    by_day = shared.groupby(["series", "day"])
    differing = shared[~np.isclose(shared["quantity"], by_day["quantity"].transform("last"), rtol=1e-9)]
    choice = request.format.overlap
    if choice is None and len(differing):
        raise request.undecided(
            f"{_overlap(shared, differing, wheres)}, with different quantities. If they are different stores, give "
            "them a store column.",
            # A later export corrects a few days; another till differs on most.
            *("overlap", *sorted(("add", "last"), reverse=4 * len(differing) < len(shared) or by_day.ngroups < 7)),
            purpose="sum them, or to keep what the last file by name says",
        )
    if choice == "add":
        journal.say("Overlap", f"{_overlap(shared, shared, wheres)}; they are summed")
        return None
    outcome = "The last file by name counts" if len(differing) else "The quantities are the same, and count once"
    journal.doubt("overlap", f"{_overlap(shared, shared, wheres)}. {outcome}.")
    earlier = shared.loc[shared["part"] < by_day["part"].transform("max"), ["series", "day", "part"]]
    keep = np.ones(len(days), bool)
    keep[rows.reset_index().merge(earlier)["index"]] = False
    journal.say("Left out, as a later file has them too", counted(int((~keep).sum()), "row"))
    return keep


def _day(number: int) -> np.datetime64:
    return np.datetime64(int(number), "D")


def _overlap(shared: pd.DataFrame, among: pd.DataFrame, wheres: Sequence[str]) -> str:
    series, day, one = (int(among[key].iloc[0]) for key in ("series", "day", "part"))
    other = shared[(shared["series"] == series) & (shared["day"] == day) & (shared["part"] != one)]["part"].iloc[-1]
    pair = shared[shared["part"].isin([one, other])]
    days = pair[pair.duplicated(["series", "day"])]["day"]
    more = shared["part"].nunique() - 2
    return f"{wheres[one]} and {wheres[other]} overlap from {_day(days.min())} to {_day(days.max())}" + (
        f" (as do {more:,} more)" if more else ""
    )


def report_doubled_rows(sales: Sales, rows: Ints, wheres: Sequence[str], journal: Journal) -> None:
    """Where a file has one row a series and date but for some exact copies, those were pasted twice."""
    count = len(rows)
    keys = combined([sales.parts, sales.series, sales.days.view(np.int64) - sales.days.view(np.int64).min()], count)
    distinct = count_distinct([keys], count)
    if distinct == count or distinct < count / 2:
        return
    order = np.argsort(keys, kind="stable")
    again = np.flatnonzero(np.diff(keys[order]) == 0)
    firsts, copies = order[again], order[again + 1]
    if (sales.quantities[firsts] == sales.quantities[copies]).all():
        at = copies.argmin()
        journal.doubt(
            "doubled_rows",
            f"{wheres[sales.parts[copies[at]]]}, row {rows[copies[at]]}, repeats row {rows[firsts[at]]} "
            f"({counted(len(copies), 'such row')} in all). Both are counted: remove any that is a duplicate.",
        )
