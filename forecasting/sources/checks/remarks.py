"""Notes that read the same whatever the sales came from."""

import unicodedata
from collections.abc import Collection, Sequence

from ...settings.source import Filter
from ..chain import Note

ONLY_STORE = "all"
ONLY_GROUP = "all"
NO_STORE = "(no store)"
NO_ARTICLE = "(no article)"


def some(values: Sequence[object], total: int | None = None, shown: int = 5) -> str:
    """The first few values, and how many more there are."""
    rest = (total or len(values)) - len(values[:shown])
    return ", ".join(map(str, values[:shown])) + (f" and {rest:,} more" if rest else "")


def stray_dates(dates: Sequence[object], where: str) -> tuple[Note, ...]:
    if not dates:
        return ()
    return (Note("stray_date", f"Rows dated {some(dates)} lie {where} and are left out. Correct their dates."),)


def unknown_names(who: str, key: str, names: Collection[str]) -> tuple[Note, ...]:
    """A store written `7` here and `007` in the sales would otherwise be passed over in silence."""
    if not names:
        return ()
    listed = some([repr(name) for name in sorted(names)])
    noun = "an article" if key == "article" else f"a {key.replace('_', ' ')}"
    return (Note("unknown_name", f"{who} name {noun} that the sales do not have: {listed}."),)


def unused_columns(where: str, names: Sequence[object]) -> tuple[Note, ...]:
    """A mistyped term would otherwise just not apply."""
    message = f"These columns of {where} are not known as terms, and are not used: {some(names)}."
    return (Note("unused_column", f"{message} If one is a term, give it the term's name."),) if names else ()


def lookalikes(key: str, names: Collection[str]) -> tuple[Note, ...]:
    alike: dict[str, list[str]] = {}
    for name in sorted(names):
        bare = "".join(unicodedata.normalize("NFKC", name).casefold().split())
        # A spreadsheet that saves one month's file again turns `007` into `7`.
        alike.setdefault(bare.lstrip("0") if bare.isdigit() else bare, []).append(repr(name))
    if not (sets := [" and ".join(spellings) for spellings in alike.values() if len(spellings) > 1]):
        return ()
    message = f"These {key.replace('_', ' ')}s differ only in case, spaces or leading zeros, and are kept apart"
    return (Note("similar_names", f"{message}: {some(sets)}. If they are one, spell them alike in the source."),)


def filter_line(rule: Filter) -> str:
    values = some([repr(value) for value in rule.keep or rule.drop])
    return f"Filter: rows whose {rule.column} is {values} are {'the only ones kept' if rule.keep else 'left out'}."


def unmatched_filter(rule: Filter, values: Sequence[object]) -> tuple[Note, ...]:
    if not values:
        return ()
    message = f"The filter on {rule.column} lists {some([repr(value) for value in values])}, which no row has."
    return (Note("unmatched_filter", f"{message} Check the spelling and the case."),)


def zone_needed(used: str) -> tuple[Note, ...]:
    message = f"The timestamps are counted by their day in {used}. Set source.timezone to the zone of the stores."
    return (Note("time_zone", message),)


def only_returns(total: float) -> tuple[Note, ...]:
    message = "The quantities add up to zero or less, and negative ones are read as returns."
    way_out = "If the source books sales with a minus, turn the sign round."
    return (Note("no_sales", f"{message} {way_out}"),) if total <= 0 else ()
