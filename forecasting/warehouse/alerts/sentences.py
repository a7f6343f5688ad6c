"""Each alert as one plain sentence."""

from ...formats import amount, counted, percent
from ...names import titled
from ...sources.checks.remarks import ONLY_GROUP, ONLY_STORE
from ..occasions import occasion_in_words
from ..timeframe import Timeframe
from .finding import KINDS, Alert
from .merging import Shape

_SENTENCES = {
    "step_up": "sales have been {change} higher since {since}, {observed} {ordinary} against {usual} before",
    "step_down": "sales have been {change} lower since {since}, {observed} {ordinary} against {usual} before",
    "rising": "sales have been rising since {since}, by {change} so far, from {usual} a {unit} to {observed}",
    "falling": "sales have been falling since {since}, by {change} so far, from {usual} a {unit} to {observed}",
    "out_of_stock": "likely out of stock, as nothing sold {during}, when about {usual} usually would",
    "was_out_of_stock": "likely ran out, as nothing sold {during}, when about {usual} usually would",
    "high_day": "sold {observed} {during}, far more than the usual {usual}",
    "low_day": "sold only {observed} {during}, far less than the usual {usual}",
    "mistyped": "the {observed} recorded {during} looks like a typing mistake, as about {usual} is usual",
    "returns": "returns outweighed sales by {refund} {during}, when about {usual} usually sells",
    "peak": "{event} should lift sales by {change} {during}, to {observed} instead of {usual}",
    "missing": "no sales data came in {during}, when about {usual} usually sells",
    "gone_quiet": "nothing has sold since {since}, against {usual} a {unit} before, so nothing is forecast",
    "short_history": "the forecast of {observed} for the next {ahead} is rough, as sales began only {began}",
    "stand_in": "the forecast of {observed} for the next {ahead} is rough, as a simpler model had to stand in",
    "poor_record": "check the forecast by hand, as recent ones missed by {error} against {naive_error} for “{naive}”",
    "cut_short": "the forecast of {observed} ends with {until}, so the totals for the next {ahead} are too low",
    "outdated": "the forecast of {observed} for the next {ahead} is out of date, as it knows sales only to {until}",
}


def sentence(alert: Alert, shape: Shape, timeframe: Timeframe) -> str:
    return f"{_subject(alert, shape)}: {_SENTENCES[alert.lead.case].format_map(_words(alert, timeframe))}."


def _subject(alert: Alert, shape: Shape) -> str:
    stores, groups = alert.stores, alert.groups
    all_groups = shape.stores[stores[0]] if len(stores) == 1 else len(shape.groups)
    all_stores = shape.groups[groups[0]] if len(groups) == 1 else len(shape.stores)
    if len(groups) == all_groups > 1:
        what = "All groups"
    else:
        named = [titled("Group", group) for group in groups]
        what = _listed(named if len(named) <= 3 else [*named[:2], counted(len(named) - 2, "other group")])
    if list(shape.stores) == [ONLY_STORE]:  # "Milk in all" would leave the reader asking in all what
        return "All sales" if list(shape.groups) == [ONLY_GROUP] else what
    if len(stores) == all_stores > 1:
        return f"{what} in all stores"
    if len(stores) > 3:
        return f"{what} in {len(stores):,} of {all_stores:,} stores"
    return f"{what} in {_listed([titled('Store', store) for store in stores])}"


def _listed(names: list[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def _words(alert: Alert, timeframe: Timeframe) -> dict[str, str | None]:
    lead, observed, usual = alert.lead, alert.observed, alert.usual
    exact = KINDS[lead.case] != "trend_change" and all(finding.start == lead.start for finding in alert.findings)
    return {
        "observed": amount(observed),
        "usual": amount(usual),
        "refund": amount(-observed),
        "change": percent(abs(observed / usual - 1) if usual else None),
        "error": percent((observed + alert.at_stake) / usual if usual else None),
        "naive_error": percent(observed / usual if usual else None),
        "event": lead.event and occasion_in_words(lead.event, alert.start == alert.end, timeframe.unit),
        "since": f"{'' if exact else 'about '}{timeframe.name(lead.start)}",
        "began": timeframe.during(alert.start, alert.start) + ("" if exact else " or later"),
        "until": timeframe.name(max(finding.start for finding in alert.findings)),
        "during": _during(alert, timeframe),
        "unit": timeframe.unit,
        "ordinary": "on an ordinary day" if timeframe.unit == "day" else f"in an ordinary {timeframe.unit}",
        "ahead": timeframe.length,
        "naive": timeframe.naive,
    }


def _during(alert: Alert, timeframe: Timeframe) -> str:
    whole = timeframe.during(alert.start, alert.end)
    unbroken = (alert.end - alert.start).days < (alert.lead.periods - 0.5) * timeframe.frequency.days
    if unbroken or alert.lead.case == "peak":
        return whole
    return f"{'on' if timeframe.unit == 'day' else 'in'} {counted(alert.lead.periods, timeframe.unit)} {whole}"
