"""The statistical tests of a series, as rows of the table `diagnostics`."""

from collections.abc import Callable, Mapping

from ..analysis.arima import ArimaFit
from ..analysis.diagnosis import Diagnosis
from ..analysis.whiteness import ljung_box, normality
from ..arrays import Mask
from ..tables.rows import Blocks
from .describe_rows import Row, block_of
from .describe_steps import Segment, attempt
from .series import Series


def run_tests(series: Series, models: Mapping[Segment, ArimaFit | str]) -> Blocks:
    """`models` starts with the whole history's. Where there is no model, it holds the reason."""
    rows = [
        diagnostic_row(part.number, "residuals", name, attempt(test, fit, series.usable[part.span]))
        for part, fit in models.items()
        if not isinstance(fit, str)
        for name, test in _RESIDUAL_TESTS.items()
    ]
    return {"diagnostics": [block_of(rows)]}


def diagnostic_row(segment: int, subject: str, test: str, outcome: Diagnosis | str) -> Row:
    """What could not be worked out has no figures, and the reason as its verdict."""
    found = {"verdict": outcome} if isinstance(outcome, str) else vars(outcome)
    return {"segment": segment, "subject": subject, "test": test, **found}


def _whiteness(fit: ArimaFit, usable: Mask) -> Diagnosis:
    """A day that was filled in has no error of its own, but keeps its place, so that the lags stay true."""
    judged = slice(-fit.estimate.points, None)
    return ljung_box(fit.residuals[judged] * usable[judged], fitted=sum(fit.estimate.terms[:4]), period=fit.period)


def _normality(fit: ArimaFit, usable: Mask) -> Diagnosis:
    judged = slice(-fit.estimate.points, None)
    return normality(fit.residuals[judged][usable[judged]])


_RESIDUAL_TESTS: dict[str, Callable[[ArimaFit, Mask], Diagnosis]] = {"ljung_box": _whiteness, "normality": _normality}
