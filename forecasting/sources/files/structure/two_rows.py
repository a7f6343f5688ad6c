"""A header in two rows: dates in one, and measures such as units and revenue in the other."""

from itertools import accumulate

from ..values.date_forms import is_written_date, looks_like_date
from ..values.numbers import is_missing, looks_like_number


def dates_and_measures(upper: list[str], lower: list[str]) -> tuple[list[str], list[str]] | None:
    """Each column's name, and its measure if the name is a date. A cell of the upper row spans the blanks after it."""
    spanning: list[str] = list(accumulate(upper, _or_before))
    for dates, measures in ((spanning, lower), (lower, spanning)):
        pairs = {
            place: (date, measure)
            for place, (date, measure) in enumerate(zip(dates, measures, strict=True))
            if date and is_written_date(date) and _is_measure(measure)
        }
        days, kinds = ({pair[side] for pair in pairs.values()} for side in (0, 1))
        # One title above the dates is no measure, and neither are their weekdays.
        if (
            len(days) < 2
            or len(kinds) == len(pairs)
            or (len(days) == len(pairs) and (len(kinds) > 1 or dates is lower))
        ):
            continue
        names = [below or above for above, below in zip(upper, lower, strict=True)]
        for place in range(min(pairs), len(names)):
            names[place] = pairs[place][0] if place in pairs else dates[place] if lower[place] else names[place]
        return names, [pairs[place][1] if place in pairs else "" for place in range(len(names))]
    return None


def _or_before(before: str, cell: str) -> str:
    return cell or before


def _is_measure(cell: str) -> bool:
    return not (is_missing(cell) or looks_like_number(cell) or looks_like_date(cell))
