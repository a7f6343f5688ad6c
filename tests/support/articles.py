"""A generated shop with articles, whose true demand is known."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

import forecasting
from tests.support.shops import WEEK

KEY = ["store", "product_group", "article"]


@dataclass
class Assortment:
    """Dates run over the past and the horizon. Tests change `demand` in place, then ask for the sales."""

    dates: pd.DatetimeIndex
    known: int
    demand: pd.DataFrame  # store, group and article by dates

    @classmethod
    def of(cls, articles=10, stores=("north",), groups=("dairy",), known=400, ahead=28, last="2025-09-30", freq="D"):
        dates = pd.date_range(end=last, periods=known, freq=freq)
        dates = dates.append(pd.date_range(dates[-1], periods=ahead + 1, freq=freq)[1:])
        keys = [(store, group, f"{group}{n}") for store in stores for group in groups for n in range(articles)]
        week = WEEK[dates.day_of_week] if freq == "D" else np.ones(len(dates))
        demand = pd.DataFrame(np.full((len(keys), 1), 12.0) * week, pd.MultiIndex.from_tuples(keys, names=KEY), dates)
        return cls(dates, known, demand.rename_axis(columns="date"))

    def scale(self, article, factor):
        self.demand.loc[self.demand.index.get_level_values("article") == article] *= np.asarray(factor, dtype=float)

    def days_ago(self):
        """0 for the last day of sales, and below that ahead."""
        return self.known - 1 - np.arange(len(self.dates))

    def drawn(self, seed=0):
        """Sales on all the dates, with a row for each."""
        counts = np.random.default_rng(seed).poisson(self.demand).astype(float)
        return pd.DataFrame(counts, self.demand.index, self.demand.columns).stack().rename("quantity").reset_index()

    def sales(self, seed=0):
        drawn = self.drawn(seed)
        return drawn[drawn.date <= self.dates[self.known - 1]].reset_index(drop=True)

    def ratio(self, result, article, days=slice(None)):
        """The article's forecast over its true demand, on those days ahead."""
        truth = self.demand.xs(article, level="article").sum().to_numpy()[self.known :]
        return forecast_of(result, article)[days].sum() / truth[days].sum()

    def forecast(self, sales=None, settings=None, **arguments):
        sales, settings = self.sales() if sales is None else sales, {"holdout": 0} | (settings or {})
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            result = forecasting.forecast(
                sales, len(self.dates) - self.known, articles=True, settings=settings, **arguments
            )
        assert_articles_add_up(result)
        return result


def forecast_of(result, article):
    return (
        result.article_forecasts[result.article_forecasts.article == article].groupby("date").forecast.sum().to_numpy()
    )


def status_of(result, article):
    return result.articles.set_index("article").status[[article]].iloc[0]


def assert_articles_add_up(result):
    by = ["store", "product_group", "date"]
    articles, groups = result.article_forecasts, result.forecasts.set_index(by).forecast
    pd.testing.assert_series_equal(articles.groupby(by).forecast.sum(), groups.sort_index(), rtol=1e-9, atol=1e-9)
    parts = result.forecast_parts[["level", "trend", "weekday", "calendar", "drivers"]].sum(axis=1)
    np.testing.assert_allclose(parts, groups, atol=1e-6)
    bounds = articles[["lower_95", "lower_80", "upper_80", "upper_95"]].to_numpy()
    assert (np.diff(bounds, prepend=0) >= 0).all()
    assert (articles.forecast >= 0).all()
