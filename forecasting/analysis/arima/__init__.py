"""Seasonal ARIMA."""

from .automatic import auto_arima
from .fit import ArimaFit

__all__ = ["ArimaFit", "auto_arima"]
