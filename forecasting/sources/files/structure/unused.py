"""Columns that are not read, though the table would be wrong without them."""

import numpy as np

from ....arrays import Ints
from ...checks.remarks import some
from ...columns.contents import Heading
from ...columns.headers import rank, speaks_of_measure
from ...columns.questions import Answer, UndecidedError, answers
from ...columns.scoring import could_name_series
from ..cells import count_distinct, shown
from ..journal import Journal
from ..request import Request, Role
from .contents import day_identities
from .plan import Plan
from .roles import listed, naming, offered

_FEW_KINDS = 5
_FULL_GRID = 0.75  # of all pairs of a row's keys and a column's values; stores fill more, and kinds of sale less


def check_unused(plan: Plan, rows: Ints, request: Request, journal: Journal) -> None:
    if not len(rows) or request.main_date is None:
        return
    keys = [plan.roles[role.name] for role in request.roles if role.kind != "number" and role.name in plan.roles]
    if request.is_sales:
        _refuse_mixed_measures(plan, rows, keys)
        _check_other_dates(plan, request, journal)
    _check_lacking_names(plan, rows, keys, request, journal)
    if request.is_sales and not plan.values and 1 < len(rows) == _distinct(plan, rows, keys, by_day=True):
        journal.doubt("quantity_column", "No column holds a quantity, and no row is like another: each counts as 1.")
    if (store := plan.roles.get("store")) and (role := request.role("store")) and role.column is None:
        for heading in plan.unused:
            if rank(heading.name, "store") is not None and _splits(plan, rows, [store], heading):
                journal.doubt(
                    "store_column",
                    f"{shown(store.name)} is read as the store, and rows with different {shown(heading.name)} are "
                    f"summed under one of its names. To keep them apart, {naming(role, [heading.name])}.",
                    answers(role.setting, heading.name),
                )


def _refuse_mixed_measures(plan: Plan, rows: Ints, keys: list[Heading]) -> None:
    """Units and revenue may stand in rows of their own."""
    for heading in (heading for heading in plan.unused if heading.unknown and heading.holds.text):
        kinds = sorted(set(plan.sheet.columns[heading.place].take(rows).values[: _FEW_KINDS + 1].to_pylist()))
        measures = sorted(filter(speaks_of_measure, kinds), key=lambda kind: rank(kind, "quantity") != 0)
        if len(kinds) <= _FEW_KINDS and len(measures) > 1 and _splits(plan, rows, keys, heading):
            raise UndecidedError(
                f"In {plan.sheet.where}, column {shown(heading.name)} tells apart rows of "
                f"{some([*map(shown, kinds)])}, which cannot be summed. To keep one kind, set source.filters.",
                answers("source.filters", *([{"column": heading.name, "keep": [kind]}] for kind in measures)),
            )


def _check_other_dates(plan: Plan, request: Request, journal: Journal) -> None:
    """Beside `Sale date` or `Business day`, a bare `Date` may be that of the booking or of the export."""
    role, date = request.main_date, plan.roles.get("date")
    if role is None or role.column is not None or date is None:
        return
    for heading in plan.unused:
        days = zip(date.holds.days, heading.holds.days, strict=False)
        if rank(heading.name, "date") == 1 and any(own and other and not own & other for own, other in days):
            journal.doubt(
                "date_column",
                f"{shown(date.name)} is read as the date, not {shown(heading.name)}. "
                f"To choose that, {naming(role, [heading.name])}.",
                answers(role.setting, heading.name),
            )


def _check_lacking_names(plan: Plan, rows: Ints, keys: list[Heading], request: Request, journal: Journal) -> None:
    """A store or group under an unusual header would be summed over."""
    present = {*plan.roles, plan.across_role} | ({"product_group"} if "article" in plan.roles else set())
    lacking = [r for r in request.roles if r.name in {"store", "product_group"} - present and r.column is None]
    others = [heading for heading in (*plan.unused, *plan.numbers) if lacking and could_name_series(heading)]
    if not (suspects := [heading for heading in others if _names_series(plan, rows, keys, heading)]):
        return
    suspects.sort(key=lambda heading: (not heading.holds.text, heading.holds.variety))
    what = " or ".join(role.name.replace("_", " ") for role in lacking)
    doubt = f"{plan.sheet.where} has no column with a usual name for the {what}"
    ways = "; ".join(naming(role, offered(suspects, "")) for role in lacking)
    splitting = [heading for heading in suspects if _splits(plan, rows, keys, heading)]
    if request.is_sales and plan.layout == "long" and "product_group" in present:
        # One shop's receipts have many such columns, and its articles are a series each all the same.
        splitting = [heading for heading in splitting if _fills(plan, rows, keys, heading)]
    if splitting and all(role.setting for role in lacking):
        message = (
            f"{doubt}, but {listed(suspects)} tells its rows apart. To read it as such, or to say that there is none"
        )
        raise UndecidedError(f"{message}, {ways}.", _ways(lacking, suspects))
    message = f"{doubt}, and {listed(suspects)} is not read. If that is the {what}, or there is none, {ways}."
    journal.doubt("unused_column", message, _ways(lacking, suspects))


def _ways(lacking: list[Role], suspects: list[Heading]) -> list[Answer]:
    """Each way settles all the lacking roles. A chain has fewer stores than groups, so those come first."""
    settings, names = [role.setting for role in lacking if role.setting], offered(suspects)
    none = dict.fromkeys(settings, "")
    both = [
        dict(zip(settings, pair, strict=True)) for pair in (names[:2], names[1::-1]) if len(settings) == len(pair) == 2
    ]
    return [*both, *(none | {setting: name} for setting in reversed(settings) for name in names), none] if none else []


def _names_series(plan: Plan, rows: Ints, keys: list[Heading], heading: Heading) -> bool:
    distinct = _distinct(plan, rows, [heading])
    if not _splits(plan, rows, keys, heading, by_day=True):
        return False
    if heading.holds.text:
        return distinct < len(rows) or plan.layout == "dates_across"
    # Numbers name a series only if they do so as a code would: few values, each at most once a date.
    return 2 * distinct <= len(rows) == _distinct(plan, rows, [*keys, heading], by_day=True)


def _fills(plan: Plan, rows: Ints, keys: list[Heading], heading: Heading) -> bool:
    """Whether there is one row for each of its values and each date and group, as in a table of daily sums."""
    grid = _distinct(plan, rows, keys) * _distinct(plan, rows, [heading])
    return _FULL_GRID * grid <= len(rows) == _distinct(plan, rows, [*keys, heading])


def _splits(plan: Plan, rows: Ints, keys: list[Heading], heading: Heading, by_day: bool = False) -> bool:
    return _distinct(plan, rows, [*keys, heading], by_day) > _distinct(plan, rows, keys, by_day)


def _distinct(plan: Plan, rows: Ints, headings: list[Heading], by_day: bool = False) -> int:
    def identities(heading: Heading) -> np.ndarray:
        column = plan.sheet.columns[heading.place]
        return day_identities(column) if by_day and heading is plan.roles.get("date") else column.identities()

    return count_distinct([identities(heading)[rows] for heading in headings], len(rows))
