"""Single days that move trade without being holidays, on the date that each country keeps."""

from collections.abc import Callable, Iterator
from datetime import date, timedelta

from dateutil.easter import easter
from dateutil.relativedelta import SU, relativedelta

Rule = Callable[[int], date]
"""From a year to its date."""


def _on(month: int, day: int) -> Rule:
    return lambda year: date(year, month, day)


def _sunday(month: int, nth: int) -> Rule:
    """The last of the month is number −1."""
    return lambda year: date(year, month, 1) + relativedelta(day=1 if nth > 0 else 31, weekday=SU(nth))


def _mothering_sunday(year: int) -> date:
    return easter(year) - timedelta(21)


def _fete_des_meres(year: int) -> date:
    """It gives way to Whit Sunday."""
    day = _sunday(5, -1)(year)
    return day + timedelta(7 * (day == easter(year) + timedelta(49)))


# The countries of each date; "*" stands for all others, and None for no such day.
_RULES: dict[str, dict[str, Rule | None]] = {
    "Valentine's Day": {"*": _on(2, 14)},
    "Halloween": {"*": _on(10, 31)},
    "Women's Day": {"CA GB IE US": None, "*": _on(3, 8)},
    "the Super Bowl": {"US": lambda year: _sunday(2, 2 if year >= 2022 else 1)(year)},
    "Mother's Day": {
        "NO": _sunday(2, 2),
        "GE": _on(3, 3),
        "GB GG IE IM JE NG": _mothering_sunday,
        "AE BH EG IQ JO KW LB LY OM PS QA SA SD SY YE": _on(3, 21),
        "SI": _on(3, 25),
        "AM": _on(4, 7),
        "AD AO CV ES HU LT MZ PT RO ST": _sunday(5, 1),
        "KR": _on(5, 8),
        "GT MX SV": _on(5, 10),
        "PY": _on(5, 15),
        "PL": _on(5, 26),
        "BO": _on(5, 27),
        "NI": _on(5, 30),
        "DO DZ HT MA MU SE TN": _sunday(5, -1),
        "BL CI CM FR GF GP MC MF MG ML MQ NC NE PF PM RE SN WF YT": _fete_des_meres,
        "LU": _sunday(6, 2),
        "TH": _on(8, 12),
        "CR": _on(8, 15),
        "BY": _on(10, 14),
        "MW": _on(10, 15),
        "AR": _sunday(10, 3),
        "RU": _sunday(11, -1),
        "PA": _on(12, 8),
        "ID": _on(12, 22),
        "*": _sunday(5, 2),
    },
    "Father's Day": {
        "ES IT PT": _on(3, 19),
        "AR CA CL CO FR GB IE JP MX NL PE US ZA": _sunday(6, 3),
        "BR": _sunday(8, 2),
        "AU NZ": _sunday(9, 1),
        "EE FI NO SE": _sunday(11, 2),
    },
}


def observances(country: str | None, years: range) -> Iterator[tuple[str, list[date]]]:
    for name, rules in _RULES.items():
        rule = next((rule for countries, rule in rules.items() if country in countries.split()), rules.get("*"))
        if rule is not None:
            yield name, [rule(year) for year in years]
