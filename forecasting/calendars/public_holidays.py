"""A region's public holidays, each under one name in all years, so that what it did before is expected again."""

import re
from collections import defaultdict
from datetime import date, timedelta
from difflib import get_close_matches

import holidays
from dateutil.easter import easter

from ..errors import InputError
from ..settings.calendar import Region

Named = dict[str, list[date]]

IN_LIEU = " (observed)"
"""Ends the name of a day off that is given for a holiday on another day."""

_ESTIMATED = re.compile(r" \(estimated\)|, estimated| \(substituted from .*\)")
_IN_LIEU = re.compile(r" \((observed|substitute day|in lieu|additional holiday)\)$|^(Alternative holiday|Day off) for ")
_WEEK = timedelta(7)  # how far a holiday may lie from its day off

_REGIONAL_SHARE = 0.15  # of the regions; a smaller share brings in many days that few stores keep
_MOST_POPULOUS = {
    "AU": "NSW VIC QLD",
    "BR": "SP MG RJ",
    "CA": "ON QC BC AB",
    "CH": "ZH BE VD",
    "DE": "NW BY BW",
    "ES": "AN CT MD VC",
    "GB": "ENG",
    "IN": "UP MH BR WB",
    "IT": "RM MI NA",
    "NZ": "AUK",
    "US": "CA TX FL NY",
}


def public_holidays(region: Region, years: range) -> tuple[str | None, Named]:
    """The country's two-letter code, and the holidays."""
    if region.country is None:
        if region.subdivision is not None:
            raise InputError(f"The subdivision {region.subdivision!r} needs a country. Set country too.")
        return None, {}
    country, subdivision = _codes(region.country, region.subdivision)
    return country, _by_name(country, subdivision, years)


def regional_holidays(country: str, years: range) -> Named:
    """The yearly holidays of its most populous regions, and those that many regions share."""
    regions, national = holidays.country_holidays(country).subdivisions, _by_name(country, None, years)
    kept: dict[str, dict[str, list[date]]] = defaultdict(dict)
    for region in regions:
        for name, dates in _by_name(country, region, years).items():
            if name not in national and not name.endswith(IN_LIEU) and len(dates) >= len(years):
                kept[name][region] = dates
    populous, enough = _MOST_POPULOUS.get(country, "").split(), max(_REGIONAL_SHARE * len(regions), 2)
    return {
        name: next((where[region] for region in populous if region in where), max(where.values(), key=len))
        for name, where in kept.items()
        if len(where) >= enough or where.keys() & populous
    }


def _by_name(country: str, subdivision: str | None, years: range) -> Named:
    # A fixed language keeps the names the same whatever the machine's locale.
    listed = holidays.country_holidays(country, subdiv=subdivision, years=years, language="en_US")
    days = [(day, _ESTIMATED.sub("", name)) for day in sorted(listed) for name in listed.get_list(day)]
    named = defaultdict(list)
    for day, label in days:
        name = _IN_LIEU.sub("", label)
        # Where the holiday itself is not listed it has moved, as many do to a Monday.
        in_lieu = name != label and any(other == name and abs(when - day) <= _WEEK for when, other in days)
        if name != "Sunday":  # some countries list every one
            named[name + IN_LIEU * in_lieu].append(day)
    return _under_latest_names(named)


def _under_latest_names(named: Named) -> Named:
    """A holiday that ends as another begins at the same time of year was renamed, as the Queen's Birthday was."""
    yearly = [name for name, dates in named.items() if dates[0].year < dates[-1].year and not name.endswith(IN_LIEU)]
    result = dict(named)
    for old in yearly:  # the earliest first, so that a name may change twice
        heirs = (new for new in yearly if named[new][0].year == named[old][-1].year + 1)
        if new := next((new for new in heirs if any(_alike(day, named[new][0]) for day in named[old][-2:])), None):
            result[new] = result.pop(old) + result[new]
    return result


def _alike(earlier: date, later: date) -> bool:
    """Whether two days have the same date, the same weekday of about that date, or the same distance from Easter."""
    drift = later - timedelta(365.25) * (later.year - earlier.year) - earlier
    return (
        (later.month, later.day) == (earlier.month, earlier.day)
        or (later.weekday() == earlier.weekday() and abs(drift) < 2 * _WEEK)
        or later - easter(later.year) == earlier - easter(earlier.year)
    )


def _codes(country: str, subdivision: str | None) -> tuple[str, str | None]:
    try:
        known = holidays.country_holidays(country.upper())
    except (NotImplementedError, TypeError):
        raise InputError(
            f"No holidays are known for the country {country!r}. Give its ISO code, such as DE, GB or US."
        ) from None
    if subdivision is None:
        return known.country, None
    names = {name.casefold(): name for name in (*known.subdivisions, *known.subdivisions_aliases)}
    if subdivision.casefold() not in names:
        choices = get_close_matches(subdivision, names.values()) or known.subdivisions
        way_out = f"Use one of {', '.join(choices)}, or leave it out" if choices else "Leave it out"
        raise InputError(f"{known.country} has no subdivision {subdivision!r}. {way_out}.")
    return known.country, names[subdivision.casefold()]
