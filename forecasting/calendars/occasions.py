"""The named days of a region: its public holidays, and the days that move trade without being holidays."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

import numpy as np

from ..arrays import Dates
from ..settings.calendar import Region
from .feasts import black_fridays, feasts_of
from .observances import observances
from .public_holidays import Named, public_holidays, regional_holidays

_SHUT_AT_CHRISTMAS = frozenset("AT AU BE CA CH CZ DE DK ES FI FR GB HU IE IT LU NL NO NZ PL PT SK US".split())  # noqa: SIM905


@dataclass(frozen=True)
class Occasions:
    """Dates by name."""

    holidays: dict[str, Dates]
    observances: dict[str, Dates]  # single days that are no public holiday
    feasts: dict[str, Dates]  # the feasts' own dates
    feast_days: dict[str, Dates]  # each day close to a feast
    seasons: dict[str, Dates]  # stretches of a week or so
    feast_spans: dict[str, Dates]
    shut_by_custom: Dates  # nearly every shop is


@lru_cache(64)
def occasions_of(region: Region, years: range) -> Occasions:
    country, public = public_holidays(region, years)
    fridays = black_fridays(years)
    others = dict(observances(country, years))
    others |= {"Black Friday": fridays, "Cyber Monday": [day + timedelta(3) for day in fridays]}
    if country is not None and region.subdivision is None:  # each store's sales tell whether it keeps them
        taken = {day for dates in (*public.values(), *others.values()) for day in dates}
        regional = regional_holidays(country, years).items()
        others |= {name: dates for name, dates in regional if not taken.issuperset(dates)}
    feasts = [(feast, _array(dates)) for feast, dates in feasts_of(country, public, years)]
    return Occasions(
        _arrays(public),
        _arrays(others),
        {feast.name: dates for feast, dates in feasts},
        {name: dates + offset for feast, dates in feasts for offset, name in feast.days.items()},
        {name: _around(dates, days) for feast, dates in feasts for name, days in feast.stretches.items()},
        {feast.name: _around(dates, feast.span) for feast, dates in feasts},
        _array([date(year, 12, 25) for year in years if country in _SHUT_AT_CHRISTMAS]),
    )


def _around(dates: Dates, offsets: range) -> Dates:
    return np.add.outer(dates, np.array(offsets, dtype=int)).ravel()


def _array(dates: list[date]) -> Dates:
    return np.array(dates, dtype="datetime64[D]")


def _arrays(named: Named) -> dict[str, Dates]:
    return {name: _array(dates) for name, dates in named.items()}
