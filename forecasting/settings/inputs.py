"""The tables that a chain is read from, each declared once for databases, files and DataFrames."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["date", "text", "number", "share"]  # a share may be written as 0.95, 95%, true or no


@dataclass(frozen=True)
class Column:
    name: str
    kind: Kind = "text"
    required: bool = False
    role: str | None = None  # whose usual names it goes by, if not its own


@dataclass(frozen=True)
class Input:
    name: str
    columns: tuple[Column, ...]
    open_ended: bool = False  # every further column of numbers belongs to it

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def without(self, *names: str) -> "Input":
        return Input(self.name, tuple(column for column in self.columns if column.name not in names), self.open_ended)


KEYS = ("store", "product_group", "article")

_DATE = Column("date", "date", required=True)
_STORE, _GROUP, _ARTICLE = _KEYS = tuple(map(Column, KEYS))
_DETAILS = (Column("article_name"), Column("unit"))
_TERMS = (
    *(Column(name, "number") for name in ("lead_days", "review_days")),
    Column("order_weekdays"),
    Column("service_level", "share"),
    *(Column(f"{name}_cost", "number") for name in ("shortage", "holding", "waste")),
    *(Column(name, "number") for name in ("pack", "minimum", "max_stock", "shelf_life_days")),
    Column("supplier"),
)

SALES = Input("sales", (_DATE, *_KEYS, Column("quantity", "number", True), Column("in_stock", "share"), *_DETAILS))
ARTICLES = Input("articles", (Column("article", required=True), *_DETAILS))
DRIVERS = Input("drivers", (_DATE, Column("end", "date"), *_KEYS), open_ended=True)
EVENTS = Input(
    "events", (Column("name", required=True), Column("start", "date", True), Column("end", "date"), _STORE, _GROUP)
)
PRICES = Input("prices", (_DATE, _STORE, Column("article", required=True), Column("price", "number", True)))
STOCK = Input("stock", (*_KEYS, Column("on_hand", "number", True), Column("date", "date")))
DELIVERIES = Input(
    "deliveries",
    (*_KEYS, Column("date", "date", True, "delivery_date"), Column("quantity", "number", True, "ordered")),
)
TERMS = Input("terms", (*_KEYS, *_TERMS))

ONLY_OF_ARTICLES = ("article", "in_stock", "article_name", "unit")  # the columns of the sales that groups do without
