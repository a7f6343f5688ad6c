"""Accuracy on daily panels summed to weeks, beside the two forecasts that need no model; and to months."""

from dataclasses import replace

import numpy as np
import pandas as pd
from panels import DAY, KEY, Panel

WEEKS_AHEAD, MONTHS_AHEAD = 13, 12
WEEK = 7 * DAY


def summed_to_weeks(panel: Panel) -> pd.DataFrame:
    """Whole weeks, dated by their Sunday."""
    rows = panel.rows.assign(date=panel.rows.date + (6 - panel.rows.date.dt.day_of_week) * DAY, days=1)
    sums = {"quantity": "sum", "days": "sum"} | ({"promo": "mean"} if "promo" in rows else {})
    weeks = rows.groupby(["date", *KEY], as_index=False).agg(sums)
    return weeks[weeks.pop("days") == 7]


def score_weeks(panel: Panel, origins: int) -> list[dict[str, str | float]]:
    """A row for each method. 'Same week last year' has none where the sales are too short for it."""
    rows = summed_to_weeks(panel)
    sales = rows.pivot(index="date", columns=KEY, values="quantity")
    # A quarter apart; a panel of one year has room only for four weeks, if half of it is to be known.
    step = 13 if len(sales) > 104 else 4
    scores = []
    for origin in pd.date_range(end=sales.index[-1 - WEEKS_AHEAD], periods=origins, freq=step * WEEK):
        past = sales.loc[:origin].loc[:, lambda known: known.gt(0).any()]
        sold = sales.loc[origin + WEEK : origin + WEEKS_AHEAD * WEEK, past.columns]
        scale = (past.where(past.gt(0).cummax()).diff() ** 2).mean()
        ours = _shelfcast(panel, rows, origin)
        made = {
            "Shelfcast": ours["forecast"][past.columns],
            "last week": sold * 0 + past.iloc[-1],
            "same week last year": sales.shift(52).reindex_like(sold),
        }
        held = {
            f"{level}% bounds held": (sold.ge(ours[f"lower_{level}"]) & sold.le(ours[f"upper_{level}"]))[
                past.columns
            ].mean()
            for level in (80, 95)
        }
        for method, forecast in made.items():
            error = forecast - sold
            figures = {
                "RMSSE": np.sqrt((error**2).mean(skipna=False) / scale),
                **(held if method == "Shelfcast" else {}),
                "missed": error.abs().sum(skipna=False),
                "excess": error.sum(skipna=False),
                "sold": sold.sum(),
            }
            scores.append(pd.DataFrame(figures).assign(method=method))
    means = pd.concat(scores).groupby("method", sort=False).mean(skipna=False).dropna(subset="missed")
    means["WAPE"], means["bias"] = means.pop("missed") / means.sold, means.pop("excess") / means.pop("sold")
    name = f"{panel.name}, {panel.series_count} series × {origins}"
    return [{"panel": name, "method": method, **row} for method, row in means.iterrows()]


def score_months(panel: Panel, origins: int) -> dict[str, str | float]:
    """From origins that lie evenly between the first year's end and three months before the last."""
    sums = {"quantity": "sum", "days": "sum"} | ({"promo": "mean"} if "promo" in panel.rows else {})
    rows = panel.rows.assign(date=panel.rows.date.dt.to_period("M").dt.start_time, days=1)
    rows = rows.groupby(["date", *KEY], as_index=False).agg(sums)
    months = replace(panel, rows=rows[rows.pop("days") == rows.date.dt.days_in_month])
    dates = np.unique(months.rows.date)
    days = pd.DatetimeIndex(dates[np.linspace(len(dates) - 4, 11, origins).round().astype(int)])
    made = pd.concat(months.known_at(day, 31 * MONTHS_AHEAD).forecast(MONTHS_AHEAD, holdout=0) for day in days)
    both = made.astype({"date": "datetime64[ns]"}).merge(months.sales)
    sold, error = both.quantity, both.forecast - both.quantity
    return {
        "panel": f"{panel.name}, {panel.series_count} series × {origins}",
        **{f"{p}% bounds held": sold.between(both[f"lower_{p}"], both[f"upper_{p}"]).mean() for p in (80, 95)},
        "WAPE": error.abs().sum() / sold.sum(),
        "bias": error.sum() / sold.sum(),
    }


def _shelfcast(panel: Panel, rows: pd.DataFrame, origin: pd.Timestamp) -> pd.DataFrame:
    made = replace(panel, rows=rows).known_at(origin, 7 * WEEKS_AHEAD).forecast(WEEKS_AHEAD, holdout=0)
    figures = list(made.select_dtypes(float))
    return made.astype({"date": "datetime64[ns]"}).pivot(index="date", columns=KEY, values=figures)
