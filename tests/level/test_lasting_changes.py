"""What has plainly changed for good is followed in full, and what only wandered is not."""

import numpy as np
import pytest

from forecasting.level.adjusted import adjust
from forecasting.level.members.steady_trend import steady_paths
from forecasting.models import retail
from forecasting.task import Task
from tests.support.shops import HORIZON, Draw, age, assert_level, demand, each_draw, predict

YEAR = 364


@pytest.mark.parametrize("days", [420, 800])
@pytest.mark.parametrize("yearly", [0.7, 1.4])
def test_steady_growth_or_decline_goes_on_through_a_year(days, yearly):
    truth = demand(days + YEAR - HORIZON)
    truth *= yearly ** ((np.arange(len(truth)) - days) / 365)
    forecast = predict(Draw(0.06, 1).sales(truth, ahead=YEAR), horizon=YEAR)
    assert_level(forecast, truth, 0.06)
    assert_level(forecast.iloc[-91:], truth, 0.1)  # the trend adds a third by then


@each_draw
@pytest.mark.parametrize("times", [0.5, 2])
def test_a_doubling_or_halving_twelve_days_ago_is_followed_in_full(draw, times):
    truth = demand()
    truth[age(truth) < 12] *= times
    assert_level(predict(draw.sales(truth)), truth, 0.04 + 0.6 * draw.noise)  # two standard errors of twelve days


@pytest.mark.parametrize("days", [200, 800])
@pytest.mark.parametrize(("falling", "left"), [(60, 10), (120, 20), (180, 5)])
def test_a_decline_to_nothing_is_followed_down(days, falling, left):
    truth = demand(days)
    truth *= np.clip((age(truth) + left) / falling, 0, 1)
    forecast = predict(Draw(0.06, 1).sales(truth))
    assert np.abs(forecast - truth[forecast.index]).mean() < 5  # of the 100 a day that it once sold


def test_a_wandering_level_is_not_taken_for_a_trend():
    """For this noise the best forecast is the mean that forgets 18% a day."""
    chance = np.random.default_rng(0)
    levels = np.exp(chance.normal(0, 0.02, (150, 400 + HORIZON)).cumsum(axis=1))
    sales, ahead = levels[:, :400] * chance.gamma(100, 1 / 100, (150, 400)), levels[:, 400:]
    ours = np.array([retail.forecast(Task(values, HORIZON)).mean for values in sales])
    best = sales @ (0.18 * 0.82 ** np.arange(400)[::-1, np.newaxis])
    assert np.std(ours / ahead) < 1.15 * np.std(best / ahead)


def test_a_step_is_no_steady_trend():
    values = np.where(np.arange(730) < 690, 50, 100) * np.random.default_rng(0).gamma(400, 1 / 400, 730)
    assert steady_paths(adjust(Task(values, HORIZON)))[1][0] == 0


def test_the_steady_path_from_a_past_origin_knows_nothing_of_later_sales():
    rising = (20.0 + np.arange(420)) * np.random.default_rng(0).gamma(400, 1 / 400, 420)
    series = adjust(Task(rising, HORIZON))
    before = steady_paths(series)[0]
    series.values[series.origins[5] :] *= 1.5
    after = steady_paths(series)[0]
    assert before[5].min() > 0
    assert after[5:] == pytest.approx(before[5:])
    assert after[4] != pytest.approx(before[4])
