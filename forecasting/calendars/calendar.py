"""The calendar as columns of a regression. It is built once a run and shared by every series."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from ..arrays import Dates, Floats, Ints, Mask
from ..frequency import Frequency, weekdays
from ..settings.calendar import Period, Region
from .occasions import PEAKS, Occasions, occasions_of
from .terms import Kind, Term

_HARMONICS = {"day": 10, "week": 14, "month": 6}
_YEAR = 365.2425
_PEAK = 1.6

EASTER, CHRISTMAS = 1, 2
ANY_HOLIDAY = Term("a holiday", Kind.ANY_HOLIDAY)
ANY_EVE = Term("the day before a holiday", Kind.ANY_HOLIDAY)


@dataclass(frozen=True)
class Calendar:
    """One region's calendar, over the past and the horizon."""

    frequency: Frequency
    dates: Dates
    terms: tuple[Term, ...]
    columns: Floats  # dates by terms; a week or month holds the mean of its days
    occasion: np.ndarray  # what the day has in common with its like in other years, or ""
    label: np.ndarray  # what to call the day: its own name, or that of the occasion it is near
    is_holiday: Mask
    shut_by_custom: Mask
    near_occasion: Mask  # on or next to a holiday or another named day
    feast: Ints  # EASTER or CHRISTMAS in the weeks around them, else 0

    def cut(self, start: int, stop: int | None = None) -> "Calendar":
        rows = slice(start, stop)
        return replace(
            self,
            dates=self.dates[rows],
            columns=self.columns[rows],
            occasion=self.occasion[rows],
            label=self.label[rows],
            is_holiday=self.is_holiday[rows],
            shut_by_custom=self.shut_by_custom[rows],
            near_occasion=self.near_occasion[rows],
            feast=self.feast[rows],
        )

    @cached_property
    def has_occasion(self) -> Mask:
        return self.occasion != ""

    @cached_property
    def has_label(self) -> Mask:
        return self.label != ""

    @cached_property
    def exposure(self) -> Floats:
        """Each period's length against the usual one: February sells less than January."""
        first, last = self.frequency.spans(self.dates)
        return ((last - first).astype(int) + 1) / self.frequency.days

    def column(self, term: Term) -> Floats:
        return self.columns[:, self.terms.index(term)]

    def share_of(self, periods: Iterable[Period]) -> Floats:
        """How much of each date's span the periods cover."""
        periods = list(periods)
        if not periods:
            return np.zeros(len(self.dates))
        days = days_of(self.frequency, self.dates)
        covered = np.zeros(len(days), dtype=bool)
        for period in periods:
            covered |= (days >= np.datetime64(period.start)) & (days <= np.datetime64(period.end or period.start))
        return _by_period(covered.astype(float), self.frequency, self.dates)


def build_calendars(regions: Iterable[Region], frequency: Frequency, dates: Dates) -> dict[Region, Calendar]:
    """A calendar for each region, all with the same terms, so that what stores learn can be pooled."""
    days = days_of(frequency, dates)
    years = range(days[0].item().year - 1, days[-1].item().year + 2)
    occasions = {region: occasions_of(region, years) for region in regions}
    cycles = dict(_cycles(days, frequency, dates))
    events = {region: dict(_events(days, found)) for region, found in occasions.items()}
    terms = (*cycles, *sorted({term for columns in events.values() for term in columns}, key=_order))
    calendars = {}
    for region, found in occasions.items():
        columns = cycles | {
            term: _by_period(column.astype(float), frequency, dates) for term, column in events[region].items()
        }
        matrix = np.column_stack([columns.get(term, np.zeros(len(dates))) for term in terms])
        occasion, label = _names(days, found, frequency, dates)
        near = matrix @ np.array([term.kind in (Kind.NAMED_DAY, Kind.NEAR_DAY) for term in terms]) > 0
        holiday, feast = columns[ANY_HOLIDAY] > 0, _feasts(columns)
        shut = _by_period(_on(days, found.shut_by_custom).astype(float), frequency, dates) == 1
        calendars[region] = Calendar(frequency, dates, terms, matrix, occasion, label, holiday, shut, near, feast)
    return calendars


def days_of(frequency: Frequency, dates: Dates) -> Dates:
    first, last = frequency.spans(dates)
    return np.arange(first[0], last[-1] + 1)


def _feasts(columns: dict[Term, Floats]) -> Ints:
    easter, christmas = (
        sum(columns[Term(name, Kind.STRETCH)] for name in names) > 0
        for names in (("the run-up to Easter", "the week after Easter"), ("December", "the week after Christmas"))
    )
    return np.where(easter | (columns[Term("Easter Sunday", Kind.NAMED_DAY)] > 0), EASTER, CHRISTMAS * christmas)


def _order(term: Term) -> tuple[str, str]:
    return term.kind.name, term.name


def _by_period(daily: Floats, frequency: Frequency, dates: Dates) -> Floats:
    if len(daily) == len(dates):
        return daily
    first, last = frequency.spans(dates)
    return np.add.reduceat(daily, (first - first[0]).astype(int)) / ((last - first).astype(int) + 1)


