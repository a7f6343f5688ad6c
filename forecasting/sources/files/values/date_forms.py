"""The ways in which one day, week, month or time of day is written."""

import re
from calendar import monthrange
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache

from ....frequency import Unit
from ...columns.vocabulary import in_each_language, keys, plain, written

ORDERS = ("day_first", "month_first", "year_first")


def _months() -> dict[str, int]:
    """Each name, and each beginning of one that no other month has."""
    meant = defaultdict(set)
    for language in in_each_language("months"):
        for number, names in enumerate(language, 1):
            for name in plain(names).split():
                for length in range(3, len(name) + 1):
                    meant[name[:length]].add(number)
    return {start: min(numbers) for start, numbers in meant.items() if len(numbers) == 1}


MONTHS = _months()
_FILLERS = {plain(name)[:length] for name in written("weekdays") for length in (2, 3, 4, 5, None)} | keys("in_dates")
_RANGE = re.compile(r"\s*[-–—]\s*|\s+(?:to|bis|по)\s+")
_WEEK_WORDS = {"w", "wk", "week", "kw", "cw", "s", "sem", "semaine", "semana", "нед", "неделя"}
_EXCEL_ORIGIN = date(1899, 12, 30)
_SERIAL = re.compile(r"([1-7]\d{4})(?:[.,](\d+))?")
_COMPACT = re.compile(r"(\d{8})(?:\.0+|[T _]?([01]\d|2[0-3])([0-5]\d)([0-5]\d)?)?")
_HOUR = re.compile(r"(.*?)(?:T|[\s,_]+(?:(?:at|um|à|в|-)\s+)?)(\d{1,2})")
_AFTER_HOUR = re.compile(
    r"(?i)([0-5]\d)(?::([0-5]\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?\s?m\.?|uhr|h)?\s*(z|utc|gmt)?\s*(?:([-+])(\d\d?):?(\d\d)?)?"
)


@dataclass(frozen=True)
class Day:
    """What a text means under each order of day, month and year. One that means nothing is in no order."""

    by_order: dict[str, date]
    unit: Unit = "day"
    short_year: bool = False
    seconds: int | None = None  # the time of day, where it is written into the same number

    @property
    def fixed(self) -> bool:
        return len(self.by_order) == len(ORDERS) and len(set(self.by_order.values())) == 1


NO_DAY = Day({})


def possible_days(text: str) -> frozenset[date]:
    before, colon, _ = text.partition(":")
    return frozenset(read_day(split_hour(before)[0] if colon else text).by_order.values() if len(text) < 80 else ())


def looks_like_date(text: str) -> bool:
    return bool(possible_days(text))


def is_written_date(text: str) -> bool:
    """And not a number that may be a spreadsheet's count of days."""
    return not re.fullmatch(r"\d+|\d{5}[.,]\d+", text) and looks_like_date(text)


def split_hour(text: str) -> tuple[str, int]:
    """The day and the hour in what stands before a timestamp's first colon."""
    found = _HOUR.fullmatch(text[:80])
    return (found[1], int(found[2])) if found else ("", 0)


def read_after_hour(text: str) -> tuple[int, str, int | None] | None:
    """The seconds past the hour, `a` or `p` on a twelve-hour clock, and the minutes east of UTC."""
    if not (found := _AFTER_HOUR.fullmatch(text)):
        return None
    minutes, seconds, half, utc, sign, zone_hours, zone_minutes = found.groups("")
    offset = int(f"{sign}1") * (int(zone_hours) * 60 + int(zone_minutes or 0)) if sign else 0 if utc else None
    return int(minutes) * 60 + int(seconds or 0), half.lower(), offset


