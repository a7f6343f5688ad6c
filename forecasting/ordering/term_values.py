"""What each term may be."""

import math
import re
from typing import Any

from ..errors import InputError
from ..formats import WEEKDAYS
from ..sources.chain import Note

LONGEST_LEAD, LONGEST_REVIEW = 730, 366
_ABOVE_ZERO = (1e-12, 1e15, "above 0")
_NOT_NEGATIVE = (0, 1e15, "0 or more")
_RANGES = {
    "lead_days": (0, LONGEST_LEAD, f"from 0 to {LONGEST_LEAD}"),
    "review_days": (1, LONGEST_REVIEW, f"from 1 to {LONGEST_REVIEW}"),
    "service_level": (0.01, 0.9999, "above 0 and below 1, such as 0.95, since no stock is always enough"),
    "shortage_cost": _NOT_NEGATIVE,
    "holding_cost": _ABOVE_ZERO,
    "waste_cost": _NOT_NEGATIVE,
    "pack": _ABOVE_ZERO,
    "minimum": _NOT_NEGATIVE,
    "max_stock": _NOT_NEGATIVE,
    "shelf_life_days": (1, 1e15, "1 or more"),
}
TERMS = (*_RANGES, "order_weekdays", "supplier")
_LEAST_PERCENTAGE = 50  # between 1 and this, a service level is more likely a slip than a percentage


def read_term(term: str, value: Any, whose: str, notes: list[Note]) -> Any:
    if term == "supplier":
        return str(value)
    if term == "order_weekdays":
        return _weekdays(str(value), whose)
    number = float(value)
    if term == "service_level" and _LEAST_PERCENTAGE <= number < 100:
        message = f"The terms give a service_level of {number:g}, which is read as {number:g}%."
        notes.append(Note("assumed_terms", f"{message} Write {number / 100:g} to be rid of this note."))
        number = round(number / 100, 9)
    least, most, allowed = _RANGES[term]
    if not least <= number <= most:
        raise InputError(f"The terms for {whose} give a {term} of {number:g}. Make it {allowed}, or leave it blank.")
    if term == "shelf_life_days":
        return math.floor(number)
    return math.ceil(number) if term.endswith("_days") else number


def _weekdays(text: str, whose: str) -> frozenset[int]:
    """Names such as "mon, thu", and ranges such as "mon-fri"."""

    def number(name: str) -> int:
        for day, full in enumerate(WEEKDAYS):
            if len(name) >= 2 and full.lower().startswith(name):
                return day
        raise InputError(
            f"The terms for {whose} give order_weekdays as {text!r}. Name the days in English, as in 'mon, thu'."
        )

    days: set[int] = set()
    for part in re.split(r"(?:[,;/&+.\s]|\band\b)+", re.sub(r"\s*[-–]\s*", "-", text.lower()).strip(",;. ")):
        first, _, last = part.partition("-")
        start = number(first)
        days |= {(start + step) % 7 for step in range((number(last or first) - start) % 7 + 1)}
    return frozenset(days)
