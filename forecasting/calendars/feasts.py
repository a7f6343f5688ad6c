"""The feasts that move trade for weeks. Their days and stretches are counted from the feast, wherever it falls."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.easter import EASTER_ORTHODOX, EASTER_WESTERN, easter
from dateutil.relativedelta import TH, relativedelta

from .public_holidays import IN_LIEU, Named

CHRISTMAS = "Christmas"


@dataclass(frozen=True)
class Feast:
    name: str
    days: dict[int, str]  # by distance from the feast: those that have an effect of their own
    stretches: dict[str, range]  # likewise. They overlap, so that a rush can build up; the last gives the label
    span: range  # in which a rush or a lull is the feast's, and no accident


def _feast(name: str, *longer: tuple[str, range]) -> Feast:
    days = {-1: f"the day before {name}", 0: name, 1: f"the day after {name}"}
    stretches = dict(longer) | {
        f"the run-up to {name}": range(-14, 0),
        f"the week before {name}": range(-7, 0),
        f"the last days before {name}": range(-3, 0),
        f"the week after {name}": range(1, 8),
    }
    first = min(stretch.start for stretch in stretches.values())
    return Feast(name, days | {day - 1: f"day {day} of {name}" for day in (3, 4)}, stretches, range(first, 8))


_EASTER = Feast(
    "Easter",
    {
        -4: "the Wednesday before Easter",
        -3: "Maundy Thursday",
        -2: "Good Friday",
        -1: "Easter Saturday",
        0: "Easter Sunday",
        1: "Easter Monday",
        2: "the Tuesday after Easter",
    },
    {
        "carnival": range(-52, -46),
        "the run-up to Easter": range(-13, 0),
        "the week before Easter": range(-6, 0),
        "the week after Easter": range(1, 8),
    },
    range(-13, 8),
)
_CHRISTMAS = Feast(
    CHRISTMAS,
    {day - 25: f"{day} December" for day in range(20, 31)}
    | {-1: "Christmas Eve", 0: "Christmas Day", 6: "New Year's Eve", 7: "New Year's Day", 8: "2 January"},
    {
        "December": range(-24, 0),
        "the run-up to Christmas": range(-15, 0),
        "the week before Christmas": range(-8, 0),
        "the last days before Christmas": range(-4, 0),
        "the week after Christmas": range(8),
        "early January": range(8, 14),
    },
    range(-24, 8),
)
_VALENTINE = Feast("Valentine's Day", {}, {"the run-up to Valentine's Day": range(-3, 1)}, range(0))
_BLACK_FRIDAY = Feast(
    "Black Friday",
    {},
    {"the week before Black Friday": range(-4, 0), "the run-up to Cyber Monday": range(4)},
    range(-4, 4),
)

# Those of other calendars count where the region has a holiday whose name begins so.
_BY_HOLIDAY = {
    r"(The (second|third) day of )?(Lunar|Chinese|Korean) (New Year(?!'s Eve)|Spring)": _feast(
        "the Lunar New Year", ("the month before the Lunar New Year", range(-24, 0))
    ),
    r"Eid al-Fitr$": _feast("Eid al-Fitr", ("the week before Ramadan", range(-36, -29)), ("Ramadan", range(-29, 0))),
    r"Eid al-Adha$": _feast("Eid al-Adha"),
    r"Diwali|Deepavali|Laxmi Pooja": _feast("Diwali", ("the month before Diwali", range(-24, 0))),
    r"Chuseok": _feast("Chuseok"),
    r"Mid-Autumn Festival": _feast("Mid-Autumn Festival"),
    r"Pesach": _feast("Pesach"),
    r"Rosh Hashanah": _feast("Rosh Hashanah"),
}
_LATER = {"The second": 1, "The third": 2}  # Hong Kong does not list a first day that is a Sunday
_APART = timedelta(60)  # days of one name that lie closer are one feast
_ORTHODOX = {"BG", "BY", "CY", "EG", "ET", "GE", "GR", "MD", "ME", "MK", "RO", "RS", "RU", "UA"}


def black_fridays(years: range) -> list[date]:
    return [date(year, 11, 1) + relativedelta(weekday=TH(4)) + timedelta(1) for year in years]


def feasts_of(country: str | None, holidays: Named, years: range) -> Iterator[tuple[Feast, list[date]]]:
    """Each feast with its dates. Where two meet, the later one names the day."""
    yield _VALENTINE, [date(year, 2, 14) for year in years]
    yield _BLACK_FRIDAY, black_fridays(years)
    yield _EASTER, [easter(year, EASTER_ORTHODOX if country in _ORTHODOX else EASTER_WESTERN) for year in years]
    yield _CHRISTMAS, [date(year, 12, 25) for year in years]
    for pattern, feast in _BY_HOLIDAY.items():
        names = [name for name in holidays if re.match(pattern, name) and not name.endswith(IN_LIEU)]
        days = sorted(
            day - timedelta(_LATER.get(name.partition(" day of")[0], 0)) for name in names for day in holidays[name]
        )
        if days:
            yield feast, [day for day, before in zip(days, [date.min, *days], strict=False) if day - before > _APART]