@lru_cache(maxsize=65536)
def read_day(text: str) -> Day:
    if len(text) > 60:
        return NO_DAY
    if (period := _period(text)) is not None:
        return period
    text = re.sub(r"^(\d{4})年(\d\d?)月(?:(\d\d?)日)?$", lambda found: "-".join(filter(None, found.groups())), text)
    if found := _SERIAL.fullmatch(text):
        seconds = min(round(float(f"0.{found[2]}") * 86400), 86399) if found[2] else None
        return Day(dict.fromkeys(ORDERS, _EXCEL_ORIGIN + timedelta(int(found[1]))), seconds=seconds or None)
    if found := _COMPACT.fullmatch(text):
        return _compact(*found.groups())
    if found := re.fullmatch(r"((?:19|20)\d\d)(?:[-/M]|\.?(?=\d\d))(\d\d?)", text):
        return _fixed(found[1], int(found[2]), 1, "month")
    if found := re.fullmatch(r"(\d\d?)[-/.]((?:19|20)\d\d)", text):
        return _fixed(found[2], int(found[1]), 1, "month")
    tokens = re.findall(r"[0-9]+|[^\W\d]+", plain(text))
    numbers = [token for token in tokens if token.isascii() and token.isdigit()]
    words = [token for token in tokens if token not in numbers]
    if any(len(number) not in (1, 2, 4) for number in numbers):
        return NO_DAY
    if len(numbers) == 2 and len(words) == 1 and words[0] in _WEEK_WORDS:
        return _week(*sorted(numbers, key=len))
    if len(numbers) == 3 and _FILLERS.issuperset(words):
        return _numeric(*numbers) if re.search(r"\d+([-./ ]) ?\d+\1 ?\d+", text) else NO_DAY
    months = [word for word in words if word in MONTHS]
    if not months or not _FILLERS.issuperset(word for word in words if word != months[-1]):
        return NO_DAY
    return _named(MONTHS[months[-1]], numbers, year_last=tokens[0] not in numbers)


def _period(text: str) -> Day | None:
    """A range of two dates is read if it is one day, one week or one whole month."""
    for dash in _RANGE.finditer(text if len(text) >= len("1.1.25-7.1.25") else ""):
        first, last = read_day(text[: dash.start()]), read_day(text[dash.end() :])
        spans = {order: (day, last.by_order[order]) for order, day in first.by_order.items() if order in last.by_order}
        if not spans or first.unit != "day" or last.unit != "day":
            continue
        units = {order: _unit(*span) for order, span in spans.items()}
        unit: Unit = next(filter(None, units.values()), "day")
        return Day({order: span[0] for order, span in spans.items() if units[order] == unit}, unit)
    return None


def _unit(first: date, last: date) -> Unit | None:
    days = (last - first).days + 1
    if days in (1, 7):
        return "day" if days == 1 else "week"
    return "month" if first.day == 1 and days == last.day == monthrange(first.year, first.month)[1] else None


def _date(year: str, month: int | str, day: int | str) -> date | None:
    if len(year) == 1 or len(str(month)) > 2 or len(str(day)) > 2:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    try:
        return date(century + int(year), int(month), int(day))
    except ValueError:
        return None


def _in_orders(*dates: date | None, unit: Unit = "day", short_year: bool = False) -> Day:
    return Day({order: day for order, day in zip(ORDERS, dates, strict=True) if day}, unit, short_year)


def _fixed(year: str, month: int | str, day: int | str, unit: Unit = "day") -> Day:
    return _in_orders(*[_date(year, month, day)] * 3, unit=unit, short_year=len(year) == 2)


def _numeric(first: str, second: str, third: str) -> Day:
    if len(first) == 4:
        return _fixed(first, second, third)
    readings = _date(third, second, first), _date(third, first, second), _date(first, second, third)
    return _in_orders(*readings, short_year=len(third) < 4)


def _compact(digits: str, hours: str | None, minutes: str | None, seconds: str | None) -> Day:
    day = _fixed(digits[:4], digits[4:6], digits[6:])
    if digits[4:6] in ("19", "20"):  # no month, so the year comes last
        day = _numeric(digits[:2], digits[2:4], digits[4:])
    clock = int(hours) * 3600 + int(minutes or 0) * 60 + int(seconds or 0) if hours else None
    return Day(day.by_order, seconds=clock)


def _week(week: str, year: str) -> Day:
    try:
        return Day(dict.fromkeys(ORDERS, date.fromisocalendar(int(year), int(week), 1)), "week") if year[3:] else NO_DAY
    except ValueError:
        return NO_DAY


def _named(month: int, numbers: list[str], year_last: bool) -> Day:
    if len(numbers) == 1:  # `25-Jan` is a day without its year
        return _fixed(numbers[0], month, 1, "month") if year_last or len(numbers[0]) == 4 else NO_DAY
    if len(numbers) != 2:
        return NO_DAY
    first, second = numbers
    if len(first) == 4 or len(second) == 4:
        return _fixed(first, month, second) if len(first) == 4 else _fixed(second, month, first)
    usual = _date(second, month, first)
    return _in_orders(usual, usual, _date(first, month, second), short_year=True)
