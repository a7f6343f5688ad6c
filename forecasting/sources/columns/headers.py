"""What a header says of its column."""

import re
from collections.abc import Sequence
from functools import lru_cache

from .vocabulary import bare_words, key, keys, paired, plain

TERMS = (
    *("lead_days", "review_days", "order_weekdays", "service_level", "shortage_cost", "holding_cost", "waste_cost"),
    *("pack", "minimum", "max_stock", "shelf_life_days"),
)


def _named_or_coded(meanings: str) -> tuple[frozenset[str], ...]:
    return keys(meanings), paired(meanings, "name"), paired(meanings, "code")


def _sold(meanings: str) -> frozenset[str]:
    return keys(meanings) | paired(meanings, "sold")


_DATES = (keys("date"), paired("date day", "of_sale"), keys("day"), keys("week month period"), keys("as_of"))
_ARTICLES = (*_named_or_coded("article sku"), keys("barcode"))
_UNITS = _sold("quantity")
ARTICLE_CODES = keys("sku barcode") | _ARTICLES[2]
MONEY = _sold("money") | keys("payment")

# For each role, its names from the most to the least telling.
_RANKS: dict[str, tuple[frozenset[str], ...]] = {
    "date": _DATES,
    "store": _named_or_coded("store") + _named_or_coded("location"),
    "product_group": _named_or_coded("group") + _named_or_coded("department"),
    "article": _ARTICLES,
    "article_name": (paired("article sku", "name"), keys("article"), keys("description")),
    "quantity": (_UNITS, _sold("sales"), _sold("amount"), _sold("money"), keys("payment")),
    "order": (keys("order") | paired("order", "code"),),
    "on_hand": (keys("on_hand") | paired("on_hand in_stock", "quantity"), keys("in_stock") | _UNITS),
    "delivery_date": (keys("delivery_date"), keys("date day")),
    "ordered": (keys("ordered") | paired("ordered order", "quantity"), _UNITS),
    "supplier": _named_or_coded("supplier"),
    "name": (keys("event"), keys("name") - keys("title"), keys("title")),
    "start": (keys("start"), *_DATES),
    **{role: (keys(role),) for role in ("price", "unit", "in_stock", "end", *TERMS)},
}
# Columns that exports often carry, and that are neither a store, a group nor a quantity.
_ASIDES = keys("code").union(*_named_or_coded("aside promotion year"))
# Where groups run across the columns, one may well be called `Pack` or `Delivery`.
_ALSO_GOODS = ("delivery_date", "ordered", *TERMS)
_KNOWN = _ASIDES.union(*(names for role, ranks in _RANKS.items() if role not in _ALSO_GOODS for names in ranks))

_NO_SALES = "price money payment on_hand in_stock pack minimum cancelled refunded reversal promotion aside other"
_KEY_WORDS = {"store": "store location", "product_group": "group department", "article": "article sku barcode"}
_WORDS = keys(f"{_NO_SALES} {' '.join(_KEY_WORDS.values())} name code line order status flag quantity counted sales")
_CAPITAL = re.compile(r"(?<=[a-zа-я])(?=[A-ZА-Я])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=[^\W\d])(?=\d)")


@lru_cache(maxsize=65536)
def _spellings(header: str) -> frozenset[str]:
    """With and without a unit: `Menge (Stk.)`, `Количество, шт`. `Item #` is the item's number."""
    if header.rstrip().endswith("#") and key(header) in keys(" ".join(_KEY_WORDS.values())):
        return frozenset({key(f"{header} no")})
    return frozenset({key(header), key(re.split(r"(?<=.)[(\[,][^;|\t,]{0,15}$", header)[0])}) - {""}


@lru_cache(maxsize=65536)
def words(header: str) -> tuple[str, ...]:
    """Also those that are run together: `ItemQty`, `QUANTITYORDERED`."""
    return tuple(piece for word in bare_words(_CAPITAL.sub(" ", header[:200])) for piece in _pieces(word))


def _pieces(word: str) -> tuple[str, ...]:
    halves = ((word[:at], word[at:]) for at in range(3, len(word) - 2) if word not in _WORDS)
    return next((pair for pair in halves if _WORDS.issuperset(pair) or "qty" in pair), (word,))


def is_among(header: str, names: frozenset[str]) -> bool:
    return not names.isdisjoint(_spellings(header))


def means(header: str, meanings: str) -> bool:
    return is_among(header, keys(meanings))


def mentions(header: str, meanings: str) -> bool:
    """Whether it is, or has among its words, a name with one of these meanings."""
    own = words(header)
    return means(header, meanings) or not keys(meanings).isdisjoint([*own, *map(str.__add__, own, own[1:])])


def is_known(header: str) -> bool:
    return is_among(header, _KNOWN)


def speaks_of_measure(header: str) -> bool:
    return not keys("quantity sales amount money price").isdisjoint(plain(header).split())


def is_same(header: str, name: str) -> bool:
    """Whether a header is the one that the user named, in any case and spacing."""
    return header == name or plain(header).replace(" ", "") == plain(name).replace(" ", "") != ""


def has_usual_names(role: str) -> bool:
    return role in _RANKS


def is_money(header: str) -> bool:
    return is_among(header, MONEY) or means(header, "price")


def rank(header: str, role: str) -> int | None:
    """0 for the role's most telling names, more for vaguer ones, and None for any other header."""
    return next((place for place, names in enumerate(_RANKS.get(role, ())) if is_among(header, names)), None)


def hint(header: str, role: str) -> int | None:
    """As `rank`, for a header that only has the role among its words: `TL_Ware`, `Qty ordered`, `pastry_name`."""
    if role == "quantity":
        rest = " ".join(word for word in words(header) if word not in keys("sold") and word != "no")
        is_other = mentions(rest, f"{_NO_SALES} code") or words(header)[-1:] == ("no",)
        return 0 if mentions(header, "quantity counted") and not is_other else None
    core = [word for word in words(header) if word not in keys("name code line")]
    if role not in _KEY_WORDS or (role == "article" and means(header, "description")):
        return 2 if role == "article" else None
    others = " ".join(meanings for other, meanings in _KEY_WORDS.items() if other not in (role, "article"))
    if not core or mentions(" ".join(core), f"{_NO_SALES} {others} supplier status"):
        return None
    coded = mentions(header, "code sku barcode")
    if core[-1] in keys(_KEY_WORDS[role]):
        return int(coded)
    unheard_of = not mentions(" ".join(core), "date day week month year order event quantity sales")
    return 3 if role == "article" and unheard_of and mentions(header, "name") else None


def match_headers(headers: Sequence[str], role: str) -> list[str]:
    """The headers that fit the role best: none, one, or several that fit equally."""
    ranked = [(place, header) for header in headers if (place := rank(header, role)) is not None]
    return [header for place, header in ranked if place == min(ranked)[0]]
