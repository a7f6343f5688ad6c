"""Why a forecast is what it is, in words."""

from collections.abc import Iterator
from datetime import date
from itertools import groupby

from ...formats import WEEKDAYS, amount, dated, percent
from ...warehouse.occasions import is_occasion, occasion_in_words
from ...warehouse.timeframe import Timeframe
from ..snapshot import Row
from .details import Details

_WORTH_SAYING = 0.03
_EVENT_WORTH_SAYING = 0.05
_MOST_EVENTS = 4

_STATUS = {
    "new": "Sales began only on {first_sale}, so the forecast is rough and leans on similar groups.",
    "slow_seller": "It sells seldom, so trust the total and the cover more than a single {unit}'s figure.",
    "out_of_stock": "It seems to be out of stock since its last sale on {last_sale}. The forecast is what would sell.",
    "off_season": "It is out of season: the last sale was on {last_sale}.",
    "delisted": "It has not sold since {last_sale} and is taken to be delisted.",
    "no_sales": "It has never sold.",
    "late_data": "The latest sales have not come in. They count as unknown, not as zero.",
    "store_closed": "The store has stopped selling and is taken to be closed. The last sale was on {last_sale}.",
}


def reasons(details: Details, timeframe: Timeframe, change_is_told: bool) -> list[str]:
    series, days, found = details.tables["series"][0], details.coming, []
    acting = [row for row in details.tables["interventions"] if _is_acting(row, timeframe)]
    if status := _STATUS.get(series["status"]):
        sold_on = details.timeline["date"][details.timeline["actual"] > 0].tolist()
        dates = {"first_sale": dated(min(sold_on, default=None)), "last_sale": dated(series["last_sale"])}
        found.append(status.format(unit=timeframe.unit, **dates))
    selling = [day for day in days if day["forecast"] > 0 and _base(day) > 0]
    if soon := [day for day in selling if day["date"] <= timeframe.dates[-1]]:
        found.append(f"An average {timeframe.unit} now sells about {amount(selling[0]['level'])}.")
        found += () if change_is_told else _last_change(details.tables["change_points"], timeframe)
        found += map(_intervention, acting)
        found += _weekdays(selling) if timeframe.unit == "day" else ()
        found += _events(selling, timeframe)
        found += _other_parts(soon, timeframe, bool(acting))
    closed = [list(run) for shut, run in groupby(days, lambda day: day["closed"]) if shut]
    if closed and series["status"] != "store_closed":
        spells = " and ".join(timeframe.during(run[0]["date"], run[-1]["date"]) for run in closed)
        found.append(f"The store is expected to be closed {spells}.")
    if series["fallback_reason"] and not status:
        found.append(f"A simpler model stood in: {series['fallback_reason'].rstrip('.')}.")
    return found


def change_in_words(change: Row) -> str:
    if change["kind"] == "trend":
        return f"The trend turned {'up' if change['size'] > 0 else 'down'}wards"
    size = change["relative_size"]
    by = amount(abs(change["size"])) if size is None else percent(abs(size))
    return f"Sales stepped {'up' if change['size'] > 0 else 'down'} by {by}"


def _base(day: Row) -> float:
    return day["level"] + day["trend"]


def _adds(share: float) -> str:
    return f"{'adds' if share > 0 else 'takes off'} {percent(abs(share))}"


def _last_change(changes: list[Row], timeframe: Timeframe) -> Iterator[str]:
    if changes and (last := changes[-1])["date"] > timeframe.shifted(-timeframe.year // 2):
        yield f"{change_in_words(last)} around {timeframe.name(last['date'])}."


def _is_acting(intervention: Row, timeframe: Timeframe) -> bool:
    last = intervention["end_date"] or (intervention["start_date"] if intervention["kind"] == "pulse" else date.max)
    return intervention["effect"] is not None and last > timeframe.known_until


def _intervention(row: Row) -> str:
    pace = {"gradual": " in the end", "decaying": " at first, and fades"}.get(row["kind"], "")
    return f"{row['name']}, from {dated(row['start_date'])}, {_adds(row['effect'])}{pace}."


def _weekdays(days: list[Row]) -> Iterator[str]:
    shares = {WEEKDAYS[day["date"].weekday()]: day["weekday"] / _base(day) for day in days}
    best, worst = max(shares, key=shares.__getitem__), min(shares, key=shares.__getitem__)
    high, low = percent(shares[best]), percent(-shares[worst])
    if shares[best] >= _WORTH_SAYING and shares[worst] <= -_WORTH_SAYING:
        yield f"{best} is usually {high} above the week's mean, and {worst} {low} below."
    elif shares[best] >= _WORTH_SAYING:
        yield f"{best} is usually {high} above the week's mean."
    elif shares[worst] <= -_WORTH_SAYING:
        yield f"{worst} is usually {low} below the week's mean."


def _events(days: list[Row], timeframe: Timeframe) -> Iterator[str]:
    def direction(day: Row) -> int:
        effect = (day["event_effect"] or 0) if day["event"] else 0
        return (effect >= _EVENT_WORTH_SAYING) - (effect <= -_EVENT_WORTH_SAYING)

    runs = [list(run) for sign, run in groupby(days, direction) if sign]
    for run in runs[:_MOST_EVENTS]:
        foremost = max(run, key=lambda day: (is_occasion(day["event"]), abs(day["event_effect"])))
        strongest = max(run, key=lambda day: abs(day["event_effect"]))
        share = (
            sum(day["forecast"] for day in run) / sum(day["forecast"] / (1 + day["event_effect"]) for day in run) - 1
        )
        name = _opening(occasion_in_words(foremost["event"], len(run) == 1, timeframe.unit))
        sentence = f"{name} {_adds(share)} {timeframe.during(run[0]['date'], run[-1]['date'])}"
        if abs(strongest["event_effect"] - share) >= _EVENT_WORTH_SAYING:
            when = timeframe.during(strongest["date"], strongest["date"])
            sentence += f", and {percent(abs(strongest['event_effect']))} {when}"
        yield f"{sentence}."


def _opening(name: str) -> str:
    """Only the calendar's own names are capitalised: a user's event stays as typed."""
    return name[0].upper() + name[1:] if name.startswith(("the ", "early January", "carnival")) else name


def _other_parts(days: list[Row], timeframe: Timeframe, intervened: bool) -> Iterator[str]:
    base = sum(map(_base, days))
    # The calendar part holds the events too, and they have been told.
    plain = sum((_base(day) + day["weekday"] + day["calendar"]) / (1 + (day["event_effect"] or 0)) for day in days)
    shares = {
        f"The time of year{', with the above,' if intervened else ''}": plain
        / sum(_base(day) + day["weekday"] for day in days)
        - 1,
        "The trend": sum(day["trend"] for day in days) / base,
        "What is planned (promotions, prices and the like)": sum(day["drivers"] for day in days) / base,
    }
    for name, share in shares.items():
        if abs(share) >= _WORTH_SAYING:
            yield f"{name} {_adds(share)} over the next {timeframe.length}."
