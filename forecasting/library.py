"""The library's call: DataFrames in, DataFrames out, through the same steps as the nightly run."""

import warnings
from collections.abc import Mapping
from typing import Any
from uuid import uuid4

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .groups.totals import build_totals
from .pipeline.plan import plan_run
from .pipeline.process import process_batch
from .settings.loading import settings_from
from .settings.method import merged
from .sources.frames.reading import chain_from_frames
from .tables import PER_SERIES
from .tables.rows import to_arrow
from .tables.run import NOTES


class Result:
    """One DataFrame for each result table, as an attribute under the table's name."""

    def __init__(self, tables: Mapping[str, pa.Table]) -> None:
        self._tables = tables

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_") or name not in self._tables:
            raise AttributeError(f"There is no result table {name!r}.")
        frame = self.__dict__[name] = self._tables[name].to_pandas(date_as_object=False)
        return frame

    def __dir__(self) -> list[str]:
        return list(self._tables)

    def __repr__(self) -> str:
        return f"Result({', '.join(f'{name}: {len(table)} rows' for name, table in self._tables.items())})"


def forecast(
    sales: pd.DataFrame,
    horizon: int | None = None,
    country: str | None = None,
    subdivision: str | None = None,
    drivers: pd.DataFrame | None = None,
    *,
    events: pd.DataFrame | None = None,
    articles: bool | None = None,
    prices: pd.DataFrame | None = None,
    stock: pd.DataFrame | None = None,
    deliveries: pd.DataFrame | None = None,
    terms: pd.DataFrame | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Result:
    """Forecast every store and product group from the day after the last date in `sales`.

    `sales` has the columns `date, store, product_group, quantity`. `drivers` has `date`, optionally `store` and
    `product_group`, and any numeric columns, past and planned. `horizon` counts the data's own periods: by default
    40 days, 13 weeks or 12 months. `country` and `subdivision` choose the public holidays. `settings` holds further
    keys of the config file as nested dicts.

    With `articles`, the sales have a column `article`, and each article is forecast too. `prices` has `date, store,
    article, price`. `stock`, `terms` and any open `deliveries` give the next orders.

    Bad input raises `InputError`. What looks wrong in the data is warned of, and listed in the table `notes`.
    """
    region = _given(country=country, subdivision=subdivision)
    arguments = _given(horizon=horizon, calendar=region or None, articles=articles)
    chosen = settings_from(merged(dict(settings or {}), arguments))
    frames = _given(events=events, prices=prices, stock=stock, deliveries=deliveries, terms=terms)
    chain = chain_from_frames(sales, drivers, chosen, **frames)
    plan, run_id = plan_run(chain, chosen), uuid4().hex
    notes, results = list(plan.notes), []
    for batch in plan.batches():
        notes += batch.notes
        results.append(process_batch(batch, run_id))
    tables = {name: pa.concat_tables(result[name] for result in results) for name in PER_SERIES}

    last_date = pc.max(tables["forecasts"]["date"]).as_py()
    totals = build_totals([(tables["forecasts"], tables["total_errors"])], chain.as_of, last_date, chain.frequency)
    notes = list(dict.fromkeys(notes))
    for note in notes:
        warnings.warn(note.message, stacklevel=2)
    public = {name: table for name, table in tables.items() if not PER_SERIES[name].private}
    note_rows = to_arrow(NOTES, [{**vars(note), "run_id": run_id} for note in notes])
    return Result(public | {"totals": pa.concat_tables(totals), "notes": note_rows})


def _given(**values: Any) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None}
