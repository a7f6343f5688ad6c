"""What holds for every forecaster."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting.errors import CannotFitError
from forecasting.models import Task, forecaster
from forecasting.models.registry import FORECASTERS


@pytest.mark.slow
@pytest.mark.parametrize("model", FORECASTERS)
@pytest.mark.filterwarnings("error")
@settings(max_examples=150)
@given(
    days=st.lists(st.none() | st.just(0) | st.integers(-3, 50), min_size=1, max_size=120),
    period=st.sampled_from([1, 4, 7, 12, 52]),
)
def test_any_series_gets_a_finite_forecast_or_a_reason(model, days, period):
    values, observed = np.array([day or 0.0 for day in days], float), np.array([day is not None for day in days])
    try:
        prediction = forecaster(model)(Task(values, 9, period, observed=observed))
    except CannotFitError:
        return
    assert np.isfinite(np.vstack([prediction.mean, prediction.bounds, prediction.covariance])).all()
    assert (np.diff(prediction.bounds, axis=0) >= -1e-9).all()
