"""Columns that are not read, though the table would be wrong without them."""

import numpy as np

from ....arrays import Ints
from ....errors import InputError
from ...checks import voids
from ...checks.remarks import some
from ...columns.headers import rank, speaks_of_measure
from ..cells import count_distinct, shown
from ..journal import Journal
from ..request import Request, quoted
from .plan import Plan
from .roles import Heading, listed, naming
from .sum_rows import row_amounts

_FEW_KINDS = 5
_DATES_COMPARED = 1000


def check_unused(plan: Plan, rows: Ints, request: Request, journal: Journal) -> None:
    if not len(rows) or request.main_date is None:
        return
    keys = [plan.roles[role.name] for role in request.roles if role.kind != "number" and role.name in plan.roles]
    _check_lacking_names(plan, rows, keys, request, journal)
    if request.is_sales:
        _check_kinds_of_row(plan, rows, keys, journal)
        _check_voids(plan, rows, journal)
        _check_other_dates(plan, rows, request, journal)
    if request.is_sales and not plan.values and 1 < len(rows) == _distinct(plan, rows, keys):
        journal.doubt("quantity_column", "No column holds a quantity, and no row is like another: each counts as 1.")
    if (store := plan.roles.get("store")) and (role := request.role("store")) and role.column is None:
        for heading in plan.unused:
            if rank(heading.name, "store") is not None and _splits(plan, rows, [store], heading):
                journal.doubt(
                    "store_column",
                    f"{shown(store.name)} is read as the store, and rows with different {shown(heading.name)} are "
                    f"summed under one of its names. To keep them apart, {naming(role, [heading])}.",
                )


def _check_kinds_of_row(plan: Plan, rows: Ints, keys: list[Heading], journal: Journal) -> None:
    """Units and revenue, or sales and voids, may stand in rows of their own."""
    for heading in plan.unused:
        column = plan.sheet.columns[heading.place]
        if not (heading.unknown and heading.holds.text):
            continue
        kinds = sorted(set(column.take(rows).values[: _FEW_KINDS + 1].to_pylist()))
        if len(kinds) > _FEW_KINDS or not _splits(plan, rows, keys, heading):
            continue
        found = f"In {plan.sheet.where}, column {shown(heading.name)} tells apart rows of {some([*map(shown, kinds)])}"
        if sum(map(speaks_of_measure, kinds)) > 1:
            raise InputError(f"{found}, which cannot be summed. Keep one kind with source.filters.")
        journal.doubt("unused_column", f"{found}. All are summed; source.filters can keep only some.")


def _check_other_dates(plan: Plan, rows: Ints, request: Request, journal: Journal) -> None:
    """Beside `Sale date` or `Business day`, a bare `Date` may be that of the booking or of the export."""
    role, date = request.main_date, plan.roles.get("date")
    if role is None or role.column is not None or date is None:
        return
    sample = rows[:: len(rows) // _DATES_COMPARED + 1]
    for heading in plan.unused:
        if not (heading.holds.dates and rank(heading.name, "date") == 1):
            continue
        own, other = (plan.sheet.columns[one.place].texts(sample) for one in (date, heading))
        if any(first[:10] != second[:10] for first, second in zip(own, other, strict=True)):
            journal.doubt(
                "date_column",
                f"{shown(date.name)} is read as the date, not {shown(heading.name)}. "
                f"To choose that, {naming(role, [heading])}.",
            )


def _check_voids(plan: Plan, rows: Ints, journal: Journal) -> None:
    for heading in plan.unused:
        if not (heading.holds.text or voids.is_flag(heading.name)):
            continue
        column = plan.sheet.columns[heading.place]
        # Under `Returns`, a 1 among other numbers is a count and no mark.
        if heading.holds.numbers and column.matches(r"[2-9]|\d\d")[rows].any():
            continue
        marked = rows[column.matches(voids.mark_in(heading.name))[rows]]
        if plan.values and len(marked):
            marked = marked[(np.array(row_amounts(plan, marked)) > 0).any(axis=0)]
        if len(marked):
            where = f"first: {plan.sheet.place(marked[0])}"
            journal.doubt(voids.KIND, voids.counted_as_sales(where, heading.name, column[marked[0]], len(marked)))


def _check_lacking_names(plan: Plan, rows: Ints, keys: list[Heading], request: Request, journal: Journal) -> None:
    """A store or group under an unusual header would be summed over."""
    present = {*plan.roles, plan.across_role} | ({"product_group"} if "article" in plan.roles else set())
    lacking = [r for r in request.roles if r.name in {"store", "product_group"} - present and r.column is None]
    unknown = [h for h in (*plan.unused, *plan.numbers) if h.unknown and not h.holds.dates and not h.holds.switches]
    if not lacking or not unknown:
        return
    suspects = [heading for heading in unknown if _could_name_series(plan, rows, keys, heading)]
    what = " or ".join(role.name.replace("_", " ") for role in lacking)
    if suspects and all(role.setting for role in lacking):
        ways = "; ".join(naming(role, suspects, quoted("")) for role in lacking)
        raise InputError(
            f"{plan.sheet.where} has no column with a usual name for the {what}, but {listed(suspects)} tells its "
            f"rows apart. To read it as such, or to say that there is none, {ways}."
        )
    if texts := suspects or [heading for heading in unknown if heading.holds.text]:
        ways = "; ".join(naming(role, texts) for role in lacking)
        journal.doubt("unused_column", f"Not read: {listed(texts)}. If that is the {what}, {ways}.")


def _could_name_series(plan: Plan, rows: Ints, keys: list[Heading], heading: Heading) -> bool:
    distinct = _distinct(plan, rows, [heading])
    if not _splits(plan, rows, keys, heading):
        return False
    if heading.holds.text:
        return distinct < len(rows) or plan.layout == "dates_across"
    # Numbers name a series only if they do so as a code would: few values, each at most once a date.
    return 2 * distinct <= len(rows) == _distinct(plan, rows, [*keys, heading])


def _splits(plan: Plan, rows: Ints, keys: list[Heading], heading: Heading) -> bool:
    return _distinct(plan, rows, [*keys, heading]) > _distinct(plan, rows, keys)


def _distinct(plan: Plan, rows: Ints, headings: list[Heading]) -> int:
    codes: list[np.ndarray] = [plan.sheet.columns[heading.place].identities()[rows] for heading in headings]
    return count_distinct(codes, len(rows))
