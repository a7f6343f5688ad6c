"""Shelfcast: demand forecasts for every store and product group of a retail chain."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, ShelfcastError

if TYPE_CHECKING:
    from .analysis import find_change_points
    from .library import forecast

__all__ = ["InputError", "ShelfcastError", "find_change_points", "forecast"]

# Imported on first use, so that the command's --help loads nothing heavy.
_HOMES = {"forecast": ".library", "find_change_points": ".analysis"}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
