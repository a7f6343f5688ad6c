"""A chain from the DataFrames that the library is called with."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import InputError
from ...settings import Settings
from ...settings.inputs import ONLY_OF_ARTICLES, SALES, TERMS, Input
from ..building import chain_of, unused_prices
from ..chain import Chain
from ..checks.last_day import drop_strays
from ..checks.remarks import ONLY_GROUP
from ..daily import sum_sales
from ..periods.history import build_history
from ..rows.typed import Fetched, names_from
from .fetching import fetch_frame, own_terms, require_columns


def chain_from_frames(
    sales: pd.DataFrame, drivers: pd.DataFrame | None, settings: Settings, **others: pd.DataFrame
) -> Chain:
    """The chain as of the frame's last date. `others` are the events, prices, stock, deliveries and terms."""
    _refuse_outside_sources(settings)
    source, frames = settings.source, {"drivers": drivers, **others}

    def fetch(declared: Input) -> Iterator[Fetched]:
        if (frame := frames.get(declared.name)) is not None:
            yield fetch_frame(frame, declared, source.timezone)
        if declared is TERMS and settings.terms:
            yield own_terms(settings.terms.own_row)

    daily = sum_sales(_fetch_sales(sales, settings), source, settings.articles, None)
    days, strays = drop_strays(daily.days, None, ends_as_given=True)
    daily = replace(daily, days=days, notes=daily.notes + strays + unused_prices(settings, "prices" in others))
    return chain_of(daily, build_history(days, source, None, None), fetch, settings, None)[0]


def _fetch_sales(sales: pd.DataFrame, settings: Settings) -> Fetched:
    require_columns(sales, "sales", ["date", "store", "article" if settings.articles else "product_group", "quantity"])
    if "product_group" not in sales:
        sales = sales.assign(product_group=names_from(np.zeros(len(sales), np.int8), [ONLY_GROUP]))
    return fetch_frame(
        sales, SALES if settings.articles else SALES.without(*ONLY_OF_ARTICLES), settings.source.timezone
    )


def _refuse_outside_sources(settings: Settings) -> None:
    source = settings.source
    outside = {
        "drivers": settings.drivers,
        "prices": settings.prices,
        "stock": settings.stock,
        "deliveries": settings.deliveries,
        "the table, query or url of terms": settings.terms and settings.terms.is_given,
        "calendar.events_file": settings.calendar.events_file,
        "calendar.events_table": settings.calendar.events_table,
        "source.articles": source.articles,
        "source.filters": source.filters,
        "source.columns": source.columns.model_dump(exclude_none=True),
        "source.store_timezones": source.store_timezones,
        "source.timestamps_in": source.timestamps_in,
    }
    if given := [name for name, value in outside.items() if value]:
        raise InputError(f"Only the shelfcast command applies {' and '.join(given)}. Prepare the frames that you pass.")
