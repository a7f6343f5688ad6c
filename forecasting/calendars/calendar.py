"""The calendar as columns of a regression. It is built once a run and shared by every series."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Dates, Floats, Ints, Mask
from ..frequency import Frequency
from ..settings.calendar import Period, Region
from .clocks import Clocks, daily_clocks, day_of_year
from .cycles import by_period, cycles, days_of
from .events import ANY_EVE, ANY_HOLIDAY, events, labels, occasions, on, painted
from .occasions import occasions_of
from .terms import Kind, Term


@dataclass(frozen=True)
class Calendar:
    """One region's calendar, over the past and the horizon. A week or month holds the mean of its days."""

    frequency: Frequency
    terms: tuple[Term, ...]  # of the cycles, then of the events
    dates: Dates
    cycles: Floats  # dates by terms
    events: csr_array  # likewise; nearly all are 0
    occasion: np.ndarray  # what the day has in common with its like in other years, or ""
    label: np.ndarray  # what to call the day: its own name, or that of the occasion it is near
    feast: np.ndarray  # the name of the feast in the weeks around it, or ""
    is_holiday: Mask
    is_eve: Mask  # of a holiday
    near_occasion: Mask  # on or next to a holiday or another named day
    shut_by_custom: Mask
    day_of_year: Ints  # of a period's middle
    clocks: Clocks

    def cut(self, start: int) -> "Calendar":
        if not start:
            return self
        by_date = (field.name for field in fields(self) if field.name not in ("frequency", "terms", "clocks"))
        return replace(self, clocks=self.clocks.cut(start), **{name: getattr(self, name)[start:] for name in by_date})

    @cached_property
    def has_occasion(self) -> Mask:
        return self.occasion != ""

    @cached_property
    def has_label(self) -> Mask:
        return self.label != ""

    @cached_property
    def has_feast(self) -> Mask:
        return self.feast != ""

    @cached_property
    def year_earlier(self) -> Ints:
        """For each day, the position of its date in the year before; negative before the first."""
        months = self.dates.astype("datetime64[M]")
        return ((months - 12).astype("datetime64[D]") + (self.dates - months) - self.dates[0]).astype(int)

    @cached_property
    def exposure(self) -> Floats:
        """Each period's length against the usual one: February sells less than January."""
        first, last = self.frequency.spans(self.dates)
        return ((last - first).astype(int) + 1) / self.frequency.days

    def share_of(self, periods: Iterable[Period]) -> Floats:
        """How much of each date's span the periods cover."""
        periods = list(periods)
        if not periods:
            return np.zeros(len(self.dates))
        days = days_of(self.frequency, self.dates)
        covered = np.zeros(len(days), dtype=bool)
        for period in periods:
            covered |= (days >= np.datetime64(period.start)) & (days <= np.datetime64(period.end or period.start))
        return by_period(covered.astype(float), self.frequency, self.dates)


def build_calendars(regions: Iterable[Region], frequency: Frequency, dates: Dates) -> dict[Region, Calendar]:
    """A calendar for each region, all with the same terms, so that what stores learn can be pooled."""
    days = days_of(frequency, dates)
    first, last = frequency.spans(dates)
    period = np.searchsorted(first, days, side="right") - 1
    years = range(days[0].item().year - 1, days[-1].item().year + 2)
    shared = dict(cycles(frequency, dates))
    marked = {region: dict(events(days, occasions_of(region, years))) for region in regions}
    terms = sorted({term for own in marked.values() for term in own}, key=lambda t: (t.kind.name, t.name, t.size))
    is_named = np.array([term.kind in (Kind.NAMED_DAY, Kind.NEAR_DAY) for term in terms])
    calendars = {}
    for region, own in marked.items():
        found = occasions_of(region, years)
        matrix = by_period(np.array([own.get(term, on(days)) for term in terms], dtype=float).T, frequency, dates)
        calendars[region] = Calendar(
            frequency,
            (*shared, *terms),
            dates,
            cycles=np.column_stack(list(shared.values())),
            events=csr_array(matrix),
            occasion=occasions(days, found, period),
            label=labels(days, found, period),
            feast=painted(days, period, [found.feast_spans]),
            is_holiday=matrix[:, terms.index(ANY_HOLIDAY)] > 0,
            is_eve=matrix[:, terms.index(ANY_EVE)] > 0,
            near_occasion=matrix @ is_named > 0,
            shut_by_custom=by_period(on(days, found.shut_by_custom).astype(float), frequency, dates) == 1,
            day_of_year=day_of_year(first + (last - first) // 2),
            clocks=Clocks(tuple(daily_clocks(days, found)) if frequency.unit == "day" else ()),
        )
    return calendars
