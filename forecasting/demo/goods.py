"""What the generated chain sells and keeps: named articles, their prices, stock, open orders and terms of supply."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import pandas as pd

from .generated import HISTORY, PLAN


@dataclass(frozen=True)
class Supply:
    supplier: str
    lead_days: int
    order_weekdays: str | None  # every day unless given
    pack: int
    shelf_life_days: int | None
    price: float  # of a typical article
    names: str
    unit: str = "pcs"


_SUPPLY = {
    "Bakery": Supply("Bakehouse", 1, None, 1, 2, 1.6, "White loaf,Wholemeal loaf,Baguette,Croissant,Rye bread,Bagel"),
    "Dairy": Supply("Dairy farm", 1, None, 12, 9, 1.4, "Whole milk,Skimmed milk,Butter,Yoghurt,Cheddar,Cream"),
    "Drinks": Supply("Warehouse", 2, "mon, thu", 24, None, 1.2, "Still water,Cola,Orange juice,Lager,Cider,Tonic"),
    "Flowers": Supply("Growers", 1, None, 1, 6, 7.0, "Roses,Tulips,Lilies,Mixed bunch,Carnations,Orchid"),
    "Fruit and veg": Supply("Growers", 1, None, 5, 5, 2.0, "Apples,Bananas,Tomatoes,Potatoes,Carrots,Onions", "kg"),
    "Household": Supply("Warehouse", 3, "tue", 6, None, 3.0, "Soap,Kitchen roll,Bin bags,Sponges,Foil,Detergent"),
    "Ice cream": Supply("Cold store", 2, "wed, sat", 8, None, 3.2, "Vanilla,Chocolate,Sorbet,Lollies,Cones,Pistachio"),
    "Meat and fish": Supply("Cold store", 2, None, 4, 5, 4.5, "Chicken,Minced beef,Sausages,Bacon,Salmon,Cod"),
    "Soups": Supply("Warehouse", 2, "mon, thu", 12, None, 1.5, "Minestrone,Lentil soup,Pea soup,Broth,Chowder,Borscht"),
    "Sweets": Supply("Warehouse", 2, "mon, thu", 20, None, 1.1, "Toffees,Mints,Fudge,Wine gums,Nougat,Shortbread"),
}
_UNGROUPED = {"supplier": "Warehouse", "lead_days": 2, "review_days": 7, "shortage_cost": 0.5, "holding_cost": 0.01}
_MARGIN, _HOLDING = 0.3, 0.005  # of the price: what a sale earns, and what a day on the shelf costs
_CUT, _CUT_WEEKS, _SWITCHING = 0.75, 0.2, 0.2  # a price cut, how often there is one, and who then switches to it
_DELISTED, _DELISTED_DAYS = 304, 120
_NEW, _NEW_NAME, _NEW_DAYS, _RIVAL = 306, "Apple juice", 16, 302  # it takes half of the rival's sales
_RECENT_DAYS = 7


def with_goods(chain: dict[str, pd.DataFrame], last_day: date, seed: int = 0) -> dict[str, pd.DataFrame]:
    """The chain's tables and four more. Sales move only between a group's articles, so its own stay as planted."""
    rng = np.random.default_rng(seed)
    articles = _named(chain["articles"], rng)
    prices = _prices(articles, last_day, rng)
    sales = _switch(chain["sales"], prices, last_day, rng)
    stock, deliveries = _shelves(sales, articles, last_day, rng)
    return chain | {
        "sales": sales,
        "articles": articles.drop(columns="price"),
        "prices": prices.drop(columns="cut"),
        "stock": stock,
        "deliveries": deliveries,
        "terms": _terms(),
    }


def _named(articles: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    supply = [_SUPPLY[group] for group in articles["category"]]
    named = articles.assign(
        article_name=[
            one.names.split(",")[code % 100] for one, code in zip(supply, articles["article_id"], strict=True)
        ],
        unit=[one.unit for one in supply],
        price=np.round([one.price for one in supply] * rng.uniform(0.7, 1.3, len(supply)), 1),
    )
    new = named[named["article_id"] == _RIVAL].assign(article_id=_NEW, article_name=_NEW_NAME)
    return pd.concat([named, new], ignore_index=True)


def _prices(articles: pd.DataFrame, last_day: date, rng: np.random.Generator) -> pd.DataFrame:
    """A row a week. Each group's first article is cut in some weeks, the planned ones too."""
    mondays = pd.date_range(last_day - timedelta(days=HISTORY + 6), last_day + timedelta(days=PLAN), freq="W-MON")
    rows = articles[["article_id", "price"]].merge(pd.DataFrame({"day": mondays}), how="cross")
    cut = (rows["article_id"] % 100 == 0) & (rng.random(len(rows)) < _CUT_WEEKS)
    return rows.assign(price=(rows["price"] * np.where(cut, _CUT, 1)).round(2), cut=cut)


