"""Where the prices, the stock, the open orders and the terms of supply come from."""

from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, field_validator, model_validator

from .inputs import DELIVERIES, PRICES, STOCK, TERMS, Input
from .source import TableSource


class SideSource(TableSource):
    """Without a `url` of its own, the table or query is in the database of the sales."""

    declared: ClassVar[Input]
    columns: dict[str, str] = {}  # noqa: RUF012

    @field_validator("columns")
    @classmethod
    def _known_columns(cls, columns: dict[str, str]) -> dict[str, str]:
        if unknown := [name for name in columns if name not in cls.declared.names]:
            raise ValueError(f"there is no column {unknown[0]!r} to name; there are {', '.join(cls.declared.names)}")
        return columns

    @model_validator(mode="after")
    def _somewhere(self) -> Self:
        if not (self.is_given or self.own_row):
            raise ValueError("give the table, the query or the url (a file or a database) that holds them")
        return self

    @property
    def own_row(self) -> dict[str, Any]:
        """The values that stand in the config itself."""
        return self.model_dump(include=set(self.declared.names), exclude_none=True)


class PriceSource(SideSource):
    declared = PRICES


class StockSource(SideSource):
    declared = STOCK


class DeliverySource(SideSource):
    declared = DELIVERIES


def _joined(days: object) -> object:
    return ", ".join(map(str, days)) if isinstance(days, list | tuple) else days


class TermsSource(SideSource):
    """A term that is given here is a row for the whole chain."""

    declared = TERMS
    lead_days: float | None = None
    review_days: float | None = None
    order_weekdays: Annotated[str | None, BeforeValidator(_joined)] = None
    service_level: float | str | None = None
    shortage_cost: float | None = None
    holding_cost: float | None = None
    waste_cost: float | None = None
    pack: float | None = None
    minimum: float | None = None
    max_stock: float | None = None
    shelf_life_days: float | None = None
    supplier: str | None = None