def _cycles(days: Dates, frequency: Frequency, dates: Dates) -> Iterator[tuple[Term, Floats]]:
    months = days.astype("datetime64[M]")
    day_of_month = (days - months).astype(int)
    month_length = ((months + 1).astype("datetime64[D]") - months).astype(int)
    daily: dict[Term, np.ndarray] = {}
    if frequency.unit != "week":
        # For months these count the weekdays, since five Saturdays sell more than four.
        daily |= {Term(f"weekday {day}", Kind.WEEKDAY): (weekdays(days) == day) - 1 / 7 for day in range(7)}
    if frequency.unit != "month":
        daily |= _waves("month", Kind.MONTH, day_of_month / month_length, 3)
        daily[Term("the month's first days", Kind.MONTH)] = day_of_month < 3
        daily[Term("the month's last day", Kind.MONTH)] = day_of_month == month_length - 1
    for term, column in daily.items():
        yield term, _by_period(column.astype(float), frequency, dates)
    first, last = frequency.spans(dates)
    middle = (first.astype(int) + last.astype(int)) / 2 / _YEAR
    phase = dates.astype("datetime64[M]").astype(int) / 12 if frequency.unit == "month" else middle
    yield from _waves("year", Kind.YEAR, phase, _HARMONICS[frequency.unit]).items()


def _waves(cycle: str, kind: Kind, phase: Floats, count: int) -> dict[Term, Floats]:
    return {
        Term(f"{cycle} {wave.__name__} {k}", kind, 1 / k): wave(2 * np.pi * k * phase)
        for k in range(1, count + 1)
        for wave in (np.sin, np.cos)
    }


def _on(days: Dates, dates: Sequence[date], offset: int = 0) -> Mask:
    start, marked = days[0].item(), np.zeros(len(days), dtype=bool)
    marked[[at for day in dates if 0 <= (at := (day - start).days + offset) < len(days)]] = True
    return marked


def _events(days: Dates, found: Occasions) -> Iterator[tuple[Term, Mask]]:
    every_holiday = [day for dates in found.holidays.values() for day in dates]
    holiday = _on(days, every_holiday)
    yield ANY_HOLIDAY, holiday
    yield ANY_EVE, _on(days, every_holiday, -1) & ~holiday
    yield Term("the day after a holiday", Kind.ANY_HOLIDAY, 0.5), _on(days, every_holiday, 1) & ~holiday
    for name, dates in found.feasts.items():
        yield Term(name, Kind.NAMED_DAY, _PEAK if name in PEAKS else 1.0), _on(days, dates)
    for name, dates in found.seasons.items():
        yield Term(name, Kind.STRETCH), _on(days, dates)
    for name, dates in _beyond_feasts(found).items():
        is_holiday = name in found.holidays
        yield (
            Term(f"on {name}", Kind.NAMED_DAY, _PEAK if name in PEAKS else 1.0 if name in found.holidays else 0.7),
            _on(days, dates),
        )
        yield Term(f"before {name}", Kind.NEAR_DAY), _on(days, dates, -1)
        if is_holiday:
            yield Term(f"after {name}", Kind.NEAR_DAY), _on(days, dates, 1)
            yield Term(f"two days before {name}", Kind.NEAR_DAY, 0.5), _on(days, dates, -2)
            yield Term(f"ahead of {name}", Kind.STRETCH, 0.5), _on(days, dates, -2) | _on(days, dates, -3)


def _beyond_feasts(found: Occasions) -> dict[str, list[date]]:
    """The holidays and observances that need terms of their own; a day off in lieu counts only as a holiday."""
    feasts = {day for dates in found.feasts.values() for day in dates}
    return {
        name: dates
        for name, dates in (found.observances | found.holidays).items()
        if not feasts.issuperset(dates) and "observed" not in name
    }


def _names(days: Dates, found: Occasions, frequency: Frequency, dates: Dates) -> tuple[np.ndarray, np.ndarray]:
    """Each date's occasion and its label. Later layers win."""
    singles = found.observances | found.holidays
    layers: list[dict] = [
        found.seasons,
        {f"the day after {name}": _shifted(when, 1) for name, when in found.holidays.items()},
        {f"the day before {name}": _shifted(when, -1) for name, when in singles.items()},
    ]
    own: list[dict] = [found.observances, found.feasts, found.holidays]
    first, _ = frequency.spans(dates)

    def painted(layers: list[dict]) -> np.ndarray:
        names = np.full(len(dates), "", dtype=object)
        for name, when in (item for layer in layers for item in layer.items()):
            names[np.searchsorted(first, days[_on(days, when)], side="right") - 1] = name
        return names

    occasion, beside = painted(own), painted(layers[1:])
    # Shops shut on Whit Sunday and on bridge days, but on the same eve in another year only if the weekday is the same.
    for day in np.flatnonzero((occasion == "") & (beside != "")):
        occasion[day] = f"{beside[day]}, weekday {weekdays(dates[day])}"
    return occasion, painted(layers + own)


def _shifted(dates: Sequence[date], offset: int) -> list[date]:
    return [day + timedelta(offset) for day in dates]
