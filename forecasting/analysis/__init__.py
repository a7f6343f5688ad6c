"""Arrays in, small results out."""

from importlib import import_module
from typing import Any

# Each is imported on first use, so that the nightly run loads only the methods that it needs.
_HOMES = {
    "Impact": ".impacts",
    "auto_arima": ".arima",
    "breusch_godfrey": ".residuals",
    "census_1": ".decomposition",
    "correlogram": ".autocorrelation",
    "decompose": ".decomposition",
    "detect_changes": ".change_points",
    "durbin_watson": ".residuals",
    "find_change_points": ".change_points",
    "find_outliers": ".outliers",
    "fit_curve": ".curve_fit",
    "fit_exponential_smoothing": ".exponential_smoothing",
    "fit_interventions": ".interventions",
    "fit_regression": ".seasonal_regression",
    "fit_trend_periodic": ".trend_periodic",
    "fit_trends": ".trends",
    "irwin": ".randomness",
    "ljung_box": ".whiteness",
    "normality": ".whiteness",
    "periodogram": ".spectrum",
    "runs_test": ".randomness",
    "seasonality_class": ".seasonality",
    "smooth": ".smoothers",
    "split_half": ".randomness",
    "trend_tests": ".randomness",
    "turning_points": ".residuals",
    "weekday_profile": ".profiles",
    "zero_mean": ".residuals",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
