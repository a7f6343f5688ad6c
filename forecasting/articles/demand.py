"""What the sales of a group's articles say of demand, and what their group's pattern expects of each period."""

from dataclasses import dataclass

import numpy as np

from ..analysis.compiled import kernel
from ..arrays import Dates, Floats, Mask
from ..calendars.calendar import Calendar
from ..cleaning.marks import Marks
from ..effects.pattern import Pattern
from ..frequency import Frequency
from ..panel.store import Store
from .sales import ArticleSales
from .timescales import TIMESCALES, Timescales

# The group's other marks are left to its articles, which know better whether they were out of stock or delisted.
_NO_TRADE = ("closed", "missing", "not_on_sale", "off_season")
_HALF_TRUSTED = {"day": 1, "week": 12, "month": 3}  # a group of so many articles; waves smear the sharp weeks too
_BULK = 3.0  # times the article's large sales; lower would catch more bulk purchases, and real peaks with them
_LEAST_SALES = 5  # periods with a sale before one of them can be called bulk
_PRICE_CUT = 0.97  # of the article's mean price: below it, a large sale has a reason
_LEAST_SHELF = 0.2  # of a period; with less, its sales tell too little


@dataclass(frozen=True)
class Demand:
    """Matrices are articles by past periods."""

    given: ArticleSales
    frequency: Frequency
    dates: Dates  # over the past and the periods ahead
    labels: np.ndarray  # what the calendar calls each of them, or ""
    pattern: Floats  # the group's, over the same; 0 where it does not trade
    shared_drivers: dict[str, Floats]  # the group's, scaled, over the same
    sales: Floats  # without returns and bulk purchases; 0 where `shelf` is
    shelf: Floats  # the share of the period in which the article could be bought, as far as the source says
    counted: Mask  # by article: all its sales are whole numbers

    @property
    def known(self) -> int:
        return self.given.known

    @property
    def scales(self) -> Timescales:
        return TIMESCALES[self.frequency.unit]


def clean(
    given: ArticleSales, store: Store, marks: Marks, pattern: Pattern | None, drivers: dict[str, Floats]
) -> Demand:
    calendar, past = store.calendar, slice(given.start, store.known)
    no_trade = np.concatenate([np.isin(marks.mark.astype(str), _NO_TRADE), marks.no_sales_ahead])
    factor = (_group_factor(given, calendar, pattern) * ~no_trade)[given.start :].astype(np.float32)
    shelf = time_on_shelf(given, factor[: given.known])
    sales = np.fmax(given.sales, 0) * (shelf > 0)
    counted = (sales == np.rint(sales)).all(axis=1)
    _trim_bulk(sales, factor[: given.known], _explained(given) | calendar.has_occasion[past])
    shared = {name: values[given.start :] for name, values in drivers.items()}
    dates, labels = calendar.dates[given.start :], calendar.label[given.start :]
    return Demand(given, calendar.frequency, dates, labels, factor, shared, sales, shelf, counted)


def trust_in_group(given: ArticleSales, frequency: Frequency) -> float:
    """A group of few articles takes their launches and empty shelves for its season, and for changes of its level."""
    count = int((given.sales > 0).any(axis=1).sum())
    return count / (count + _HALF_TRUSTED[frequency.unit])


def _group_factor(given: ArticleSales, calendar: Calendar, pattern: Pattern | None) -> Floats:
    """What is not trusted of the group's season is left to the articles' own, which is pooled over the chain."""
    if pattern is None:
        return calendar.exposure
    season = pattern.factors["season"] / calendar.exposure
    return pattern.product / season ** (1 - trust_in_group(given, calendar.frequency))


def time_on_shelf(given: ArticleSales, pattern: Floats) -> Floats:
    """The share of each period in which an article could be bought, from its first sale on."""
    listed = ~np.isnan(given.sales) & np.logical_or.accumulate(given.sales > 0, axis=1) & (pattern > 0)
    if given.in_stock is None:
        return listed.astype(np.float32)
    shelf, sales = listed * given.in_stock * (given.in_stock >= _LEAST_SHELF), np.fmax(given.sales, 0)
    usual = (sales * (shelf > 0)).sum(axis=1) / np.maximum((shelf * pattern).sum(axis=1), 1e-9)
    # A period that sold out after selling more than usual still shows that demand was at least as high.
    return np.where(listed & (shelf == 0) & (sales > np.outer(usual, pattern)), np.float32(1), shelf)


def _explained(given: ArticleSales) -> Mask:
    """Where a promotion or a low price is reason enough for large sales."""
    explained = np.zeros(given.sales.shape, dtype=bool)
    if given.prices is not None:
        past = given.prices[:, : given.known]
        explained |= past < _PRICE_CUT * past.mean(axis=1, keepdims=True)
    for values in given.drivers.values():
        past = np.nan_to_num(values[:, : given.known])
        explained |= past != np.median(past, axis=1, keepdims=True)
    return explained


@kernel
def _trim_bulk(sales: Floats, pattern: Floats, explained: Mask) -> None:
    """Gives a lone sale far above the article's other large ones their usual size, in place."""
    count, known = sales.shape
    largest = np.empty(2 + known // 150)  # so that a few bulk purchases do not hide each other
    for i in range(count):
        largest[:], total, sold = 0.0, 0.0, 0
        for t in range(known):
            if sales[i, t] > 0:
                size = sales[i, t] / pattern[t]
                total, sold = total + size, sold + 1
                for k in range(len(largest)):
                    if size <= largest[-1]:
                        break
                    if size > largest[k]:
                        largest[k], size = size, largest[k]
        if sold < _LEAST_SALES:
            continue
        rank = 1 + sold // 150
        limit, usual = _BULK * largest[rank], (total - largest[:rank].sum()) / (sold - rank)
        for t in range(known):
            if sales[i, t] > limit * pattern[t] and not explained[i, t]:
                beside = max(sales[i, t - 1] if t else 0, sales[i, t + 1] if t + 1 < known else 0)
                if sales[i, t] > _BULK * beside:
                    sales[i, t] = usual * pattern[t]
