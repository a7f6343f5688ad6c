"""The accuracy of article forecasts on The Complete Journey, beside peers. docs/benchmarks.md has the method."""

import argparse
import os
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from panels import _from_journey
from peers import ONE_THREAD, Peers
from printing import machine, print_table

import forecasting

KEY = ["store", "product_group", "article"]
PLANS = ["mailer", "display"]
DAYS = pd.date_range("2017-01-02", "2017-12-31", name="date")  # whole weeks, as the promotions count them
ORIGINS = pd.to_datetime(["2017-08-13", "2017-09-17", "2017-10-22", "2017-11-26"])
CHOSEN_BY = pd.Timestamp("2017-07-01")  # stores and articles are chosen on the sales before this, and any origin
HORIZON_DAYS = 28


def purchases() -> pd.DataFrame:
    products = _from_journey("products")[["product_id", "department", "product_category"]]
    sold = _from_journey("transactions").merge(products)
    sold = sold[~sold.department.isin(["FUEL", "MISCELLANEOUS"]) & (sold.product_category != "COUPON/MISC ITEMS")]
    local_time = sold.transaction_timestamp.dt.tz_localize("UTC").dt.tz_convert("America/New_York")
    sold = sold.assign(date=local_time.dt.tz_localize(None).dt.normalize())
    return sold.rename(columns={"store_id": "store", "product_id": "article", "product_category": "product_group"})


def panels() -> dict[str, tuple[pd.DataFrame, str]]:
    """Every series has every date. Each panel comes with its frequency."""
    sold = purchases()
    early = sold[sold.date < CHOSEN_BY]
    stores = early.store.value_counts(normalize=True)[:40]
    best = early[early.product_group.isin(early.product_group.value_counts().index[:15])].article.value_counts()[:400]
    sold = sold[sold.article.isin(best.index)]
    plans = _from_journey("promotions", [("store_id", "in", stores.index), ("product_id", "in", best.index)])
    plans = pd.DataFrame(
        {"store": plans.store_id, "article": plans.product_id, "week": plans.week}
        | {name: 1.0 * (plans[f"{name}_location"] != "0") for name in PLANS}
    )
    plans = plans.groupby(["store", "article", "week"], as_index=False).max()
    shares = plans[PLANS].mul(plans.store.map(stores / stores.sum()), axis=0).groupby([plans.article, plans.week]).sum()
    shop = on_every_day(sold.assign(store=0), shares.round(2).reset_index().assign(store=0))
    weeks = shop.groupby([*KEY, pd.Grouper(key="date", freq="W")]).agg(
        {"quantity": "sum"} | dict.fromkeys(PLANS, "max")
    )
    single = on_every_day(sold[sold.store.isin(stores.index[:4])], plans)
    single = single[
        single.quantity.gt(0).mul(single.date < CHOSEN_BY).groupby([single.store, single.article]).transform("sum") >= 4
    ]
    return {
        "all stores, daily": (shop, "D"),
        "all stores, weekly": (weeks.reset_index(), "W"),
        "four stores, daily": (single, "D"),
    }


def on_every_day(sold: pd.DataFrame, plans: pd.DataFrame) -> pd.DataFrame:
    daily = sold.pivot_table("quantity", KEY, "date", "sum", fill_value=0).reindex(columns=DAYS, fill_value=0)
    rows = daily.stack().astype(float).rename("quantity").reset_index()
    rows = rows.assign(week=(rows.date.dt.day_of_year + 5) // 7 + 1).merge(plans, how="left").drop(columns="week")
    return rows.fillna(dict.fromkeys(PLANS, 0)).astype(dict.fromkeys(KEY, str) | {"date": "datetime64[ns]"})


def known_at(rows: pd.DataFrame, origin: pd.Timestamp) -> pd.DataFrame:
    """Sales up to the origin, and after it only the plans."""
    known = rows[rows.date <= origin + pd.Timedelta(days=HORIZON_DAYS)]
    return known.assign(quantity=known.quantity.where(known.date <= origin))


def by_shelfcast(known: pd.DataFrame, with_plans: bool) -> pd.DataFrame:
    sales, start = known[["date", *KEY, "quantity"]].dropna(), time.process_time()
    drivers = known[["date", "store", "article", *PLANS]] if with_plans else None
    horizon, settings = known.date.nunique() - sales.date.nunique(), {"source": {"dated_by": "last"}}
    made = forecasting.forecast(
        sales, horizon, "US", drivers=drivers, articles=True, settings=settings
    ).article_forecasts
    name = "Shelfcast" if with_plans else "Shelfcast, promotions withheld"
    return made.assign(method=name, seconds=time.process_time() - start)


def by_peers(peers: Peers, known: pd.DataFrame, frequency: str) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as folder:
        asked, answer = Path(folder, "rows.parquet"), Path(folder, "forecasts.parquet")
        known.to_parquet(asked, index=False)
        script = Path(__file__).with_name("article_peers.py")
        subprocess.run(
            [peers.python, "-E", "-s", script, asked, frequency, answer], env=os.environ | ONE_THREAD, check=True
        )
        return pd.read_parquet(answer).astype(dict.fromkeys(KEY, str))


def scores(made: pd.DataFrame, rows: pd.DataFrame, origin: pd.Timestamp) -> dict[str, float]:
    """Errors are scaled by those of "the same as the period before", from each series' first sale to the origin."""
    past = rows[rows.date <= origin].pivot(index=KEY, columns="date", values="quantity")
    scale = (past.where(past.cumsum(axis=1) > 0).diff(axis=1) ** 2).mean(axis=1)
    both = made.drop(columns=PLANS, errors="ignore").merge(rows, on=["date", *KEY])
    rmsse = np.sqrt(((both.forecast - both.quantity) ** 2).groupby([both[key] for key in KEY]).mean() / scale)
    assert rmsse.notna().all(), "a series was not forecast"
    weights = past.loc[:, origin - pd.Timedelta(days=HORIZON_DAYS - 1) :].sum(axis=1)
    return {
        "RMSSE": rmsse.mean(),
        "weighted by sales": (rmsse * weights).sum() / weights.sum(),
        "forecast / sold": both.forecast.sum() / both.quantity.sum(),
        "above upper_80": (both.quantity > both.upper_80).mean() if both.upper_80.notna().all() else np.nan,
        "CPU ms a series": 1000 * made.seconds.iloc[0] / len(past),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", type=Path, help="the peers' virtual environment; built unless given")
    parser.add_argument("--quick", action="store_true", help="every second origin")
    args = parser.parse_args()
    peers = Peers.at(args.peers)
    warnings.simplefilter("ignore", UserWarning)
    for name, (rows, frequency) in panels().items():
        found = []
        by_shelfcast(
            known_at(rows[rows.article.isin(rows.article.unique()[:3])], ORIGINS[0]), True
        )  # loads the kernels
        for origin in ORIGINS[:: 2 if args.quick else 1]:
            known = known_at(rows, origin)
            made = pd.concat([by_shelfcast(known, False), by_shelfcast(known, True), by_peers(peers, known, frequency)])
            found += [{"method": method, **scores(own, rows, origin)} for method, own in made.groupby("method")]
        title = f"{name}: {rows.groupby(KEY).ngroups} series, zero in {rows.quantity.eq(0).mean():.0%} of the periods."
        print_table(
            f"{title} {machine()}.", pd.DataFrame(found).groupby("method").mean().sort_values("RMSSE").reset_index()
        )


if __name__ == "__main__":
    main()
