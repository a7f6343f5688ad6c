"""The named days of a region: its public holidays, and the days that move trade without being holidays."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from difflib import get_close_matches
from functools import cache

import holidays
from dateutil.easter import EASTER_ORTHODOX, EASTER_WESTERN, easter
from dateutil.relativedelta import SU, TH, relativedelta

from ..errors import InputError
from ..settings.calendar import Region

# The days that move trade most, in the shops that they move at all.
PEAKS = {"22 December", "23 December", "Christmas Eve", "Easter Saturday", "Valentine's Day", "Mother's Day"}

_REGIONS_ASKED = 20
_REGIONAL_SHARE = 0.15
_ORTHODOX = {"BG", "BY", "CY", "ET", "GE", "GR", "MD", "ME", "MK", "RO", "RS", "RU", "UA"}
_SHUT_AT_CHRISTMAS = frozenset("AT AU BE CA CH CZ DE DK ES FI FR GB HU IE IT LU NL NO NZ PL PT SK US".split())  # noqa: SIM905
_AROUND_EASTER = {
    -4: "the Wednesday before Easter",
    -3: "Maundy Thursday",
    -2: "Good Friday",
    -1: "Easter Saturday",
    0: "Easter Sunday",
    1: "Easter Monday",
    2: "the Tuesday after Easter",
}
_YEAR_END = {
    **{(12, day): f"{day} December" for day in range(20, 31)},
    (12, 24): "Christmas Eve",
    (12, 25): "Christmas Day",
    (12, 31): "New Year's Eve",
    (1, 1): "New Year's Day",
    (1, 2): "2 January",
}


@dataclass(frozen=True)
class Occasions:
    """Dates by name."""

    holidays: dict[str, list[date]]
    feasts: dict[str, list[date]]  # each day around Easter and the year's end
    observances: dict[str, list[date]]  # single days that are no public holiday
    seasons: dict[str, list[date]]  # stretches of a week or so
    shut_by_custom: list[date]  # nearly every shop is


def occasions_of(region: Region, years: range) -> Occasions:
    country, public = _public_holidays(region, years)
    shut = [date(year, 12, 25) for year in years if country in _SHUT_AT_CHRISTMAS]
    found = Occasions(public, defaultdict(list), defaultdict(list), defaultdict(list), shut)
    for year in years:
        sunday = easter(year, EASTER_ORTHODOX if country in _ORTHODOX else EASTER_WESTERN)
        for offset, name in _AROUND_EASTER.items():
            found.feasts[name].append(sunday + timedelta(offset))
        for (month, day), name in _YEAR_END.items():
            found.feasts[name].append(date(year, month, day))
        for name, when in _observances(country, year, sunday):
            found.observances[name].append(when)
        for name, first, length in _seasons(year, sunday):
            found.seasons[name].extend(first + timedelta(offset) for offset in range(length))
    if country is not None and region.subdivision is None:
        taken = {day for dates in (*public.values(), *found.observances.values()) for day in dates}
        regional = _regional_holidays(country, years).items()
        found.observances.update({name: dates for name, dates in regional if not taken.issuperset(dates)})
    return found


@cache
def _regional_holidays(country: str, years: range) -> dict[str, list[date]]:
    """The holidays of a good part of the country. Each store's sales tell whether it keeps them."""
    regions = holidays.country_holidays(country).subdivisions
    regions = regions[:: len(regions) // _REGIONS_ASKED + 1]
    national = _by_name(_calendar(country, None, years))
    kept, enough = defaultdict(list), max(_REGIONAL_SHARE * len(regions), 2)
    for region in regions:
        for name, dates in _by_name(_calendar(country, region, years)).items():
            kept[name].append(dates)
    return {
        name: max(lists, key=len)
        for name, lists in kept.items()
        if name not in national and sum(len(dates) >= len(years) for dates in lists) >= enough
    }


def _observances(country: str | None, year: int, easter_sunday: date) -> Iterator[tuple[str, date]]:
    yield "Valentine's Day", date(year, 2, 14)
    yield "Halloween", date(year, 10, 31)
    yield "Black Friday", date(year, 11, 1) + relativedelta(weekday=TH(4)) + timedelta(1)
    if country in {"GB", "IE"}:
        yield "Mother's Day", easter_sunday - timedelta(21)
    else:
        yield "Mother's Day", date(year, 5, 1) + relativedelta(weekday=SU(2))
    if country in {"US", "CA", "GB", "IE"}:
        yield "Father's Day", date(year, 6, 1) + relativedelta(weekday=SU(3))
    else:
        yield "Women's Day", date(year, 3, 8)
    if country == "US":
        yield "the Super Bowl", date(year, 2, 1) + relativedelta(weekday=SU(2 if year >= 2022 else 1))


def _seasons(year: int, easter_sunday: date) -> Iterator[tuple[str, date, int]]:
    yield "carnival", easter_sunday - timedelta(52), 6
    yield "the run-up to Easter", easter_sunday - timedelta(13), 13
    yield "the week before Easter", easter_sunday - timedelta(6), 6
    yield "the week after Easter", easter_sunday + timedelta(1), 7
    yield "the run-up to Valentine's Day", date(year, 2, 11), 4
    yield "December", date(year, 12, 1), 24
    yield "the run-up to Christmas", date(year, 12, 10), 15
    yield "the week before Christmas", date(year, 12, 17), 8
    yield "the last days before Christmas", date(year, 12, 21), 4
    yield "the week after Christmas", date(year, 12, 25), 8
    yield "early January", date(year, 1, 2), 6


def _public_holidays(region: Region, years: range) -> tuple[str | None, dict[str, list[date]]]:
    if region.country is None:
        if region.subdivision is not None:
            raise InputError(f"The subdivision {region.subdivision!r} needs a country. Set country too.")
        return None, {}
    calendar = _calendar(region.country, region.subdivision, years)
    return calendar.country, _by_name(calendar)


def _by_name(calendar: holidays.HolidayBase) -> dict[str, list[date]]:
    named = defaultdict(list)
    for day in sorted(calendar):
        for name in calendar.get_list(day):
            if name != "Sunday":  # some countries list every one
                named[name].append(day)
    return named


def _calendar(country: str, subdivision: str | None, years: range) -> holidays.HolidayBase:
    try:
        known = holidays.country_holidays(country.upper())
    except (NotImplementedError, TypeError):
        raise InputError(
            f"No holidays are known for the country {country!r}. Give its ISO code, such as DE, GB or US."
        ) from None
    if subdivision is not None:
        names = {name.casefold(): name for name in (*known.subdivisions, *known.subdivisions_aliases)}
        if subdivision.casefold() not in names:
            choices = get_close_matches(subdivision, names.values()) or known.subdivisions
            way_out = f"Use one of {', '.join(choices)}, or leave it out" if choices else "Leave it out"
            raise InputError(f"{known.country} has no subdivision {subdivision!r}. {way_out}.")
        subdivision = names[subdivision.casefold()]
    # A fixed language keeps the names the same whatever the machine's locale.
    return holidays.country_holidays(known.country, subdiv=subdivision, years=years, language="en_US")
