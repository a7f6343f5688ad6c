"""Rolling origins: which past dates to forecast from, and the chain as it was known on each."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import islice

import numpy as np
import pandas as pd

from ..errors import InputError
from ..formats import counted
from ..pipeline.plan import Plan, plan_run
from ..settings import Settings
from ..sources.chain import Chain, ChainTables

_KEYS = ("date", "store", "product_group")
_DEFAULT_STEP = {"day": 30, "week": 4, "month": 1}  # 30 days, so that origins fall on different weekdays
LEAST_HISTORY = {"day": 14, "week": 4, "month": 4}
_HORIZON_BAND = {"day": 7, "week": 4, "month": 3}
_SCORED_SINGLY = 13  # a horizon up to this is scored period by period, and a longer one in bands
# A store with no rows for longer than this has shut; for less, its sales may only be late.
_LONGEST_DELAY = {"day": 28, "week": 4, "month": 1}


@dataclass(frozen=True)
class Scope:
    """What a backtest is asked to cover."""

    origins: int  # at most
    step: int | None = None  # periods between them
    stores: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    unplanned: tuple[str, ...] = ()  # the drivers that are not known ahead
    replay: int | None = None  # periods of orders to play again; 0 for none


@dataclass(frozen=True)
class Design:
    """What every variant of a backtest is tried on."""

    chain: Chain
    origins: tuple[date, ...]  # oldest first
    origins_asked: int
    horizon: int
    series: pd.DataFrame  # store, product_group, first_date, known_until
    drivers: tuple[str, ...]
    unplanned: tuple[str, ...]

    def series_at(self, origin: date) -> pd.DataFrame:
        return self.series[self.series["first_date"] <= pd.Timestamp(origin)]

    def lacks_a_season(self) -> bool:
        """Whether at some origin a series is too young for the naive forecast, and its last value stands in."""
        frequency = self.chain.frequency
        return any(
            self.series_at(origin)["first_date"].max() > frequency.shift(origin, np.array([1 - frequency.season]))[0]
            for origin in self.origins
        )

    def plan(self, origin: date, chain: Chain, settings: Settings) -> Plan:
        """The run that would have been made on that date. The notes on today's data were not known then."""
        past = replace(chain, tables=_KnownAt(chain.tables, origin, self._last_day(origin), self.unplanned))
        stores, groups = (tuple(self.series_at(origin)[key].unique()) for key in _KEYS[1:])
        return plan_run(replace(past, as_of=origin, notes=()), settings, stores, groups, forecasts_only=True)

    def targets(self) -> pd.DataFrame:
        """For each origin and date forecast: how far ahead it lies, and which date the naive forecast copies."""
        frequency = self.chain.frequency
        ahead = np.arange(1, self.horizon + 1)
        a_season_back = (ahead - 1) % frequency.season + 1 - frequency.season
        width = _HORIZON_BAND[frequency.unit] if self.horizon > _SCORED_SINGLY else 1
        bands = [_band(first, min(first + width - 1, self.horizon)) for first in ahead - (ahead - 1) % width]
        return pd.concat(
            pd.DataFrame({"origin": np.datetime64(origin), "ahead": ahead, "band": bands}).assign(
                date=frequency.shift(origin, ahead), naive_date=frequency.shift(origin, a_season_back)
            )
            for origin in self.origins
        )

    def sales(self) -> Iterator[pd.DataFrame]:
        """The sales that the scores need, a store at a time."""
        return self._scored(self.chain.tables.sales)

    def article_sales(self) -> Iterator[pd.DataFrame]:
        """Likewise. A period that is unknown, or given as out of stock for any part, does not show demand."""
        for rows in self._scored(self.chain.tables.article_sales) if self.chain.articles else ():
            shows_demand = rows["quantity"].notna() & ~(rows["in_stock"] < 1)
            yield rows.drop(columns="in_stock").assign(shows_demand=shows_demand)

    def _scored(self, read: Callable[[Sequence[str], date], pd.DataFrame]) -> Iterator[pd.DataFrame]:
        start = self.chain.frequency.shift(self.origins[0], np.array([-self.chain.frequency.season]))[0]
        for store in self.series["store"].unique():
            rows = read([store], self.chain.as_of)
            yield rows[rows["date"] > start]

    def _last_day(self, origin: date) -> date:
        return self.chain.frequency.spans(np.array([origin], "datetime64[D]"))[1][0].item()


