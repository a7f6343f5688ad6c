"""Generated shops whose true demand is known, so that a test can say what the right forecast is."""

from dataclasses import dataclass
from zlib import crc32

import numpy as np
import pandas as pd
import pytest

import forecasting

KEY = ["store", "product_group"]
LADDER = ["lower_95", "lower_80", "upper_80", "upper_95"]
WEEK = np.array([0.85, 0.8, 0.85, 1.0, 1.2, 1.45, 0.85])  # from Monday; the mean is 1
HORIZON = 28
DAY = pd.Timedelta(days=1)
AS_OF = pd.Timestamp("2025-09-17")  # a Wednesday far from any holiday


def demand(days=420, as_of=AS_OF, level=100.0, week=WEEK):
    """Expected sales by date, for so many days up to the as-of date and over the horizon."""
    dates = pd.date_range(end=pd.Timestamp(as_of) + HORIZON * DAY, periods=days + HORIZON)
    return pd.Series(level * week[dates.day_of_week], dates)


def age(series):
    """For each date of a `demand`, how many days before the as-of date it lies; negative over the horizon."""
    return np.arange(len(series))[::-1] - HORIZON


@dataclass(frozen=True)
class Draw:
    """One run of chance, and the misses that its noise excuses."""

    noise: float  # a day's standard deviation, as a share of its demand
    seed: int

    def sales(self, truth, name="", ahead=HORIZON):
        """What sold up to the as-of date. Series of different names get independent noise."""
        past = truth.iloc[: len(truth) - ahead]
        chance = np.random.default_rng([self.seed, crc32(name.encode())])
        return past * chance.gamma(self.noise**-2, self.noise**2, len(past))

    @property
    def level_slack(self):
        """For a sum over weeks: two standard errors of a mean of 25 days, and 2% for the method."""
        return 0.02 + 0.4 * self.noise

    @property
    def day_slack(self):
        """For a single ordinary day, whose weekday is estimated too."""
        return 0.04 + 0.7 * self.noise

    @property
    def event_slack(self):
        """For a day whose effect was seen only three or four times."""
        return 0.08 + 1.2 * self.noise


DRAWS = (Draw(0.04, 1), Draw(0.1, 2), Draw(0.2, 3))
each_draw = pytest.mark.parametrize("draw", DRAWS, ids=lambda draw: f"noise {draw.noise}")
alone_or_not = pytest.mark.parametrize("neighbours", [0, 2], ids=["alone", "beside others"])


def rows(sales, store="north", group="bread"):
    return pd.DataFrame({"date": sales.index, "store": store, "product_group": group, "quantity": sales.to_numpy()})


def shop(sales, neighbours=0):
    """The sales as the bread of a store that may also have some other, steady groups."""
    steady = pd.Series(200 * WEEK[sales.index.day_of_week], sales.index)
    others = [rows(Draw(0.1, n).sales(steady, "other", ahead=0), group=f"other {n}") for n in range(neighbours)]
    return pd.concat([rows(sales), *others], ignore_index=True)


def whole_store(draw, truth, groups=("bread", "milk", "fruit")):
    """Groups that all follow the truth."""
    return pd.concat(rows(draw.sales(truth, group), group=group) for group in groups)


def part(table, store="north", group="bread"):
    """One series' rows of a result table, by date where it has dates."""
    chosen = table[(table.store == store) & (table.product_group == group)]
    return chosen.set_index(pd.DatetimeIndex(chosen.date)).sort_index() if "date" in chosen else chosen


def run(frame, horizon=HORIZON, **options):
    """`forecasting.forecast`, with the checks that every forecast must pass."""
    result = forecasting.forecast(frame, horizon=horizon, **options)
    assert len(result.forecasts) == horizon * len(frame[KEY].drop_duplicates())
    assert_sound(result.forecasts)
    return result


def predict(sales, neighbours=0, horizon=HORIZON, **options):
    """The forecast of one series, by date."""
    return part(run(shop(sales, neighbours), horizon, **options).forecasts).forecast


def assert_sound(table):
    figures = table[["forecast", *LADDER]].to_numpy(float)
    assert np.isfinite(figures).all(), "a forecast or bound is missing"
    assert (figures >= 0).all(), "a forecast or bound is negative"
    assert (np.diff(figures[:, 1:], axis=1) >= 0).all(), "the bounds are out of order"


def assert_level(forecast, truth, slack):
    ratio = forecast.sum() / truth[forecast.index].sum()
    assert abs(ratio - 1) <= slack, f"the forecast sums to {ratio:.3f} of the truth; {slack:.3f} either way is fair"


def assert_days(forecast, truth, slack):
    assert len(forecast) > 0
    ratios = forecast / truth[forecast.index]
    worst = (ratios - 1).abs().idxmax()
    assert abs(ratios[worst] - 1) <= slack, (
        f"{worst:%a %Y-%m-%d} is forecast at {ratios[worst]:.3f} of the truth; {slack:.3f} either way is fair"
    )


def assert_right(forecast, truth, draw):
    assert_level(forecast, truth, draw.level_slack)
    assert_days(forecast, truth, draw.day_slack)


def assert_nothing(forecast, level=100.0):
    assert len(forecast) > 0
    assert forecast.max() <= 0.01 * level, f"{forecast.idxmax():%a %Y-%m-%d} is forecast at {forecast.max():.2f}"
