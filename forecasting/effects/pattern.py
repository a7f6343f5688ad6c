"""From one series' sales to the factors that weekday, season, events and drivers multiply them by."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis.windows import YEARLY_FROM_DAYS
from ..arrays import Floats, Mask
from ..calendars.calendar import Calendar
from ..calendars.terms import Part
from ..cleaning.episodes import one_off_episodes
from ..cleaning.rough_week import rough_week
from ..cleaning.shifts import one_off_shifts
from ..frequency import weekdays
from ..panel.store import Store
from .columns import Columns
from .design import PARTS, Design
from .pooling import Belief, Evidence
from .regression import Regression, regress
from .sharp import Search
from .yearly import BROAD_FROM_DAYS, unlearnable_waves

_LEAST_DAYS = 3
_EFFECT_VARIES = 0.27  # no two holidays or promotions are alike: the spread of an effect, as a share of it
_OWN_SHARE = 0.2  # likewise between series: the larger an effect, the more they differ in it
_LARGEST_EFFECT = np.log(50)


@dataclass(frozen=True)
class SeriesFit:
    """What a series says on its own."""

    columns: Columns
    usable: Mask
    scale: Floats  # what each period of the past was divided by
    exposure: Floats
    regression: Regression

    @property
    def evidence(self) -> Evidence:
        return self.regression.evidence


@dataclass(frozen=True)
class Pattern:
    factors: dict[Part, Floats]  # over the past and the horizon
    doubt: Floats  # over the horizon: the variance of the logarithm of their product
    level: Floats  # over the past, in hindsight

    @cached_property
    def product(self) -> Floats:
        return np.prod(list(self.factors.values()), axis=0)


def fit_series(store: Store, group: str, usable: Mask, design: Design) -> SeriesFit:
    """The series must have a usable sale."""
    calendar, known = store.calendar, store.known
    frequency = calendar.frequency
    exposure = calendar.exposure
    sales = np.where(usable, np.maximum(store.sales[group], 0), 0.0) / exposure[:known]
    scale = float(sales[usable].mean())
    sales = np.round(sales / scale, 9)  # the same numbers whatever the unit, so that no tie breaks differently
    weekday = weekdays(calendar.dates[:known])
    week = rough_week(sales, usable, weekday) if frequency.unit == "day" else np.ones(7)
    own_columns = design.own_columns(store, group, week)
    columns = Columns(calendar.cycles, calendar.events, own_columns)

    planned = np.abs(own_columns[:known, design.planned[len(calendar.terms) :]]).sum(axis=1) > 0.5
    special = planned | calendar.has_label[:known]
    adjusted = sales / week[weekday]
    ordinary = usable & ~one_off_episodes(adjusted, usable, planned, calendar)
    if usable.sum() < _LEAST_DAYS or not sales[ordinary].any():
        ordinary = usable
    history_days = float((known - np.argmax(usable)) * frequency.days)
    everyday = ordinary & ~planned & ~calendar.has_feast[:known]
    shifts = one_off_shifts(adjusted, everyday, frequency.days) if history_days >= BROAD_FROM_DAYS else np.ones(known)
    left_out = unlearnable_waves(adjusted / shifts, everyday, history_days, frequency.days, design)
    variance = np.where(left_out, 0, design.variance)
    edges = calendar.day_of_year if history_days >= YEARLY_FROM_DAYS and frequency.unit != "month" else None
    clocks = (calendar.clocks, design.own_clocks(store, own_columns))
    search = Search(clocks, edges, len(calendar.dates), int(frequency.days))
    regression = regress(sales / shifts, ordinary, columns, variance, week[weekday], special, frequency, search)
    return SeriesFit(columns, usable, scale * shifts, exposure, regression)


def finish(own: SeriesFit, prior: Belief, own_variance: Floats, design: Design, calendar: Calendar) -> Pattern:
    """The series' pattern, given what its relatives say."""
    evidence, known = own.evidence, len(own.usable)
    # The user's event or driver may be this series' alone, so what its relatives leave open is its to settle.
    own_variance = own_variance + (_OWN_SHARE * prior.mean) ** 2 + design.planned * prior.variance
    coefficients, sizes = own.regression.coefficients(Belief(prior.mean, own_variance), design.variance)
    summed = own.columns.times(coefficients[:, np.newaxis] * design.parts).T.copy()
    effects = dict(zip(PARTS, summed, strict=True))  # views of its rows
    for pattern, size in zip(own.regression.patterns, sizes, strict=True):
        if pattern.part in effects:  # a step is left to the level
            effects[pattern.part] += size * pattern.column
    summed.clip(-_LARGEST_EFFECT, _LARGEST_EFFECT, out=summed)

    precision = 1 / (prior.variance + own_variance)
    precision[evidence.terms] += np.maximum(np.diag(evidence.precision), 0)
    # What was fitted counts twice: it adds to the errors ahead as much as it took from the past ones.
    variance = (2 - np.minimum(1 / precision / design.variance, 1)) / precision
    counted = ~design.yearly | (calendar.frequency.unit != "day")
    doubt = own.columns.variance(counted * variance, known)
    doubt += _EFFECT_VARIES**2 * (effects["event"][known:] ** 2 + effects["driver"][known:] ** 2)

    level = own.regression.linearised.level(summed[:, :known].sum(axis=0))
    factors = dict(zip(PARTS, np.exp(summed), strict=True))
    factors["season"] *= own.exposure
    return Pattern(factors, doubt, own.scale * np.exp(level))
