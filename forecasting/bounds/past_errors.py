"""Bounds from the errors that the same method made at past origins."""

import numpy as np

from ..analysis.noise import robust_deviation
from ..arrays import Floats
from ..level.adjusted import Adjusted
from ..task import LEVELS, Prediction
from .gamma import gamma_bounds
from .spread import LEAST_GROWTH, fit_spread, sizes_of

_LEAST_SEEN = 4  # periods with a past error; fewer say less than the scatter of the sales
_PRIOR_NOISE = 0.3  # of a series with no past errors, as a share of its sales
_YOUNG_GROWTH = 3 * LEAST_GROWTH  # such a series' level has yet to settle
_EMPIRICAL_FROM = 800.0  # periods at which the errors' own shape counts as much as the gamma law's; its tails are noisy
_WIDEST = 4.0  # deviations, of a bound of that shape
_SHARED = 0.08  # of two periods' errors in a usual series: a level that is off is off on every day
_ZERO_STEPS = 20  # origin steps over which the days without a sale are counted


def from_past_errors(series: Adjusted, paths: Floats, weights: dict[str, float]) -> Prediction:
    """`paths` holds the adjusted forecast from each of the series' origins."""
    paths, pattern = np.maximum(paths, 0), series.pattern[series.targets]
    expected, size = paths * pattern, sizes_of(paths, pattern)
    mean, misses = expected[0], (series.outcomes - expected)[1:] / size[1:]
    known = ~np.isnan(misses)
    seen = int(np.count_nonzero(series.observed[series.origins[-1] :]))
    if seen < _LEAST_SEEN or not known.any():
        return _from_scatter(series, mean, weights)

    spread = fit_spread(series, np.where(known, misses, 0), known)
    shapes = misses / spread.factors[1:]
    ordered = np.sort(shapes[known])
    usual = robust_deviation(ordered) or float(np.sqrt(np.mean(ordered**2)))
    if usual < 1e-9:
        return _prediction(series, mean, np.tile(mean, (4, 1)), np.zeros(len(mean)), weights, None)
    today = series.timescales.hindsight * series.hindsight * spread.recent * usual * spread.factors[0] * size[0]
    deviation = np.sqrt(today**2 + series.doubt * mean**2)

    own = (ordered[(LEVELS * len(ordered)).astype(int)] / usual).clip(-_WIDEST, _WIDEST)[:, np.newaxis]
    share = seen / (seen + _EMPIRICAL_FROM)
    bounds = share * (mean + own * deviation) + (1 - share) * gamma_bounds(mean, deviation, seen)
    bounds[LEVELS[:, np.newaxis] < _chance_of_zero(series, mean)] = 0
    return _prediction(series, mean, bounds, deviation, weights, shapes * (deviation * (series.scale / usual)))


def _from_scatter(series: Adjusted, mean: Floats, weights: dict[str, float]) -> Prediction:
    """For a series too young to have past errors."""
    values = series.values[series.observed]
    count = len(values)
    noise = (np.var(values / values.mean()) * count + _PRIOR_NOISE**2) / count
    ahead = np.arange(len(mean)) * 7 / series.timescales.origin_step
    deviation = mean * np.sqrt(noise * (1 + 1 / count + _YOUNG_GROWTH * ahead) + series.doubt)
    return _prediction(series, mean, gamma_bounds(mean, deviation, count), deviation, weights, None)


def _prediction(
    series: Adjusted, mean: Floats, bounds: Floats, deviation: Floats, weights: dict[str, float], errors: Floats | None
) -> Prediction:
    # Totals rest on this covariance only in part, and more on their own past errors.
    shared, scale = min(_SHARED + 1 / np.count_nonzero(series.observed), 1), series.scale
    deviation = deviation * scale
    covariance = shared * deviation * deviation[:, np.newaxis]
    covariance.flat[:: len(mean) + 1] = deviation**2
    return Prediction(mean * scale, bounds * scale, covariance, weights, errors, series.unusual, True)


def _chance_of_zero(series: Adjusted, mean: Floats) -> Floats:
    recent = series.sales[series.observed][-_ZERO_STEPS * series.timescales.origin_step :]
    share = 1 - np.count_nonzero(recent) / len(recent)
    return share ** np.sqrt(mean / recent.mean()) if 0 < share < 1 else np.full(len(mean), share)
