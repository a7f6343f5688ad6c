"""Promotions, prices, weather and the like: how each is read, and its columns in the regression."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..analysis.local_means import fading_sums, quantile, runs
from ..arrays import Floats, Ints, Mask
from ..calendars.clocks import Clock
from ..calendars.terms import Kind, Term
from ..frequency import Frequency
from .driver_gaps import RECENT, fill_driver

_BEYOND = 1.5  # times the values that an effect was learnt on: it is not trusted further
_ECHO_DAYS = 7  # the half-life of what a driver leaves behind, and of a campaign's novelty
_NOVELTY = 2.0  # times the other echoes: how much a campaign's first days are expected to differ
_BUSY = 1 / 3  # how far a busy weekday lies above the rest, on the log scale
# An offer is often 0, or is listed only on its own days: in a few sizes, or in spells of some periods.
_OFTEN_OFF, _LISTED_SHARE, _FEW_VALUES, _LEAST_SPELLS, _SPELL_PERIODS = 0.2, 0.6, 10, 3, 2.5
_VARIES_LITTLE = 0.3  # of its mean: a positive driver that spreads less is a price or the like
_FULL_OFFER, _UNIT_DEVIATIONS = 0.9, 3  # the unit is this quantile of an offer, or so many deviations of another driver
_CAMPAIGN = 0.25  # of the driver's unit: a smaller offer or cut starts no campaign
_CAMPAIGN_DAYS = 28  # for how long its start or its end may be felt


@dataclass(frozen=True)
class Driver:
    """How a driver is read. It is the same for the whole chain, so that its effect can be pooled."""

    name: str
    off_is_zero: bool  # a promotion or the like: no value means none
    logged: bool  # a price or the like: it acts by ratios
    unit: float

    @property
    def terms(self) -> tuple[Term, ...]:
        echoes = ("just after", "in the weeks after", "just before", "of other groups", "bent", "on busy days")
        return (
            Term(self.name, Kind.DRIVER),
            *(Term(f"{self.name} {echo}", Kind.DRIVER_ECHO) for echo in echoes),
            Term(f"{self.name} while it is new", Kind.DRIVER_ECHO, _NOVELTY),
        )

    @property
    def default(self) -> str:
        return (
            "0"
            if self.off_is_zero
            else f"usual for the season, or with no season as the mean of its last {RECENT} known values"
        )

    def lacks_plan(self, values: Floats, known: int, plan_goes_on: bool) -> bool:
        """Whether a series has past values of this driver, but not all that its forecast needs.

        `plan_goes_on` says that the store has some value of it after the last sales, however far ahead.
        """
        given = ~np.isnan(values)
        lists_only_offers = self.off_is_zero and not (values[:known] == 0).any()
        return bool(given[:known].any() and not (plan_goes_on if lists_only_offers else given[known:].all()))

    def scaled(self, values: Floats, known: int, period_days: float) -> Floats:
        """The driver with its gaps filled, as a distance from its usual value."""
        if self.off_is_zero:
            return np.where(np.isnan(values), 0, values / self.unit)
        given = np.flatnonzero(values > 0 if self.logged else ~np.isnan(values))
        past = given[given < known]
        if not len(past):
            return np.zeros(len(values))
        points = np.log(values[given]) if self.logged else values[given]
        filled = fill_driver(given, points, len(values), period_days)
        return (filled - quantile(filled[past], 0.5)) / self.unit

    def columns(self, own: Floats, others: Floats, busy: Floats, known: int, frequency: Frequency) -> Floats:
        """One column for each of `terms`. `busy` is how each date's weekday stands to the rest, as a logarithm."""
        low, high = min(own[:known].min(), -1.0), max(own[:known].max(), 1.0)
        own = np.clip(own, _BEYOND * low, _BEYOND * high)
        previous, following = np.concatenate([own[:1], own[:-1]]), np.concatenate([own[1:], own[-1:]])
        half_life = max(_ECHO_DAYS / frequency.days, 1.0)
        lately = fading_sums(previous, np.array([half_life]))[0] * (1 - 0.5 ** (1 / half_life))
        # Twice the offer is not twice the lift, and both heat and cold can keep people at home.
        bent = 4 * (np.sqrt(np.abs(own)) - own) if self.off_is_zero else 2 * own**2  # both reach about 1
        on = self._in_campaign(own)
        novelty = on * own * 0.5 ** (_ages(on) / half_life)
        return np.column_stack([own, previous, lately, following, others, bent, own * busy / _BUSY, novelty])

    def clocks(self, own: Floats, period_days: float) -> Iterator[Clock]:
        """The age of each campaign, and the time since it ended."""
        on, reach = self._in_campaign(own), max(round(_CAMPAIGN_DAYS / period_days), 1)
        for during in (on, ~on) if on.any() else ():
            age = _ages(during)
            counted = np.flatnonzero(during & (age < reach))
            yield Clock("driver", counted, age[counted], 1, reach)

    def _in_campaign(self, own: Floats) -> Mask:
        """While an offer is on, or a price is cut."""
        return own * (self.off_is_zero - self.logged) > _CAMPAIGN


def _ages(during: Mask) -> Ints:
    """How many periods of its spell lie before each one. A spell that was under way at the start counts as old."""
    time = np.arange(len(during))
    return np.maximum(time - 1 - np.maximum.accumulate(np.where(during, -len(during), time)), 0)


def recognise_drivers(samples: Sequence[Mapping[str, Floats]]) -> tuple[Driver, ...]:
    """Decides how to read each driver from its past values, given as groups by dates for each of some stores."""
    names = sorted({name for sample in samples for name in sample})
    return tuple(driver for name in names for driver in _recognise(name, [s[name] for s in samples if name in s]))


def _recognise(name: str, tables: Sequence[Floats]) -> Iterator[Driver]:
    rows = [row for table in tables for row in table if not np.isnan(row).all()]
    given = [row[~np.isnan(row)] for row in rows]
    if not given:
        return
    values = np.concatenate(given)
    # Offers listed alone come in short spells with longer gaps between them.
    spanned = sum(np.ptp(np.flatnonzero(~np.isnan(row))) + 1 for row in rows)
    spells = sum(len(runs(~np.isnan(row))) for row in rows)
    # Discounts take many values, but so does a price that is noted once a week, or weather with a long gap.
    in_spells = spells >= _LEAST_SPELLS * len(rows) and _SPELL_PERIODS * spells <= len(values) < spanned / 2
    listed_alone = len(values) < _LISTED_SHARE * spanned and (in_spells or len(np.unique(values)) <= _FEW_VALUES)
    if (
        values.min() >= 0
        and values.any()
        and ((values == 0).mean() > _OFTEN_OFF or listed_alone or (values == 1).all())
    ):
        yield Driver(name, True, False, float(np.quantile(values[values > 0], _FULL_OFFER)))
        return
    logged = values.min() > 0 and np.median([part.std() / part.mean() for part in given]) < _VARIES_LITTLE
    spread = np.sqrt(np.mean([np.var(np.log(part) if logged else part) for part in given]))
    if spread > 1e-9 * (1 if logged else np.abs(values).max()):
        yield Driver(name, False, bool(logged), _UNIT_DEVIATIONS * float(spread))
