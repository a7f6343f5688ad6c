import numpy as np
import pytest
from scipy import stats

from forecasting.bounds.gamma import gamma_bounds
from forecasting.task import LEVELS


@pytest.mark.parametrize("degrees", [3, 30, 100])
def test_the_table_gives_scipys_quantiles(degrees):
    mean, deviation = np.full(300, 40.0), np.geomspace(0.1, 160, 300)
    chances = stats.norm.cdf(stats.t.ppf(LEVELS, degrees))[:, np.newaxis]
    exact = stats.gamma.ppf(chances, (mean / deviation) ** 2, scale=deviation**2 / mean)
    assert (np.abs(gamma_bounds(mean, deviation, degrees) - exact) < 0.002 * deviation).all()


def test_without_sales_or_without_spread_the_bounds_are_the_mean():
    assert gamma_bounds(np.array([0.0, 0.0, 5.0]), np.array([0.0, 9.0, 0.0]), 50).tolist() == [[0, 0, 5]] * 4
