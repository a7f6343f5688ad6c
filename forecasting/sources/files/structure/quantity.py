"""Which of a sheet's columns of numbers count sales."""

from math import log

from ...columns.contents import Heading
from ...columns.headers import hint, mentions, rank, speaks_of_measure, words
from ...columns.questions import UndecidedError, answers
from ...columns.scoring import Choice, by_likeness, is_money
from ..cells import shown
from ..journal import Journal
from ..request import Role
from .roles import listed, naming, offered, tie

_UNNAMED_MONEY = 4  # the rank of such names as `Paid`, which may as well be a price
_OFTEN = 0.15  # a column with fewer ones is never taken for a flag by its content
_TWOS_MISSED = 3  # sales would lack so many expected days of two or more once in twenty times


def unknown_numbers(headings: list[Heading]) -> list[Heading]:
    """A first column without a header numbers the rows, unless there is no other."""
    numbers = [heading for heading in headings if heading.unknown and heading.holds.numbers]
    return [h for h in numbers if not (h.blank and h.place == 0 and not all(other.blank for other in headings[1:]))]


def could_be_sales(headings: list[Heading]) -> list[Heading]:
    """The columns of numbers with no usual name, but for identifiers, prices, flags, and money beside units."""
    numbers = [h for h in unknown_numbers(headings) if not (h.is_identifier or _is_price(h))]
    if sum(hint(heading.name, "quantity") is not None for heading in numbers) > 1:
        numbers = [
            h for h in numbers if hint(h.name, "quantity") is not None or not mentions(h.name, "money sales amount")
        ]
    counts = [set(words(heading.name)) for heading in numbers if not heading.holds.binary]
    shared = set.intersection(*counts) if counts[1:] else set()
    subjects = {frozenset(own - shared) for own in counts} - {frozenset()}
    by_content = bool(counts) and _twos_expected([h for h in numbers if h.holds.binary]) >= _TWOS_MISSED

    def is_flag(heading: Heading) -> bool:
        """By its name, as `Flyer bread` is beside `Bread`, or by its content. A slow seller has only 0 and 1 too."""
        own = set(words(heading.name))
        named = mentions(heading.name, "flag promotion event") or any(own - {word} in subjects for word in own - shared)
        return named or (by_content and heading.holds.values.mean() >= _OFTEN)

    return [heading for heading in numbers if not (heading.holds.binary and is_flag(heading))]


def unlike_counts(numbers: list[Heading]) -> list[Heading]:
    """Those that have only 0 and 1, or cents, where others count units."""
    odd = [h for h in numbers if h.holds.in_cents or (h.holds.binary and len(set(h.holds.values)) == 2)]
    return odd if any(h.holds.whole and not h.holds.binary for h in numbers if h not in odd) else []


def _twos_expected(binary: list[Heading]) -> float:
    """On how many days two or more would have been sold, if these were Poisson sales with as many days of none."""
    shares = [(len(values), 1 - values.mean()) for heading in binary if len(values := heading.holds.values)]
    return sum(days * (1 - none + none * log(none)) for days, none in shares if 0 < none <= 1 - _OFTEN)


def _is_price(heading: Heading) -> bool:
    return mentions(heading.name, "price") or words(heading.name)[-1:] == ("cost",)


def find_quantity(
    choice: Choice, rest: list[Heading], roles: dict[str, Heading], role: Role, where: str, journal: Journal
) -> Heading | None:
    """None if each row is one sale."""
    article = roles.get("article") or roles.get("product_group")
    prices = [heading for heading in rest if article and heading.holds.numbers and heading.is_price_of(article)]
    numbers = by_likeness([heading for heading in could_be_sales(rest) if heading not in (*choice.best, *prices)])
    best = [h for h in choice.best if not (h in prices and rank(h.name, "quantity") == _UNNAMED_MONEY)]
    if best[1:]:
        raise tie(role, best, where)
    if best:
        _doubt(best[0], rest, numbers, best[0] in prices, role, journal)
        return best[0]
    if not numbers:
        return None
    if numbers[1:] or set(roles) - {"date"} or any(h.holds.text and not h.unknown for h in rest):
        names = offered(numbers, "")
        raise UndecidedError(
            f"{where} has no column with a usual name for the quantity, but {listed(numbers)} holds numbers. "
            f"To read one as the quantity, or to count each row as one sale, {naming(role, names)}.",
            answers(role.setting, *names),
        )
    journal.doubt("quantity_column", f"{listed(numbers)}, the only column of numbers, is read as the quantity.")
    return numbers[0]


def _doubt(
    chosen: Heading, rest: list[Heading], unknown: list[Heading], is_price: bool, role: Role, journal: Journal
) -> None:
    others = [h for h in rest if h.holds.numbers and h is not chosen and not (is_money(h) or _is_price(h))]
    rivals = [h for h in others if h.unknown and (speaks_of_measure(h.name) or hint(h.name, "quantity") is not None)]
    rivals = [h for h in rivals if not (h.holds.in_cents or mentions(h.name, "amount money payment promotion aside"))]
    if is_money(chosen):
        counts = [heading for heading in unknown if heading.holds.whole and heading not in rivals]
        names = offered([*rivals, *counts], *[""] * is_price)
        way_out = f" To read {'each row as one sale' if names == [''] else 'units'} instead, {naming(role, names)}."
        message = f"The quantity is {shown(chosen.name)}, which may be money.{way_out * bool(names)}"
    elif rivals:
        names = offered(rivals)
        message = f"{shown(chosen.name)} is read as the quantity, not {listed(rivals)}. "
        message += f"To choose another, {naming(role, names)}."
    else:
        return
    journal.doubt("quantity_column", message, answers(role.setting, *names))
