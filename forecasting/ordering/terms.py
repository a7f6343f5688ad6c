"""Supply terms: for each term, the most specific row that gives it wins."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints, Mask
from ..errors import InputError
from ..sources.chain import Note
from .by_row import ByRow
from .term_values import TERMS, read_term

Key = tuple[str | None, str | None, str | None]  # store, group, article; None stands for all
_KEYS = ("store", "product_group", "article")
_USUAL_LEAD = 1
_KEEPS_FOR_EVER = 366  # days; paths are not drawn further, and stock that lies so long has its own alert


@dataclass(frozen=True)
class Terms(ByRow):
    lead: Ints
    review: Ints  # the least days between two orders
    weekdays: Mask  # articles by weekdays; none marked means any day
    by_cost: Mask  # the costs set the quantity, not the service level
    service_level: Floats
    shortage_cost: Floats  # NaN where not given, like the next two
    holding_cost: Floats
    waste_cost: Floats
    pack: Floats
    minimum: Floats
    max_stock: Floats  # infinite where not given, like the next
    life: Floats
    supplier: np.ndarray

    @property
    def longest_life(self) -> int:
        """Of the goods that expire."""
        return int(self.life[np.isfinite(self.life)].max(initial=0))

    @property
    def reach(self) -> Ints:
        """The days from an order until the delivery after it, usually."""
        order_days = self.weekdays.sum(axis=1)
        return self.lead + np.maximum(self.review, np.ceil(7 / np.where(order_days, order_days, 7)).astype(int))


@dataclass(frozen=True)
class Defaults:
    review: int
    service_level: float


def resolve_terms(
    table: pd.DataFrame | None, keys: Sequence[Key], defaults: Callable[[str], Defaults]
) -> tuple[Terms, Mask, list[Note]]:
    """The terms of one store's articles, which of them are sound, and what to tell the user. `defaults` by group."""
    rows: dict[Key, list[dict[str, Any]]] = defaultdict(list)
    if table is not None:
        table = table[table["store"].isna() | (table["store"] == keys[0][0])]
        for values in table.to_numpy(dtype=object, na_value=None).tolist():
            row = dict(zip(table.columns, values, strict=True))
            rows[row["store"], row["product_group"], row["article"]].append(row)
    notes: list[Note] = []
    settled: dict[tuple, tuple[bool, tuple]] = {}
    found = []
    for key in keys:
        case = usual, matching = defaults(str(key[1])), tuple(pair for pair in _wider_keys(key) if pair[1] in rows)
        if case not in settled:
            try:
                given = _most_specific([(rank, row) for rank, wider in matching for row in rows[wider]], notes)
                settled[case] = True, _with_defaults(given, usual, notes)
            except InputError as error:
                notes.append(Note("bad_terms", f"{error} Until then, what they apply to gets no order."))
                settled[case] = False, _with_defaults({}, usual, [])
        found.append(settled[case])
    *numbers, supplier = zip(*(values for _, values in found), strict=True)
    terms = Terms(*map(np.array, numbers), np.array(supplier, dtype=object))  # type: ignore[call-arg]
    return terms, np.array([sound for sound, _ in found]), list(dict.fromkeys(notes))


def _wider_keys(key: Key) -> Iterator[tuple[int, Key]]:
    """By rank, the highest first: an article before a group, and within each, one store before all."""
    store, group, article = key
    levels = [(4, group, article), (4, None, article)] if article is not None else []
    for rank, *names in (*levels, (2, group, None), (0, None, None)):
        yield rank + 1, (store, names[0], names[1])
        yield rank, (None, names[0], names[1])


def _most_specific(rows: list[tuple[int, dict[str, Any]]], notes: list[Note]) -> dict[str, tuple[int, Any]]:
    given: dict[str, tuple[int, Any]] = {}
    for term in TERMS:
        giving = [(rank, row) for rank, row in rows if row.get(term) not in (None, "")]
        if not giving:
            continue
        top = max(rank for rank, _ in giving)
        best = [row for rank, row in giving if rank == top]
        values = [read_term(term, row[term], _whose(row), notes) for row in best]
        for row, value in zip(best, values, strict=True):
            if value != values[0]:
                raise InputError(
                    f"Two rows of the terms for {_whose(row)} contradict each other: {term} is {_shown(best[0][term])} "
                    f"in one and {_shown(row[term])} in the other. Keep one of them."
                )
        given[term] = top, values[0]
    return given


def _with_defaults(given: dict[str, tuple[int, Any]], defaults: Defaults, notes: list[Note]) -> tuple:
    """In the order of `Terms`. Of two terms that answer the same question, the more specific one wins too."""

    def rank(term: str) -> int:
        return given[term][0] if term in given else -1

    def value(term: str, default: Any = math.nan) -> Any:
        return given[term][1] if term in given else default

    def assumed(term: str, default: Any, missing: str) -> Any:
        if term not in given:
            message = f"Where the terms give no {missing}, orders take {term} as {default:g}."
            notes.append(Note("assumed_terms", f"{message} One row of terms can set it for the whole chain."))
        return value(term, default)

    if rank("order_weekdays") > rank("review_days"):
        review = 1
    else:
        review = assumed("review_days", defaults.review, "review_days or order_weekdays")
    weekdays = value("order_weekdays", ()) if rank("order_weekdays") >= rank("review_days") else ()
    costs = rank("shortage_cost"), rank("holding_cost")
    by_cost = min(costs) >= 0 and max(costs) > rank("service_level")
    if not by_cost:
        assumed("service_level", defaults.service_level, "service_level, nor both shortage_cost and holding_cost")
    life = value("shelf_life_days", math.inf)
    return (
        assumed("lead_days", _USUAL_LEAD, "lead_days"),
        review,
        [day in weekdays for day in range(7)],
        by_cost,
        value("service_level", defaults.service_level),
        value("shortage_cost"),
        value("holding_cost"),
        value("waste_cost", value("shortage_cost")),
        value("pack", 1.0),
        value("minimum", 0.0),
        value("max_stock", math.inf),
        float(life) if life < _KEEPS_FOR_EVER else math.inf,
        value("supplier", None),
    )


def _whose(row: dict[str, Any]) -> str:
    names = [f"{key.removeprefix('product_')} {row[key]}" for key in _KEYS if row[key] is not None]
    return ", ".join(names) or "the whole chain"


def _shown(value: Any) -> str:
    return repr(value) if isinstance(value, str) else f"{value:g}"
