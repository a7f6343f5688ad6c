"""One scoring of name and content, by which every kind of source gives its columns their roles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from .contents import Contents, Heading
from .headers import ARTICLE_CODES, MONEY, hint, is_among, means, mentions, rank
from .vocabulary import key, keys

# Scores count down to 0, the best. A usual name scores its rank, and these follow all ranks.
_HINTED = 10
_BY_CONTENT = 20
# The quantity's own order: units, then `Sales` or `Amount`, then these, then money.
_VAGUE = (1, 2)  # the ranks of `Sales` and `Amount`
_UNITS_HINTED, _UNITS_PROVEN, _VAGUE_MONEY = 1.25, 1.5, 1.75
_AS_FULL = 0.9  # of the fullest rival's rows; a column with fewer loses a tie


@dataclass(frozen=True)
class Choice:
    best: list[Heading]  # none, one, or several that fit equally, the likeliest first
    guessed: bool  # they do not bear a usual name


def choose(table: Sequence[Heading], role: str, kind: str, by_code: bool = False) -> Choice:
    """`by_code` prefers an article's code to its name."""
    scores = {h: score for h in table if _suits(h, role, kind) and (score := _score(h, role, kind, table)) is not None}
    if not any(rank(heading.name, role) is not None for heading in scores):
        # The refusal of a wrong value says more than that of a missing column. But `Day` may hold weekdays.
        misfits: dict[Heading, float] = {
            h: place for h in table if (place := rank(h.name, role)) is not None and _is_meant(h, role, place)
        }
        scores = (scores or misfits) if kind != "text" else (misfits or scores)
    if by_code:
        scores = {h: score for h, score in scores.items() if _is_code(h) and h.holds.filled > _AS_FULL} or scores
    best = [heading for heading, score in scores.items() if score == min(scores.values())]
    best = [heading for heading in best if heading.holds.filled >= _AS_FULL * max(h.holds.filled for h in best)]
    best.sort(key=lambda heading: _plainness(heading, role))
    if best[1:] and all(_says_the_same(best[0], other) for other in best[1:]):
        best = best[:1]
    return Choice(best, bool(best) and rank(best[0].name, role) is None)


def kind_of(role: str) -> str:
    numbers = ("quantity", "price", "on_hand", "ordered")
    return "date" if role in ("date", "start", "end", "delivery_date") else "number" if role in numbers else "text"


def name_columns(table: Sequence[Heading], article: Heading) -> list[Heading]:
    """Those that may hold the articles' names. A bare `Name` may be the order's or the customer's."""

    def follows(heading: Heading) -> bool:
        pairs = {pair for pair in zip(article.holds.cells, heading.holds.cells, strict=True) if all(pair)}
        return _AS_FULL * len(pairs) <= len(set(article.holds.cells)) and not heading.holds.match("#")

    return [h for h in table if h.holds.text and (not means(h.name, "description") or follows(h))]


def details_of(table: Sequence[Heading], taken: Mapping[str, str]) -> dict[str, str]:
    """The headers of the articles' names and of their prices, among the columns that have no role yet."""
    free = [heading for heading in table if heading.name not in taken.values() and not heading.holds.empty]
    article = next(heading for heading in table if heading.name == taken["article"])
    names = [heading.name for heading in choose(name_columns(free, article), "article_name", "text").best]
    found = {"article_name": names[0]} if names else {}
    quantity = next((heading for heading in table if heading.name == taken.get("quantity")), None)
    for price in choose(free, "price", "number").best[:1]:
        # Some tills write the line's sum under `Price`.
        if price.holds.numbers and not (quantity and quantity.counts_units_of(price, list(table))):
            found["unit_price"] = price.name
    return {role: header for role, header in found.items() if role not in taken}


def _suits(heading: Heading, role: str, kind: str) -> bool:
    holds = heading.holds
    if role == "quantity" and rank(heading.name, role) == 0:  # `2 boxes` is to be refused, not passed over for money
        return holds.numbers or holds.match(r"\d")
    if role == "article" and holds.match(r"\d+ ?× "):  # all the articles of an order, in one cell
        return False
    return {"date": holds.dates, "number": holds.numbers}.get(kind, not holds.empty)


