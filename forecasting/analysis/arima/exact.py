"""Exact maximum likelihood, by statsmodels' SARIMAX."""

import warnings

import numpy as np
from statsmodels.tsa.statespace.sarimax import SARIMAX

from ...arrays import Floats
from ...errors import CannotFitError
from .terms import Estimate


def refit(w: Floats, conditional: Estimate, period: int) -> Estimate:
    """The same terms, starting from their conditional estimate."""
    terms = conditional.terms
    seasonal = (terms.seasonal_p, 0, terms.seasonal_q, period if terms.seasonal_p or terms.seasonal_q else 0)
    shift = int(terms.constant)  # SARIMAX puts the constant first
    start = np.append(np.roll(conditional.parameters * terms.signs, shift), conditional.sigma2)
    try:
        with warnings.catch_warnings(action="ignore"):
            model = SARIMAX(w, np.ones(len(w)) if terms.constant else None, (terms.p, 0, terms.q), seasonal)
            result = model.smooth(model.fit(start, disp=False, maxiter=200, return_params=True), cov_type="approx")
            standard_errors = np.roll(result.bse[:-1], -shift)
    except (ValueError, np.linalg.LinAlgError) as error:
        raise CannotFitError(f"The exact likelihood of ARIMA could not be maximised: {error}") from error
    if not np.isfinite(result.llf):
        raise CannotFitError("The exact likelihood of ARIMA is not finite at its estimate.")
    sigma2 = float(result.params[-1])
    return Estimate(
        terms,
        np.roll(result.params[:-1], -shift) * terms.signs,
        standard_errors,
        sigma2,
        deviance=-2 * float(result.llf),
        points=len(w),
        residuals=result.standardized_forecasts_error[0] * np.sqrt(sigma2),
        shocks=np.append(0.0, result.smoothed_state_disturbance[0, :-1]),
    )