def design_backtest(chain: Chain, settings: Settings, scope: Scope) -> Design:
    """The newest origin lies a whole horizon before the as-of date."""
    # Planning today's run refuses unknown stores and groups, and settles the horizon.
    plan = plan_run(chain, settings, scope.stores, scope.groups, forecasts_only=True)
    series = _with_known_until(chain, chain.tables.series(chain.as_of)).merge(plan.selected[list(_KEYS[1:])])
    drivers = _driver_names(chain, list(series["store"].unique()))
    for name in scope.unplanned:
        if name not in drivers:
            choices = f"Name one of: {', '.join(drivers)}." if drivers else "The config has no drivers."
            raise InputError(f"There is no driver {name!r} to withhold. {choices}")
    step = scope.step or _DEFAULT_STEP[chain.frequency.unit]
    dates = _origins(chain, series["first_date"].min(), plan.horizon, scope.origins, step)
    if not (series["known_until"] > pd.Timestamp(dates[0]))[series["first_date"] <= pd.Timestamp(dates[-1])].any():
        raise InputError(f"No sales after {dates[0]} have arrived to check against. Give more --origins.")
    return Design(chain, dates, scope.origins, plan.horizon, series, tuple(drivers), scope.unplanned)


def _driver_names(chain: Chain, stores: Sequence[str]) -> list[str]:
    frames = [*chain.tables.drivers([])]
    if chain.articles:
        frames += chain.tables.article_drivers([])
        frames += islice((prices for store in stores if len(prices := chain.tables.prices([store]))), 1)
    return sorted({str(name) for frame in frames for name in frame} - {*_KEYS, "article"})


def _origins(chain: Chain, first_date: pd.Timestamp, horizon: int, count: int, step: int) -> tuple[date, ...]:
    frequency, unit = chain.frequency, chain.frequency.unit
    periods = 1 + int(frequency.periods_after(first_date.date(), np.array([chain.as_of], "datetime64[D]"))[0])
    back = np.array(range(horizon, periods - LEAST_HISTORY[unit] + 1, step)[:count])
    if not len(back):
        raise InputError(
            f"The sales cover {counted(periods, unit)}. A backtest needs {LEAST_HISTORY[unit]} to learn from and "
            f"the horizon's {horizon} to check against. Give a shorter --horizon, or more sales."
        )
    return tuple(frequency.shift(chain.as_of, -back[::-1]).tolist())


def _with_known_until(chain: Chain, series: pd.DataFrame) -> pd.DataFrame:
    frequency = chain.frequency
    last_row = series.groupby("store")["last_date"].transform("max").to_numpy().astype("datetime64[D]")
    has_shut = -frequency.periods_after(chain.as_of, last_row) > _LONGEST_DELAY[frequency.unit]
    _, known_until = frequency.spans(np.where(has_shut, np.datetime64(chain.as_of), last_row))
    return series[["store", "product_group", "first_date"]].assign(known_until=known_until)


def _band(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


@dataclass(frozen=True)
class _KnownAt:
    """A chain's tables cut off at an origin, whatever is asked of them. Only plans reach beyond it."""

    tables: ChainTables
    origin: date
    last_day: date  # of the origin's week or month, whose drivers may be given by day
    unplanned: tuple[str, ...]

    def series(self, until: date) -> pd.DataFrame:
        return self.tables.series(min(until, self.origin))

    def sales(self, stores: Sequence[str], until: date) -> pd.DataFrame:
        return self.tables.sales(stores, min(until, self.origin))

    def drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        return [self._without_hindsight(frame) for frame in self.tables.drivers(stores)]

    def article_sales(self, stores: Sequence[str], until: date) -> pd.DataFrame:
        return self.tables.article_sales(stores, min(until, self.origin))

    def article_drivers(self, stores: Sequence[str]) -> Sequence[pd.DataFrame]:
        return [self._without_hindsight(frame) for frame in self.tables.article_drivers(stores)]

    def prices(self, stores: Sequence[str]) -> pd.DataFrame:
        prices = self.tables.prices(stores)
        return prices[prices["date"] <= pd.Timestamp(self.last_day)] if "price" in self.unplanned else prices

    def articles(self, until: date) -> pd.DataFrame:
        return self.tables.articles(min(until, self.origin))

    def article_details(self) -> pd.DataFrame:
        return self.tables.article_details()

    def stock(self, stores: Sequence[str]) -> None:
        """Today's stock says nothing of the origin's, so no orders are made."""

    def deliveries(self, stores: Sequence[str]) -> pd.DataFrame:
        return self.tables.deliveries(stores)[:0]

    def terms(self) -> None:
        """As `stock`."""

    def _without_hindsight(self, frame: pd.DataFrame) -> pd.DataFrame:
        past = frame["date"] <= pd.Timestamp(self.last_day)
        return frame.assign(**{name: frame[name].where(past) for name in self.unplanned if name in frame})
