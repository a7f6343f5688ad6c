"""The families of trend curves that the setting `trends.families` can name."""

from functools import cache
from pkgutil import resolve_name

from ...arrays import Floats
from ...errors import InputError
from ...settings.analysis import TrendSettings
from .base import Curve, Family

__all__ = ["FAMILIES", "Curve", "Family", "family", "fit_family"]

# Where each lives, as module:function; a module is imported only when chosen.
FAMILIES = {
    "linear": "substitution:linear",
    "hyperbolic_1": "substitution:hyperbolic_1",
    "hyperbolic_2": "substitution:hyperbolic_2",
    "hyperbolic_3": "substitution:hyperbolic_3",
    "logarithmic": "substitution:logarithmic",
    "exponential": "substitution:exponential",
    "shifted_exponential": "shifted_exponential:fit",
    "power": "substitution:power",
    "combined": "substitution:combined",
    "polynomial": "polynomial:fit",
    "modified_exponential": "modified_exponential:fit",
    "logistic": "logistic:fit",
    "gompertz": "gompertz:fit",
}


@cache
def family(name: str) -> Family:
    if name not in FAMILIES:
        raise InputError(f"There is no trend family {name!r}. Choose trends.families among: {', '.join(FAMILIES)}.")
    return resolve_name(f"{__name__}.{FAMILIES[name]}")


def fit_family(name: str, x: Floats, y: Floats, settings: TrendSettings) -> Curve:
    """The family's curve, estimated as the settings say."""
    curve = family(name)(x, y, settings)
    if settings.estimation == "substitution":
        return curve
    from .nonlinear import refit  # SciPy's optimisers are slow to import

    return refit(curve, x, y, ar1=settings.estimation == "gls")
