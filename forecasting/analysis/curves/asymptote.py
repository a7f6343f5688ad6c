"""What the curves that level off share: a substitution makes each a line, once its asymptote is known."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...errors import CannotFitError
from ..checks import varying
from .base import Curve
from .nonlinear import refit

_GAPS = 10 ** np.linspace(-2.0, 1.0, 7)  # between the data and an asymptote to start from, in ranges of y


def fit_with_asymptote(
    x: Floats, y: Floats, asymptote: float | None, towards: Callable[[float], Curve], starts: Sequence[Curve] = ()
) -> Curve:
    """`towards` gives the curve for an asymptote, which is its last coefficient. An unknown one is fitted too."""
    if asymptote is not None:
        if outside := np.count_nonzero(y >= asymptote):
            raise CannotFitError(
                f"The curve needs values under its asymptote {asymptote:g}, and {outside} of {len(y)} are not."
            )
        return replace(towards(asymptote), given=1)
    if len(y) < 4:
        raise CannotFitError(f"The curve needs at least 4 points, or trends.asymptote, and has {len(y)}.")
    varying(y, "The curve")
    candidates = [*starts, *(towards(float(top)) for top in y.max() + np.ptp(y) * _GAPS)]
    return refit(min(candidates, key=lambda curve: np.nan_to_num(np.sum((curve(x) - y) ** 2), nan=np.inf)), x, y)
