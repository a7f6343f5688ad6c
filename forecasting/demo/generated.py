"""A generated chain whose steps, turns, seasons and promotions are known."""

from dataclasses import dataclass
from datetime import date

import holidays
import numpy as np
import pandas as pd

from ..arrays import Dates, Floats, Mask
from ..frequency import weekdays

HISTORY, PLAN = 760, 60  # days of sales, and of promotions planned beyond them
ARTICLES_A_GROUP = 6
UNGROUPED = (9001, 9002, 9003)

_WEEKEND_SHOP = (0.85, 0.82, 0.88, 1.0, 1.25, 1.45, 0.75)
_COMMUTER_SHOP = (1.1, 1.15, 1.15, 1.2, 1.2, 0.7, 0.5)


@dataclass(frozen=True)
class Store:
    name: str
    size: float
    week: tuple[float, ...] = _WEEKEND_SHOP
    age: int = HISTORY


@dataclass(frozen=True)
class Group:
    name: str
    level: float
    season: float  # the yearly swing on the log scale; positive peaks in July, negative in January
    feast: float  # the rise on the eve of Christmas and Easter
    promotion: float  # the rise in a promoted week


@dataclass(frozen=True)
class Planted:
    store: str
    group: str
    kind: str
    days_ago: int
    size: float  # step: the factor; turn: the growth a year; stock-out: the days


STORES = (
    Store("Harbour", 1.0),
    Store("Hillside", 0.6),
    Store("Market Square", 1.7),
    Store("Northgate", 1.2),
    Store("Old Town", 0.8),
    Store("Riverside", 0.9, age=75),
    Store("Station Road", 1.3, week=_COMMUTER_SHOP),
)
GROUPS = (
    Group("Bakery", 220, 0.0, 0.5, 0.0),
    Group("Dairy", 310, 0.0, 0.4, 0.2),
    Group("Drinks", 260, 0.2, 0.7, 0.45),
    Group("Flowers", 4, 0.1, 1.0, 0.0),
    Group("Fruit and veg", 380, 0.1, 0.5, 0.0),
    Group("Household", 70, 0.0, 0.0, 0.35),
    Group("Ice cream", 45, 0.65, 0.1, 0.4),
    Group("Meat and fish", 150, 0.0, 0.9, 0.3),
    Group("Soups", 55, -0.4, 0.0, 0.0),
    Group("Sweets", 130, -0.1, 1.1, 0.5),
)
PLANTED = (
    Planted("Harbour", "Bakery", "step", 210, 1.4),
    Planted("Northgate", "Dairy", "step", 130, 0.7),
    Planted("Market Square", "Fruit and veg", "step", 24, 1.3),
    Planted("Old Town", "Bakery", "turn", 330, 0.7),
    Planted("Station Road", "Household", "turn", 300, -0.55),
    Planted("Hillside", "Dairy", "stock-out", 6, 7),
)


def generate_chain(last_day: date, seed: int = 0) -> dict[str, pd.DataFrame]:
    """The tables of the chain's database, by name. `planted` lists the changes that were put in."""
    rng = np.random.default_rng(seed)
    dates = np.datetime64(last_day, "D") + np.arange(1 - HISTORY, PLAN + 1)
    past = dates[:HISTORY]
    feasts, shut = _feasts(past)
    sales, articles, promotions = [], [], []
    for number, group in enumerate(GROUPS, start=1):
        ids = 100 * number + np.arange(ARTICLES_A_GROUP)
        promoted = _promoted(dates, rng) & (group.promotion > 0)
        demand = _season(past, group) * (1 + group.feast * feasts) * (1 + group.promotion * promoted[:HISTORY])
        shares = rng.dirichlet(np.full(len(ids), 4.0))
        for store in STORES:
            mean = group.level * demand * _footfall(past, store, shut) * _changes(store, group)
            sales.append(_sell(past, store, ids, np.outer(mean * rng.lognormal(0, 0.07, HISTORY), shares), rng))
        articles.append(pd.DataFrame({"article_id": ids, "category": group.name}))
        promotions.append(pd.DataFrame({"day": dates, "category": group.name, "promotion": promoted.astype(int)}))
    for store in STORES:
        mean = np.outer(_footfall(past, store, shut), np.full(len(UNGROUPED), 1.5))
        sales.append(_sell(past, store, np.array(UNGROUPED), mean, rng))
    return {
        "sales": pd.concat(sales).sort_values(["sold_on", "shop", "article_id"]),
        "articles": pd.concat(articles),
        "promotions": pd.concat(promotions),
        "planted": pd.DataFrame(
            [(p.store, p.group, past[-1 - p.days_ago], p.kind, p.size) for p in PLANTED],
            columns=["shop", "category", "day", "kind", "size"],
        ),
    }


def _feasts(dates: Dates) -> tuple[Floats, Mask]:
    """The run-up to Christmas and Easter, which reaches 1 on the eve, and the days on which the stores are shut."""
    years = range(dates[0].item().year, dates[-1].item().year + 2)
    england = holidays.country_holidays("GB", subdiv="ENG", years=years)
    good_fridays = np.array(england.get_named("Good Friday"), dtype="datetime64[D]")
    feasts = np.sort(np.append(good_fridays + 2, [np.datetime64(f"{year}-12-25") for year in years]))
    days_to_go = (feasts[np.searchsorted(feasts, dates)] - dates).astype(np.int64)
    return np.exp((1 - days_to_go) / 2.5), days_to_go == 0


def _promoted(dates: Dates, rng: np.random.Generator) -> Mask:
    weeks = (np.arange(len(dates)) + weekdays(dates[:1])) // 7
    return (rng.random(weeks[-1] + 1) < 0.14)[weeks]


def _season(dates: Dates, group: Group) -> Floats:
    day_of_year = (dates - dates.astype("datetime64[Y]")).astype(np.int64)
    return np.exp(group.season * np.cos(2 * np.pi * (day_of_year - 200) / 365.25))


def _footfall(dates: Dates, store: Store, shut: Mask) -> Floats:
    is_open = ~shut & (np.arange(HISTORY) >= HISTORY - store.age)
    return store.size * np.array(store.week)[weekdays(dates)] * is_open


def _changes(store: Store, group: Group) -> Floats:
    factor = np.ones(HISTORY)
    for planted in PLANTED:
        if (planted.store, planted.group) == (store.name, group.name):
            since = factor[-1 - planted.days_ago :]
            if planted.kind == "step":
                since *= planted.size
            elif planted.kind == "turn":
                since *= 1 + planted.size * np.arange(len(since)) / 365
            else:
                since[: int(planted.size)] = 0
    return factor


def _sell(dates: Dates, store: Store, ids: np.ndarray, mean: Floats, rng: np.random.Generator) -> pd.DataFrame:
    """Like a till, it writes no row for an article that did not sell."""
    units = rng.poisson(mean)
    day, article = np.nonzero(units)
    return pd.DataFrame(
        {"sold_on": dates[day], "shop": store.name, "article_id": ids[article], "units": units[day, article]}
    )
