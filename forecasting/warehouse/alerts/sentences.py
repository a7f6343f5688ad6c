"""Each alert as one plain sentence."""

from ...formats import amount, counted, percent
from ..timeframe import Timeframe
from .finding import KINDS, Alert
from .merging import Shape

_SENTENCES = {
    "step_up": "sales have been {change} higher since {since}, {observed} a {unit} against {usual} before",
    "step_down": "sales have been {change} lower since {since}, {observed} a {unit} against {usual} before",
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
    "outdated": "the forecast of {observed} for the next {ahead} is out of date, as it knows sales only to {until}",
}


def sentence(alert: Alert, shape: Shape, timeframe: Timeframe) -> str:
    return f"{_subject(alert, shape)}: {_SENTENCES[alert.lead.case].format_map(_words(alert, timeframe))}."


def _subject(alert: Alert, shape: Shape) -> str:
    store, group = alert.lead.store, alert.lead.product_group
    if len(alert.findings) == 1:
        return f"{group} in {store}"
    if len(alert.stores) == 1:
        return f"{_some(alert.groups, shape.stores[store], 'group')} in {store}"
    if len(alert.groups) == 1:
        return f"{group} in {_some(alert.stores, shape.groups[group], 'store', opening=False)}"
    stores = _some(alert.stores, len(shape.stores), "store", opening=False)
    return f"{_some(alert.groups, len(shape.groups), 'group')} in {stores}"


def _some(names: set[str], total: int, noun: str, opening: bool = True) -> str:
    if len(names) == total:
        return f"{'All' if opening else 'all'} {noun}s"
    if len(names) <= 3:
        *others, last = sorted(names)
        return f"{', '.join(others)} and {last}"
    return f"{len(names):,} of {counted(total, noun)}"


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
        "event": lead.event,
        "since": f"{'' if exact else 'about '}{timeframe.name(lead.start)}",
        "began": timeframe.during(alert.start, alert.start) + ("" if exact else " or later"),
        "until": timeframe.name(max(finding.start for finding in alert.findings)),
        "during": _during(alert, timeframe),
        "unit": timeframe.unit,
        "ahead": timeframe.length,
        "naive": timeframe.naive,
    }


def _during(alert: Alert, timeframe: Timeframe) -> str:
    whole = timeframe.during(alert.start, alert.end)
    unbroken = (alert.end - alert.start).days < (alert.lead.periods - 0.5) * timeframe.frequency.days
    if unbroken or alert.lead.case == "peak":
        return whole
    return f"{'on' if timeframe.unit == 'day' else 'in'} {counted(alert.lead.periods, timeframe.unit)} {whole}"
