import numpy as np
import pytest

from forecasting.analysis import fit_trend_periodic, weekday_profile
from forecasting.errors import CannotFitError

DAYS = np.arange(70)
WEEK = np.array([0.0, 3, -2, -2, -2, 3, 0])  # symmetric, so it cannot tilt the line
TRUTH = 50 + 0.3 * DAYS + WEEK[DAYS % 7]


def drawn(seed, days=56):
    return TRUTH[:days] + np.random.default_rng(seed).normal(size=days)


@pytest.mark.parametrize("usable", [None, DAYS[:52] % 5 > 0, DAYS[:52] % 7 > 0], ids=["all", "gaps", "closed weekday"])
def test_the_forecast_is_its_weights_times_the_data(usable):
    values = drawn(0, 52)
    model = fit_trend_periodic(values, 7, usable)
    assert model.forecast(14) == pytest.approx(model.weights(14) @ values[model.time])


def test_the_intervals_hold_their_level():
    effects, means, ahead = [], [], []
    for seed in range(300):
        profile = weekday_profile(drawn(seed))
        model = profile.model
        effects += list(abs(model.effects - WEEK) <= model.effect_half_widths())
        means += list(abs(profile.means - TRUTH[:56].reshape(-1, 7).mean(axis=0)) <= profile.half_widths)
        ahead += list(abs(model.forecast(14) - TRUTH[56:]) <= model.expected_half_width(14))
    assert [np.mean(effects), np.mean(means)] == pytest.approx([0.95, 0.95], abs=0.015)
    assert 0.9 < np.mean(ahead) < 0.95  # the large-sample interval is a little narrow


def test_a_pattern_that_tilts_the_line_is_reported():
    tilted = fit_trend_periodic(0.3 * DAYS[:21] + 5 * (DAYS[:21] % 7))
    assert tilted.slope - tilted.slope_bias == pytest.approx(0.3)
    assert not tilted.slope_unbiased
    assert fit_trend_periodic(TRUTH).slope_unbiased


def test_under_two_cycles_there_are_means_but_no_model():
    with pytest.raises(CannotFitError, match="at least 14 points, and has 9"):
        fit_trend_periodic(TRUTH[:9])
    profile = weekday_profile(TRUTH[:9])
    assert profile.means[1] == pytest.approx(TRUTH[[1, 8]].mean())
    assert np.isnan(profile.half_widths).all()
