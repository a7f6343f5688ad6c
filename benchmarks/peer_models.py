"""The peers' forecasts. This runs in their environment, started by peers.py, and imports nothing of Shelfcast.

It reads `origin, date, store, product_group, quantity` and perhaps `promo`, and forecasts the rows with no quantity.
"""

import argparse
import json
import logging
import warnings
from functools import partial

import holidays
import numpy as np
import pandas as pd
from stopwatch import time_a_pass

KEY = ["store", "product_group"]
QUANTILES = {"lower_95": 0.025, "lower_80": 0.1, "upper_80": 0.9, "upper_95": 0.975}
DAY = pd.Timedelta(days=1)


def from_statsforecast(model, past, ahead, regressors=None):
    known = {} if regressors is None else {"X": regressors[: len(past)], "X_future": regressors[len(past) :]}
    made = model.forecast(past.quantity.to_numpy(), len(ahead), level=[80, 95], **known)
    names = {"forecast": "mean", "lower_95": "lo-95", "lower_80": "lo-80", "upper_80": "hi-80", "upper_95": "hi-95"}
    return {ours: np.asarray(made[theirs]) for ours, theirs in names.items()}


def seasonal_naive(past, ahead, calendar):
    from statsforecast.models import SeasonalNaive

    return from_statsforecast(SeasonalNaive(7), past, ahead)


def auto_ets(past, ahead, calendar):
    from statsforecast.models import AutoETS

    return from_statsforecast(AutoETS(7), past, ahead)


def auto_arima(past, ahead, calendar):
    from statsforecast.models import AutoARIMA

    both = pd.concat([past, ahead])
    flags = both.filter(["promo"]).assign(holiday=both.date.isin(calendar.ds), eve=both.date.isin(calendar.ds - DAY))
    varying = flags.loc[:, flags.iloc[: len(past)].nunique() > 1]
    regressors = None if varying.empty else varying.to_numpy(float)
    return from_statsforecast(AutoARIMA(season_length=7, approximation=True), past, ahead, regressors)


def prophet(past, ahead, calendar):
    from prophet import Prophet

    model = Prophet(holidays=None if calendar.empty else calendar.assign(lower_window=-1, upper_window=1))
    if "promo" in past and past.promo.nunique() > 1:
        model.add_regressor("promo")
    model.fit(past.rename(columns={"date": "ds", "quantity": "y"}))
    future = ahead.rename(columns={"date": "ds"})
    # Prophet gives one interval a call. One set of its draws gives both, for the same work.
    draws = model.predictive_samples(future)["yhat"]
    model.uncertainty_samples = 0
    bounds = {name: np.quantile(draws, level, axis=1) for name, level in QUANTILES.items()}
    return {"forecast": model.predict(future).yhat.to_numpy(), **bounds}


PEERS = {"SeasonalNaive": seasonal_naive, "AutoETS": auto_ets, "AutoARIMA": auto_arima, "Prophet": prophet}


def public_holidays(dates, country, subdivision):
    years = range(dates.min().year, dates.max().year + 2)
    named = holidays.country_holidays(country, subdivision, years=years) if country else {}
    return pd.DataFrame({"ds": pd.to_datetime(list(named)), "holiday": list(named.values())})


def forecast(peer, series, calendar):
    """From the series' first sale on, and clipped at zero: what a careful user of the peer would do."""
    past, ahead = series[series.quantity.notna()], series[series.quantity.isna()]
    made = peer(past[past.quantity.gt(0).cummax()], ahead, calendar)
    return ahead[["origin", "date", *KEY]].assign(**{name: np.maximum(values, 0) for name, values in made.items()})


def forecast_all(peer, rows, country, subdivision):
    calendar = public_holidays(rows.date, country, subdivision)
    return pd.concat(forecast(peer, series, calendar) for _, series in rows.groupby(["origin", *KEY]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("rows")
    parser.add_argument("--forecasts", help="the file to write; without it, the work is timed")
    parser.add_argument("--country")
    parser.add_argument("--subdivision")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    logging.disable(logging.ERROR)
    np.random.seed(0)

    rows = pd.read_parquet(args.rows).sort_values([*KEY, "date"])
    work = partial(forecast_all, PEERS[args.peer], country=args.country, subdivision=args.subdivision)
    if args.forecasts:
        work(rows).to_parquet(args.forecasts, index=False)
    else:
        print(json.dumps(time_a_pass(work, rows)))


if __name__ == "__main__":
    main()
