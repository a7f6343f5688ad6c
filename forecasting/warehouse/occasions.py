"""Telling a holiday or event from the days around it, which the calendar labels too."""

import re

NEARBY = (
    r"^(the (day|last days|week|month|run-up|Wednesday|Tuesday) (before|after|to) .*"
    r"|day \d of .*|early January|December|\d+ (December|January))$"
)
"""Labels that name no occasion of their own. DuckDB reads this pattern too."""


def is_occasion(label: str) -> bool:
    return re.match(NEARBY, label) is None


def is_marked(label: str | None, unit: str) -> bool:
    """Whether tables and charts point the label out. Nearly every month has a holiday, so none is."""
    return label is not None and unit != "month" and is_occasion(label)


def occasion_in_words(label: str, single: bool, unit: str) -> str:
    """The subject of a sentence about one period, or about several of which `label` names the foremost."""
    if label[0].isdigit() and not is_occasion(label):
        return "the holiday season"
    return f"the time around {label}" if is_occasion(label) and not single and unit == "day" else label
