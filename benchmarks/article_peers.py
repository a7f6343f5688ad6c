"""The peers' forecasts of articles. This runs in their environment, and imports nothing of Shelfcast.

It reads `date, store, product_group, article, quantity, mailer, display`, and forecasts the rows with no quantity.
"""

import sys
import time
import warnings

import pandas as pd
from lightgbm import LGBMRegressor
from mlforecast import MLForecast
from mlforecast.lag_transforms import ExpandingMean, RollingMean
from statsforecast import StatsForecast
from statsforecast.models import ADIDA, IMAPA, TSB, CrostonSBA

PLANS = ["mailer", "display"]
STATIC = ["store", "product_group", "article"]


def for_slow_sellers(model):
    def forecast(past, ahead, frequency):
        made = StatsForecast([model], frequency).forecast(ahead.ds.nunique(), past[["unique_id", "ds", "y"]])
        return made.set_index(["unique_id", "ds"]).iloc[:, 0]

    return forecast


def boosted(past, ahead, frequency):
    """One recursive Tweedie model on lags, moving means, the weekday, the promotions and the series' keys."""
    daily = frequency == "D"
    model = MLForecast(
        LGBMRegressor(
            objective="tweedie",
            tweedie_variance_power=1.1,
            n_estimators=200,
            learning_rate=0.05,
            n_jobs=1,
            verbosity=-1,
        ),
        frequency,
        lags=[1, 2, 7, 14] if daily else [1, 2, 3],
        lag_transforms={1: [ExpandingMean(), *(RollingMean(size, 1) for size in ((7, 28, 84) if daily else (4, 12)))]},
        date_features=["dayofweek", "day"] if daily else [],
    )
    model.fit(past, static_features=STATIC)
    made = model.predict(ahead.ds.nunique(), X_df=ahead[["unique_id", "ds", *PLANS]])
    return made.set_index(["unique_id", "ds"]).iloc[:, 0]


PEERS = {
    "Croston (SBA)": for_slow_sellers(CrostonSBA()),
    "TSB": for_slow_sellers(TSB(0.1, 0.1)),
    "ADIDA": for_slow_sellers(ADIDA()),
    "IMAPA": for_slow_sellers(IMAPA()),
    "mlforecast, LightGBM": boosted,
}


def main(asked, frequency, answer):
    warnings.simplefilter("ignore")
    rows = pd.read_parquet(asked).rename(columns={"date": "ds", "quantity": "y"})
    rows = rows.assign(unique_id=rows.store + "/" + rows.article).astype(dict.fromkeys(STATIC, "category"))
    past, ahead = rows[rows.y.notna()], rows[rows.y.isna()]
    past = past[past.y.gt(0).groupby(past.unique_id).cummax()]  # from each series' first sale on
    parts = []
    for name, peer in PEERS.items():
        start = time.process_time()
        made = peer(past, ahead, frequency).reindex(pd.MultiIndex.from_frame(ahead[["unique_id", "ds"]])).clip(lower=0)
        parts.append(ahead.assign(method=name, forecast=made.to_numpy(), seconds=time.process_time() - start))
    pd.concat(parts).rename(columns={"ds": "date"}).to_parquet(answer, index=False)


if __name__ == "__main__":
    main(*sys.argv[1:])