def _is_meant(heading: Heading, role: str, place: int) -> bool:
    if role in ("date", "start", "end"):
        return place == 0 and not heading.holds.numbers
    return place < 4 if role == "quantity" else role != "article" or heading.holds.empty


def _score(heading: Heading, role: str, kind: str, table: Sequence[Heading]) -> float | None:
    holds, place = heading.holds, rank(heading.name, role)
    if role == "quantity":
        return _quantity_score(heading, place, table)
    if place is not None:
        return place
    if kind == "date":
        if role == "end" or mentions(heading.name, "cancelled refunded reversal"):
            return None
        if not holds.numbers:
            return _BY_CONTENT
        first = heading.place == 0 and len(table) > 1
        return _BY_CONTENT + 1 if first or mentions(heading.name, "date") else None
    if (place := hint(heading.name, role)) is None or (holds.dates and not holds.numbers) or holds.in_cents:
        return None
    # Without the role's own word in the header, only text in every row will do.
    is_name = place < 2 or (holds.text and holds.filled > _AS_FULL and not holds.match("#"))
    return _HINTED + place if is_name and not (holds.numbers and holds.variety > _AS_FULL) else None


def _quantity_score(heading: Heading, place: int | None, table: Sequence[Heading]) -> float | None:
    holds, columns = heading.holds, list(table)
    numbers = [other for other in table if other.holds.numbers and other is not heading]
    if place in _VAGUE:
        is_sum = holds.in_cents or any(other.counts_units_of(heading, columns) for other in numbers)
        return _VAGUE_MONEY if is_sum else 1
    if place is not None or heading.is_identifier:
        return place
    if hint(heading.name, "quantity") is not None:
        return _UNITS_HINTED
    money = [other for other in numbers if rank(other.name, "quantity")]
    return _UNITS_PROVEN if heading.unknown and any(heading.counts_units_of(sums, columns) for sums in money) else None


def is_money(heading: Heading) -> bool:
    return is_among(heading.name, MONEY) or (rank(heading.name, "quantity") in _VAGUE and heading.holds.in_cents)


def by_likeness(numbers: Sequence[Heading]) -> list[Heading]:
    """The likeliest quantity first: counts are whole, differ between rows, and are mostly small."""

    def unlikeness(heading: Heading) -> tuple[bool, bool, bool, float]:
        values, aside = heading.holds.values, mentions(heading.name, "aside other code order")
        return aside, not heading.holds.whole, len(set(values)) < 2, float(values.mean()) if len(values) else 0

    return sorted(numbers, key=unlikeness)


def could_name_series(heading: Heading) -> bool:
    """Whether a column with no usual name might be the store or the group, and not a payment, a size or a time."""
    holds = heading.holds
    if not heading.unknown or (holds.dates and not holds.numbers) or holds.switches or holds.in_cents:
        return False
    kinds = {key(cell) for cell in holds.cells if cell}
    of_sale = 2 * len(kinds & keys("tender cancelled refunded reversal")) >= len(kinds) or holds.match(r"\d\d?:\d\d")
    return not (of_sale or mentions(heading.name, "aside other order status promotion price money payment quantity"))


def _is_code(heading: Heading) -> bool:
    return is_among(heading.name, ARTICLE_CODES) or mentions(heading.name, "code sku barcode")


def _plainness(heading: Heading, role: str) -> tuple[int, int]:
    """A date that can be read in one way only, a date without a time, and a name rather than a code."""
    holds = heading.holds
    if holds.days:
        return max(map(len, holds.days)), holds.match(".*:")
    return _is_code(heading) if role != "quantity" else not holds.whole, 0


def _says_the_same(one: Heading, other: Heading) -> bool:
    """As a date and its timestamp do, or an article's name and its code."""
    if one.name == other.name or one.holds.empty:
        return False
    if one.holds.days and other.holds.days:
        both = [bool(own & theirs) for own, theirs in zip(one.holds.days, other.holds.days, strict=True) if own]
        return bool(both) and all(both)
    if one.holds.numbers and other.holds.numbers:
        return one.holds.cells == other.holds.cells
    return _one_to_one(one.holds, other.holds)


def _one_to_one(one: Contents, other: Contents) -> bool:
    pairs = set(zip(one.cells, other.cells, strict=True))
    return len(pairs) == len(set(one.cells)) == len(set(other.cells)) and one.variety == other.variety < _AS_FULL
