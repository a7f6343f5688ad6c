"""The table `totals`, summed from the forecasts of whole series."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from ..arrays import Floats
from ..frequency import Frequency
from ..level.timescales import PAST_ORIGINS
from ..tables.forecast import TOTALS
from ..tables.rows import to_arrow
from ..task import LEVELS, QUANTILES
from .total_errors import SPREAD_POWER, quantiles_of_totals, total_spans

Key = tuple[str | None, str | None]
_KEYS = ["store", "product_group"]
# The last axis of the sums: the forecast, whether it is incomplete or sells, then the error at each past origin.
_FORECAST, _INCOMPLETE, _SELLING, _ERRORS = 0, 1, 2, slice(3, None)
# Pooled effects fit the past of a large sum more closely than that of one series, so its past errors flatter it more.
_POOLED_HINDSIGHT = 0.2
_LENGTH_COUNTS = 4  # times its lead, in how like another a total errs


def build_totals(
    chunks: Iterable[tuple[pa.Table, pa.Table]], as_of: date, last_date: date, frequency: Frequency
) -> Iterator[pa.Table]:
    """Each chunk holds the rows of `forecasts` and of `total_errors` for the same whole series."""
    horizon = int(frequency.periods_after(as_of, np.array([last_date], dtype="datetime64[D]"))[0])
    grid = _Grid(as_of, horizon, frequency, np.array(total_spans(horizon, frequency)))
    wider: dict[Key, Floats] = {}
    for forecasts, errors in chunks:
        keys, sums = _series_sums(forecasts, errors, grid)
        yield _rows(keys, sums, grid)
        for (store, group), own in zip(keys, sums, strict=True):
            for key in ((store, None), (None, group), (None, None)):
                wider[key] = wider.get(key, 0) + own
    if wider:
        yield _rows(list(wider), np.array(list(wider.values())), grid)


@dataclass(frozen=True)
class _Grid:
    as_of: date
    horizon: int
    frequency: Frequency
    spans: np.ndarray  # lead and length


def _series_sums(forecasts: pa.Table, errors: pa.Table, grid: _Grid) -> tuple[list[Key], Floats]:
    rows, index = pd.MultiIndex.from_frame(forecasts.select(_KEYS).to_pandas()).factorize(sort=True)
    steps = grid.frequency.periods_after(grid.as_of, forecasts["date"].to_numpy()) - 1
    ahead = (steps >= 0) & (steps < grid.horizon)
    daily = np.full((len(index), grid.horizon), np.nan)
    daily[rows[ahead], steps[ahead]] = forecasts["forecast"].to_numpy()[ahead]
    # A series that an earlier run forecast began its horizon this many periods sooner.
    head_start = np.zeros(len(index), dtype=int)
    np.maximum.at(head_start, rows, -steps)

    sums = np.zeros((len(index), len(grid.spans), 3 + PAST_ORIGINS))
    nearest = _ErrorLookup(errors, index)
    for column, (lead, length) in enumerate(grid.spans):
        days = daily[:, lead : lead + length]
        covered = (~np.isnan(days)).sum(axis=1)
        sums[:, column, _FORECAST] = np.nansum(days, axis=1)
        sums[:, column, _INCOMPLETE] = covered < length
        sums[:, column, _SELLING] = sums[:, column, _FORECAST] > 0
        sums[:, column, _ERRORS] = nearest(lead + head_start, covered)
    return list(index), sums


class _ErrorLookup:
    """For each series, the errors of its stored total that is most like the one asked for."""

    def __init__(self, errors: pa.Table, index: pd.Index) -> None:
        self._series = index.get_indexer(pd.MultiIndex.from_frame(errors.select(_KEYS).to_pandas()))
        self._lead, self._periods = errors["lead"].to_numpy(), errors["periods"].to_numpy()
        self._errors = errors["errors"].combine_chunks().flatten().to_numpy().reshape(-1, PAST_ORIGINS)

    def __call__(self, lead: np.ndarray, periods: np.ndarray) -> Floats:
        distance = _LENGTH_COUNTS * np.abs(self._periods - periods[self._series])
        distance += np.abs(self._lead - lead[self._series])
        order = np.lexsort((self._lead, self._periods, distance, self._series))
        best = order[np.searchsorted(self._series[order], np.arange(len(lead)))]
        return self._errors[best] * ((periods / self._periods[best]) ** SPREAD_POWER)[:, np.newaxis]


def _rows(keys: list[Key], sums: Floats, grid: _Grid) -> pa.Table:
    count, flat = len(grid.spans), sums.reshape(-1, sums.shape[-1])
    lead, length = np.tile(grid.spans, (len(keys), 1)).T
    widening = 1 + _POOLED_HINDSIGHT * (1 - np.maximum(flat[:, [_SELLING]], 1) ** -0.5)
    bounds = quantiles_of_totals(flat[:, _FORECAST], flat[:, _ERRORS] * widening, LEVELS, length, grid.frequency)
    block = {
        "store": [store for store, _ in keys for _ in range(count)],
        "product_group": [group for _, group in keys for _ in range(count)],
        "period": np.tile(np.arange(count), len(keys)),
        "start_date": grid.frequency.spans(grid.frequency.shift(grid.as_of, lead + 1))[0],
        "end_date": grid.frequency.spans(grid.frequency.shift(grid.as_of, lead + length))[1],
        "forecast": flat[:, _FORECAST],
        **dict(zip(QUANTILES, bounds, strict=True)),
        "incomplete_series": flat[:, _INCOMPLETE].astype(np.int32),
    }
    return to_arrow(TOTALS, [block])