def _switch(sales: pd.DataFrame, prices: pd.DataFrame, last_day: date, rng: np.random.Generator) -> pd.DataFrame:
    """Customers switch to what is cut, away from an article that is delisted, and to a new one."""
    code, days_ago = sales["article_id"], (pd.Timestamp(last_day) - sales["sold_on"]).dt.days
    first, monday = code // 100 * 100, sales["sold_on"].dt.to_period("W").dt.start_time
    cuts = pd.MultiIndex.from_frame(prices.loc[prices["cut"], ["article_id", "day"]])
    causes = [
        (code == _DELISTED) & (days_ago < _DELISTED_DAYS),
        (code == _RIVAL) & (days_ago < _NEW_DAYS),
        pd.MultiIndex.from_arrays([first, monday]).isin(cuts),
    ]
    switched = rng.binomial(sales["units"], np.select(causes, [1, 0.5, _SWITCHING]))
    gaining = sales.assign(article_id=np.select(causes[:2], [_DELISTED - 1, _NEW], first), units=switched)
    both = pd.concat([sales.assign(units=sales["units"] - switched), gaining])
    summed = both.groupby(["sold_on", "shop", "article_id"], as_index=False)["units"].sum()
    return summed[summed["units"] > 0]


def _shelves(
    sales: pd.DataFrame, articles: pd.DataFrame, last_day: date, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Stock and open orders as a manager's eye would leave them: about right, and now and then far off."""
    recent = sales["units"].where(sales["sold_on"] > pd.Timestamp(last_day - timedelta(days=_RECENT_DAYS)), 0)
    rows = (recent.groupby([sales["shop"], sales["article_id"]]).sum() / _RECENT_DAYS).reset_index(name="daily")
    rows = rows.merge(articles[["article_id", "category"]], how="left").merge(_terms(), how="left", on="category")
    every_day = rows["order_weekdays"].isna() & rows["category"].notna()
    lasting = np.where(every_day, 1.7, 8) * rng.lognormal(0, 0.25, len(rows))
    left_over = rng.integers(0, 30, len(rows)) * (rows["article_id"] == _DELISTED)
    stock = rows[["shop", "article_id"]].assign(on_hand=np.ceil(rows["daily"] * lasting) + left_over)
    coming = rows[every_day & (rows["lead_days"] > 1)]
    deliveries = coming[["shop", "article_id"]].assign(
        delivery_date=pd.Timestamp(last_day + timedelta(days=2)),
        quantity=np.ceil(coming["daily"] / coming["pack"]) * coming["pack"],
    )
    return stock, deliveries


def _terms() -> pd.DataFrame:
    """A row for each group, and one with no group for the articles that have none."""
    rows = [
        {
            "category": group,
            **{term: getattr(one, term) for term in ("supplier", "lead_days", "order_weekdays", "pack")},
            "review_days": None if one.order_weekdays else 1,
            "shelf_life_days": one.shelf_life_days,
            "shortage_cost": round(_MARGIN * one.price, 2),
            "holding_cost": round(_HOLDING * one.price, 4),
            "waste_cost": round((1 - _MARGIN) * one.price, 2),
        }
        for group, one in _SUPPLY.items()
    ]
    return pd.DataFrame([*rows, _UNGROUPED])
