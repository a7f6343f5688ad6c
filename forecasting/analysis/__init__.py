"""Arrays in, small results out."""

from importlib import import_module
from typing import Any

# Each is imported on first use, so that the nightly run loads only the methods that it needs.
_HOMES = {
    "auto_arima": ".arima",
    "correlogram": ".autocorrelation",
    "detect_changes": ".change_points",
    "find_change_points": ".change_points",
    "fit_trend_periodic": ".trend_periodic",
    "fit_trends": ".trends",
    "ljung_box": ".whiteness",
    "normality": ".whiteness",
    "seasonality_class": ".seasonality",
    "smooth": ".smoothers",
    "weekday_profile": ".profiles",
}

__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
