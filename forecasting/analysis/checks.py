"""Checks of the values that a method is given."""

from collections.abc import Callable
from numbers import Real
from typing import ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import CannotFitError, InputError
from .sums import all_finite

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def as_series(values: ArrayLike, method: str, at_least: int = 1) -> Floats:
    """The values as a contiguous float array, or an error that says what `method` needs."""
    series = as_floats(values, method)
    if len(series) < at_least:
        raise CannotFitError(f"{method} needs at least {at_least} points, and has {len(series)}.")
    if not all_finite(series):
        first = np.argmin(np.isfinite(series))
        raise CannotFitError(f"{method} needs finite values, and the one at position {first} is {series[first]}.")
    return series


def as_floats(values: ArrayLike, method: str) -> Floats:
    """Always a writable copy: Numba would compile each kernel again for pandas' read-only arrays."""
    try:
        series = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{method} needs a sequence of numbers: {error}.") from None
    if series.ndim != 1:
        raise InputError(f"{method} needs one sequence of numbers, not an array of shape {series.shape}.")
    return series


def as_period(period: float | None) -> int:
    """The length of the season as a plain integer; 1 for none."""
    if period is None:
        return 1
    if type(period) is int and period >= 1:
        return period
    if not isinstance(period, Real) or not float(period).is_integer() or period < 1:
        raise InputError(f"The period must be a whole number of at least 1, such as 7 for days, not {period!r}.")
    return int(period)


def positive(values: Floats, method: str = "The curve") -> Floats:
    """The values themselves, if they lie in the domain of a logarithm or a reciprocal."""
    outside = np.count_nonzero(values <= 0)
    if outside:
        raise CannotFitError(f"{method} needs values above zero, and {outside} of {len(values)} are not.")
    return values


def varying(values: Floats, method: str) -> Floats:
    """The values themselves, unless they are constant."""
    if is_constant(values):
        raise CannotFitError(f"{method} needs values that vary, and these are constant.")
    return values


def is_constant(values: Floats) -> bool:
    """Equal but for rounding, whatever the unit."""
    low, high = float(values[values.argmin()]), float(values[values.argmax()])  # several times quicker than min and max
    return bool(high - low <= 1e-12 * max(abs(low), abs(high)))


def reason_for(error: Exception) -> str:
    """Why a fit has no result, as the tables give it."""
    if isinstance(error, CannotFitError):
        return str(error)
    return f"The fit failed unexpectedly ({type(error).__name__}: {error})."


def attempt(step: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result | str:
    """The step's result, or the reason why it has none."""
    try:
        return step(*args, **kwargs)
    except Exception as error:  # one failing fit never costs the others
        return reason_for(error)
