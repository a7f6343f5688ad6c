"""Arrays in, small results out."""

from importlib import import_module
from typing import Any

# Each is imported on first use, so that the nightly run loads only the methods that it needs.
_HOMES = {
    "Impact": ".interventions.impacts",
    "auto_arima": ".arima",
    "breusch_godfrey": ".diagnostics.residuals",
    "census_1": ".seasons.decomposition",
    "correlogram": ".diagnostics.autocorrelation",
    "decompose": ".seasons.decomposition",
    "detect_changes": ".change_points",
    "durbin_watson": ".diagnostics.residuals",
    "find_change_points": ".change_points",
    "find_outliers": ".interventions.outliers",
    "fit_curve": ".curves.inference",
    "fit_exponential_smoothing": ".smoothers.holt_winters",
    "fit_interventions": ".interventions.fit",
    "fit_regression": ".seasons.regression",
    "fit_trend_periodic": ".seasons.trend_periodic",
    "fit_trends": ".curves.selection",
    "irwin": ".diagnostics.randomness",
    "ljung_box": ".diagnostics.whiteness",
    "normality": ".diagnostics.whiteness",
    "periodogram": ".seasons.spectrum",
    "runs_test": ".diagnostics.randomness",
    "seasonality_class": ".seasons.classification",
    "smooth": ".smoothers",
    "split_half": ".diagnostics.randomness",
    "trend_tests": ".diagnostics.randomness",
    "turning_points": ".diagnostics.residuals",
    "weekday_profile": ".seasons.profiles",
    "zero_mean": ".diagnostics.residuals",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
