"""A column as it is judged: its header, and what a sample of its cells shows."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from ...arrays import Floats, Mask
from .headers import is_known, means, mentions

_NEARLY_ALL = 0.9  # of the cells; the rest may be sums, titles or slips
_PRICE_SPREAD = 1.5  # an article's prices stay within this factor; the sums for two or more of it do not
_ENOUGH_CELLS = 5  # fewer agree by chance


def nearly_all(cells: Mask | list[bool]) -> bool:
    return len(cells) > 0 and bool(np.mean(cells) >= _NEARLY_ALL)


def examples(cells: Iterable[object]) -> str:
    distinct = [text for text in dict.fromkeys(" ".join(str(cell).split())[:30] for cell in cells) if text]
    return " | ".join(distinct[:3] + ["..."] * (len(distinct) > 3))


@dataclass(frozen=True, eq=False)
class Contents:
    """A column of serial numbers holds both dates and numbers."""

    empty: bool
    dates: bool
    numbers: bool
    switches: bool
    filled: float  # the share of the rows
    variety: float  # distinct values for each filled cell
    cells: tuple[str, ...]  # of the same rows in every column of the table
    days: tuple[frozenset[date], ...]  # what each of them may mean, in a column of dates

    @property
    def text(self) -> bool:
        return not (self.empty or self.dates or self.numbers)

    def match(self, pattern: str) -> bool:
        return nearly_all([bool(re.match(pattern, cell)) for cell in self.cells if cell])

    @cached_property
    def amounts(self) -> Floats:
        """Roughly read, as evidence: NaN where a cell is no number."""
        return np.array([_amount(cell) if self.numbers else np.nan for cell in self.cells])

    @property
    def values(self) -> Floats:
        return self.amounts[~np.isnan(self.amounts)]

    @property
    def whole(self) -> bool:
        return nearly_all(self.values % 1 == 0)

    @property
    def binary(self) -> bool:
        return self.numbers and set(self.values) <= {0, 1}

    @property
    def in_cents(self) -> bool:
        return self.match(".*[$€£¥₽₴₸₹₺₩]") or (not self.whole and _are_cents(self.values))


@dataclass(frozen=True)
class Heading:
    place: int
    name: str  # `column 3` where the header is blank
    blank: bool
    holds: Contents

    @property
    def unknown(self) -> bool:
        """`Data` is a date in some languages, but not above numbers."""
        misnamed = self.holds.numbers and not self.holds.dates and means(self.name, "date")
        return not self.holds.empty and (misnamed or not is_known(self.name))

    @property
    def is_identifier(self) -> bool:
        """Barcodes, receipt numbers and their like are written in digits, but count nothing."""
        holds, values = self.holds, self.holds.values
        if not holds.numbers or not holds.match(r"\d+$"):
            return False
        named = mentions(self.name, "code order barcode sku")
        if holds.match(r"0\d|\d{11}") or (named and holds.match(r"\d{4}")):
            return True
        if len(set(values)) < _ENOUGH_CELLS:
            return False
        numbered = nearly_all(np.diff(values) >= 0) or nearly_all(np.diff(values) <= 0)
        close = np.ptp(values) < values.min() / 10
        return bool((numbered and (named or (close and values.min() >= 1000))) or (close and values.min() >= 10**6))

    def is_price_of(self, article: "Heading") -> bool:
        """Whether each article has its own amount, whatever the row."""
        return self.holds.in_cents and _is_price(self.holds.amounts, article)

    def counts_units_of(self, money: "Heading", table: list["Heading"]) -> bool:
        """Whether the money is this column times a price: one in a column of its own, or one for each article."""
        counts = np.where(self.holds.amounts > 0, self.holds.amounts, np.nan)
        each = money.holds.amounts / counts
        known = ~np.isnan(each)
        if not self.holds.whole or len(set(counts[known])) < 3 or known.sum() < _ENOUGH_CELLS:
            return False
        others = [other for other in table if other not in (self, money)]
        prices = [other for other in others if other.holds.in_cents or mentions(other.name, "price")]
        if any(nearly_all(np.isclose(each, price.holds.amounts, rtol=1e-3)[known]) for price in prices):
            return not mentions(self.name, "price")
        names = [other for other in others if other.holds.text and not _is_price(money.holds.amounts, other)]
        return _are_cents(each[known]) and any(_is_price(each, other) for other in names)


def _is_price(amounts: Floats, article: Heading) -> bool:
    by_article = defaultdict(list)
    for name, amount in zip(article.holds.cells, amounts, strict=True):
        if name and amount > 0:
            by_article[name].append(amount)
    repeated = [own for own in by_article.values() if len(own) > 1]
    steady = [max(own) < _PRICE_SPREAD * min(own) for own in repeated for _ in own]
    return len({own[0] for own in repeated}) > 1 and len(steady) >= _ENOUGH_CELLS and nearly_all(steady)


def _are_cents(values: Floats) -> bool:
    return nearly_all(np.abs(values * 100 - np.round(values * 100)) < 1e-4)


def _amount(cell: str) -> float:
    digits = re.sub(r"[^\d.,]", "", cell).strip(".,")
    found = re.fullmatch(r"(\d*)\.(\d+)|([\d.,]*?)(?:[.,](\d\d?))?", digits) if digits else None
    if not found:
        return np.nan
    whole, fraction = (found[1], found[2]) if found[2] else (re.sub(r"\D", "", found[3]), found[4])
    return float(f"{whole or 0}.{fraction or 0}")
