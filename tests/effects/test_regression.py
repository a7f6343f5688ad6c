"""The calendar's regression and its pooling, against statsmodels and the plain formulas."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy.sparse import csr_array

from forecasting.effects.columns import Columns
from forecasting.effects.level import deviances, smooth_level
from forecasting.effects.pooling import Evidence, posterior
from forecasting.effects.regression import regress
from forecasting.frequency import Frequency

STIFFNESS = 30.0


def wandering(seed=0, length=150):
    chance = np.random.default_rng(seed)
    values = chance.normal(size=length) + np.cumsum(chance.normal(size=length)) / STIFFNESS**0.5
    return values, (chance.random(length) > 0.2).astype(float)


def local_level(values, weights):
    return sm.tsa.UnobservedComponents(np.where(weights > 0, values, np.nan), "llevel", use_exact_diffuse=True)


def test_the_level_is_that_of_the_kalman_smoother():
    values, weights = wandering()
    expected = local_level(values, weights).smooth([1, 1 / STIFFNESS]).smoothed_state[0]
    assert smooth_level(values, weights, STIFFNESS) == pytest.approx(expected)


def test_deviances_differ_as_the_likelihoods_of_the_local_level_model_do():
    values, weights = wandering()
    model = local_level(values, weights)

    def reference(stiffness):
        errors = model.filter([1, 1 / stiffness]).standardized_forecasts_error[0][weights > 0][1:]
        noise = np.mean(errors**2)
        return -2 * model.loglike([noise, noise / stiffness])

    assert np.subtract(*deviances(values, weights, np.array([3.0, 300.0]))) == pytest.approx(
        reference(3.0) - reference(300.0)
    )


def test_the_products_of_dense_and_sparse_columns_give_gls():
    values, _ = wandering()
    chance, time = np.random.default_rng(1), np.arange(len(values))
    columns, weights = chance.normal(size=(len(values), 3)), chance.uniform(0.5, 2, len(values))
    columns = np.column_stack(
        [columns, (chance.random((len(values), 4)) < 0.15) * chance.uniform(0.5, 1, 4), time > 99]
    )
    covariance = np.diag(1 / weights) + np.minimum.outer(time, time) / STIFFNESS
    expected = sm.GLS(values, sm.add_constant(columns), covariance).fit().params[1:]
    seen = Columns(columns[:, :3], csr_array(columns[:, 3:7]), columns[:, 7:]).seen(weights > 0, np.ones(8, dtype=bool))
    assert np.linalg.solve(*seen.products(values, weights, STIFFNESS)) == pytest.approx(expected[seen.terms])


def test_days_that_are_left_out_and_terms_never_seen_drop_out_of_the_products():
    values, weights = wandering()
    chance, steps = np.random.default_rng(4), np.diff(np.eye(len(values)), axis=0)
    table = np.column_stack([chance.normal(size=len(values)), chance.random((len(values), 3)) < 0.1, weights == 0])
    held = np.diag(weights) - weights[:, None] * np.linalg.solve(
        np.diag(weights) + STIFFNESS * steps.T @ steps, np.diag(weights)
    )
    seen = Columns(table[:, :1], csr_array(table[:, 1:]), table[:, :0]).seen(weights > 0, np.arange(5) != 2)
    precision, score = seen.products(values, weights, STIFFNESS)
    assert seen.terms.tolist() == [0, 1, 3]
    assert precision == pytest.approx(table[:, seen.terms].T @ held @ table[:, seen.terms])
    assert score == pytest.approx(table[:, seen.terms].T @ held @ values)


def test_on_a_steady_level_the_coefficients_are_those_of_a_tweedie_regression():
    chance, length = np.random.default_rng(2), 1000
    columns = np.column_stack([chance.random(length) < 0.2, chance.normal(0, 0.5, length)])
    sales = np.exp(columns @ [0.6, -0.3]) * chance.gamma(50, 1 / 50, length)
    expected = sm.GLM(sales, sm.add_constant(columns), sm.families.Tweedie(var_power=1.5)).fit().params[1:]
    every_day, wide = np.ones(length, dtype=bool), np.full(2, 100.0)
    blocks = Columns(columns[:, :0], csr_array(columns[:, :1]), columns[:, 1:])
    fit = regress(sales / sales.mean(), every_day, blocks, wide, np.ones(length), every_day, Frequency())
    assert posterior(fit.evidence, np.zeros(2), wide).mean == pytest.approx(expected, abs=0.01)


def test_evidence_about_a_parent_adds_the_childs_variance():
    chance = np.random.default_rng(3)
    root, estimate, offset = chance.normal(size=(4, 9)), chance.normal(size=4), chance.normal(size=4)
    precision, variance = root @ root.T, chance.uniform(0.1, 1, 4)
    told = Evidence(np.arange(4), precision, precision @ estimate).about_parent(variance).less(offset)
    assert np.linalg.inv(told.precision) == pytest.approx(np.linalg.inv(precision) + np.diag(variance))
    assert np.linalg.solve(told.precision, told.score) == pytest.approx(estimate - offset)


def test_the_prior_shrinks_what_may_be_noise_and_lets_a_clear_effect_through():
    estimates, error = np.array([0.1, 1.0]), 0.1
    evidence = Evidence(np.arange(2), np.eye(2) / error**2, estimates / error**2)
    kept = posterior(evidence, np.zeros(2), np.full(2, error**2)).mean / estimates
    assert kept[0] < 0.5
    assert kept[1] > 0.95
