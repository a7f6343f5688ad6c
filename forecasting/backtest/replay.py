"""The last weeks played again, with the orders that Shelfcast would have made and with a simple rule's."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from ..arrays import Dates, Floats
from ..ordering.replay import Outcome, Replay
from ..ordering.simple_rule import RECENT
from ..ordering.stock import texts
from ..ordering.terms import Terms
from ..pipeline.supply import ChainSupply
from ..settings import Settings
from ..sources.chain import Chain, Note
from ..tables.rows import Block
from .design import LEAST_HISTORY, Design
from .replay_policies import POLICIES, Policies

_PERIODS = {"day": 56, "week": 13, "month": 6}
_MOST_SERIES = 5000  # unless stores are named; a replay makes a dozen runs in one process
_STALEST_DAYS = 3  # a forecast serves the orders of so many days; fewer would cost time, and gain little
_KEYS = ["store", "product_group", "article"]


@dataclass(frozen=True)
class Replayed:
    rows: list[Block]  # of backtest_orders, without the backtest's number and variant
    notes: list[Note]


def replay_orders(
    design: Design,
    chain: Chain,
    settings: Settings,
    periods: int | None = None,
    every_store: bool = False,
    tell: Callable[[str], None] = lambda text: None,
) -> Replayed:
    supply, frequency = ChainSupply(chain, settings), chain.frequency
    keys, terms, notes = _players(design, supply, every_store)
    dates = _dates(design, keys, periods or _PERIODS[frequency.unit])
    if keys.empty or len(dates) < 2:
        return Replayed(
            [], [*notes, Note("no_replay", "No orders were replayed, for lack of sound terms or of sales.")]
        )
    design = replace(design, series=design.series[design.series["store"].isin(keys["store"])])
    first_days, last_days = frequency.spans(dates)
    start, days = first_days[1], int((last_days[-1] - last_days[0]).astype(int))
    tell(f"Replaying the orders of {len(keys):,} series from {start} on.")
    sold = _recorded_sales(chain, keys, dates)
    policies = Policies(keys, terms, sold, start, lambda origin: design.plan(origin, chain, settings), supply)
    policies.forecast(dates[0].item(), 0)
    replay = Replay(terms, policies.daily_mean, start, days, len(POLICIES))
    for period, (first, last) in enumerate(zip(first_days[1:], last_days[1:], strict=True)):
        length = int((last - first).astype(int)) + 1
        sales = policies.by_day(period, replay.day, length)
        for day in range(length):
            due = replay.due(policies.closed(replay.day), policies.listed)
            if len(due) and dates[period] >= np.datetime64(policies.origin) + _STALEST_DAYS:
                policies.forecast(dates[period].item(), period)
            replay.play(sales[:, [day]], policies.closed(replay.day), policies.listed, policies.order)
    span = {"start_date": start.item(), "end_date": last_days[-1].item()}
    rows = _rows(replay.outcome(), terms, keys["store"].to_numpy(), policies.out_of_stock, span)
    late = Note("no_replay", "No order of the replay was delivered before it ended. Give a longer --replay.")
    return Replayed(rows, notes if rows else [*notes, late])


def _players(design: Design, supply: ChainSupply, every_store: bool) -> tuple[pd.DataFrame, Terms, list[Note]]:
    """The keys of what is ordered, store by store, and its terms."""
    groups_of = design.series.sort_values(["first_date", "store"]).groupby("store", sort=False)["product_group"]
    tables, as_of = supply.chain.tables, supply.chain.as_of
    catalogue = tables.articles(as_of) if supply.chain.articles else tables.series(as_of).assign(article=None)
    keys: list[pd.DataFrame] = []
    terms, notes = [], []
    for store, groups in groups_of:
        sold = catalogue[(catalogue["store"] == store) & catalogue["product_group"].isin(groups)]
        if sold.empty:
            continue
        if not every_store and sum(map(len, keys)) + len(sold) > _MOST_SERIES and keys:
            message = f"The orders of {len(keys):,} of the {len(groups_of):,} stores were replayed. Name others with"
            notes.append(Note("some_replayed", f"{message} --store."))
            break
        names = {key: texts(sold[key]) for key in _KEYS}
        own, sound, more = supply.terms_of(str(store), names["product_group"], names["article"])
        keys.append(pd.DataFrame(names, dtype=object)[sound])
        terms.append(own[sound])
        notes += more
    return pd.concat(keys, ignore_index=True), Terms.joined(terms), list(dict.fromkeys(notes))


def _dates(design: Design, keys: pd.DataFrame, periods: int) -> Dates:
    """The first origin, then the periods played. They end where every store's sales have come in."""
    frequency, series = design.chain.frequency, design.series[design.series["store"].isin(keys["store"])]
    dates = frequency.shift(design.chain.as_of, np.arange(-periods - 31, 1))
    grown = frequency.periods_after(series["first_date"].min().date(), dates) >= LEAST_HISTORY[frequency.unit] - 1
    return dates[grown & (dates <= series["known_until"].min().to_datetime64())][-periods - 1 :]


def _recorded_sales(chain: Chain, keys: pd.DataFrame, dates: Dates) -> Floats:
    """Over the simple rule's recent periods and those played; NaN before a series' first row."""
    recent, stores = RECENT[chain.frequency.unit], list(keys["store"].unique())
    read, columns = (chain.tables.article_sales, _KEYS) if chain.articles else (chain.tables.sales, _KEYS[:2])
    sold, index = np.zeros((len(keys), recent + len(dates) - 1)), pd.MultiIndex.from_frame(keys[columns])
    first = np.full(len(keys), sold.shape[1])
    for store in stores:
        sales = read([store], dates[-1].item())
        row = index.get_indexer(pd.MultiIndex.from_frame(sales[columns]))
        at = chain.frequency.periods_after(dates[0], sales["date"].to_numpy().astype("datetime64[D]")) + recent - 1
        np.minimum.at(first, row[row >= 0], at[row >= 0])
        kept = (row >= 0) & (at >= 0)
        sold[row[kept], at[kept]] = np.fmax(sales["quantity"].to_numpy()[kept], 0)
    return np.where(np.arange(sold.shape[1]) < first[:, None], np.nan, sold)


def _rows(
    outcome: Outcome, terms: Terms, stores: np.ndarray, out_of_stock: Floats, span: dict[str, date]
) -> list[Block]:
    rows: list[Block] = []
    for store in (None, *dict.fromkeys(stores)):
        scored = (outcome.days[0] > 0) & ((stores == store) | (store is None))
        for number, policy in enumerate(POLICIES if scored.any() else ()):
            total = {name: values[number, scored].sum() for name, values in vars(outcome).items()}
            figures = {
                "articles": int(scored.sum()),
                "demand": total["demand"],
                "demand_met": 1 - total["lost"] / total["demand"] if total["demand"] else None,
                "lost_sales": total["lost"],
                "service_level": 1 - total["spans_short"] / total["spans"] if total["spans"] else None,
                "stock_held": (outcome.held[number, scored] / outcome.days[0, scored]).sum(),
                "waste": total["waste"],
                "cost": outcome.cost(terms)[number, scored].sum(),
                "understated": out_of_stock[scored].mean(),
            }
            rows.append({"policy": policy, "store": store, **span, **figures})
    return rows
