"""Smoothers, one a file. They may look ahead, so no forecast is ever scored against one."""

from importlib import import_module
from typing import Protocol

from numpy.typing import ArrayLike

from ...arrays import Floats
from ...errors import InputError
from ...settings.analysis import SmoothingSettings
from ..checks import as_series
from ..windows import windows_for

# Each name is a module here with a function `smooth`; it is imported only when chosen.
SMOOTHERS = (
    "centred_mean",  # the default
    "trailing_mean",
    "weighted_mean",
    "median",
    "exponential",
)


class Smoother(Protocol):
    def __call__(self, values: Floats, window: int, settings: SmoothingSettings, /) -> Floats:
        """One finite value for each of `values`, however few they are."""


def smoother(name: str) -> Smoother:
    if name not in SMOOTHERS:
        raise InputError(f"There is no smoother {name!r}. Set smoothing.method to one of: {', '.join(SMOOTHERS)}.")
    return import_module(f"{__name__}.{name}").smooth


def smooth(values: ArrayLike, settings: SmoothingSettings | None = None, period: int = 7) -> Floats:
    """The values smoothed as the settings say; `period` only chooses the default window."""
    settings = settings or SmoothingSettings()
    window = settings.window or windows_for(period).smoothing
    return smoother(settings.method)(as_series(values, "Smoothing"), window, settings)
