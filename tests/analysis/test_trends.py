import numpy as np
import pytest
from scipy.stats import linregress

from forecasting.analysis import fit_trends
from forecasting.errors import CannotFitError, InputError
from forecasting.settings.analysis import TrendSettings

X = np.arange(1.0, 41)
CURVES = {
    "linear": 5 + 2 * X,
    "hyperbolic_1": 5 + 20 / X,
    "hyperbolic_2": 1 / (0.1 + 0.02 * X),
    "hyperbolic_3": X / (2 + 0.3 * X),
    "logarithmic": 5 + 2 * np.log(X),
    "exponential": 5 * np.exp(0.04 * X),
    "shifted_exponential": 30 * np.exp(-0.08 * X) + 50,
    "power": 5 * X**0.6,
    "combined": 1 / (0.1 + 2 * np.exp(-X)),
}


def only(family, values):
    return fit_trends(values, TrendSettings(families=(family,)))


@pytest.mark.parametrize("family", CURVES)
def test_each_family_wins_on_its_own_curve_and_its_formula_draws_it(family):
    best = fit_trends(CURVES[family]).best
    assert best.family == family
    assert best.fitted == pytest.approx(CURVES[family], rel=1e-3)
    formula = best.curve.formula.removeprefix("y = ").replace("·", "*").replace("^", "**")
    assert eval(formula, {"x": X, "exp": np.exp, "ln": np.log}) == pytest.approx(best.fitted, rel=1e-4)


def test_a_curve_is_fitted_after_its_substitution_and_scored_on_the_original_scale():
    values = CURVES["power"] * np.random.default_rng(0).lognormal(0, 0.2, len(X))
    line = linregress(np.log(X), np.log(values))
    fitted, trend = np.exp(line.intercept) * X**line.slope, only("power", values).best
    assert trend.fitted == pytest.approx(fitted)
    assert trend.r2 == pytest.approx(1 - np.mean((fitted - values) ** 2) / values.var())
    assert trend.mean_error == pytest.approx(np.mean(np.abs(fitted - values) / values))


def test_a_zero_puts_out_the_families_whose_domain_it_leaves():
    values = np.r_[CURVES["linear"], 0]
    fits = fit_trends(values)
    assert set(fits.failed) == {"hyperbolic_2", "hyperbolic_3", "exponential", "power", "combined"}
    assert "1 of 41" in fits.failed["power"]
    assert fits.best.mean_error == pytest.approx(np.mean(np.abs(fits.best.fitted[:-1] / values[:-1] - 1)))


def test_a_day_left_out_keeps_its_place():
    usable = X % 7 > 0
    assert fit_trends(CURVES["power"] * usable, usable=usable).best.fitted == pytest.approx(CURVES["power"])


@pytest.mark.parametrize(
    ("family", "values", "why"),
    [("hyperbolic_2", 1 / (50 - X), "pole"), ("exponential", np.exp(0.2 * X), "runs away")],
)
def test_a_pole_or_a_runaway_is_not_extrapolated(family, values, why):
    fits = fit_trends(values)
    assert fits.best.family == family
    with pytest.raises(CannotFitError, match=why):
        fits.best.extrapolate(20)
    assert fits.best_ahead(20)[1].max() < 3 * values.max()


def test_two_points_get_their_mean():
    fits = fit_trends([2, 4])
    assert (fits.best.family, list(fits.best_ahead(2)[1])) == ("constant", [3, 3])
    assert "at least 3 points" in fits.failed["linear"]


def test_an_unknown_family_is_refused_with_the_known_ones():
    with pytest.raises(InputError, match="logarithmic"):
        only("cubical", X)
