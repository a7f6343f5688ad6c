"""The forecasters that the setting `model` can name."""

from importlib import import_module

from ..errors import InputError
from ..task import Forecaster

# Each name is a module here with a function `forecast`; it is imported only when chosen.
FORECASTERS = (
    "retail",
    "core",
    "arima",
    "trend_periodic",
    "seasonal_naive",
    "recent_mean",
    "tsb",
    "last_year",
    "exponential_smoothing",
    "smoothed",
    "trend_curve",
    "decomposition",
    "census_1",
    "seasonal_dummies",
    "fourier",
    "regression",
    "autoregression",
)


def forecaster(name: str) -> Forecaster:
    if name not in FORECASTERS:
        raise InputError(f"There is no model {name!r}. Set model to one of: {', '.join(FORECASTERS)}.")
    return import_module(f"{__package__}.{name}").forecast
