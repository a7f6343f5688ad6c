"""Bounds from the errors that the same method made at past origins."""

import numpy as np
from scipy.special import gammaincinv, ndtr, stdtrit

from ..analysis.noise import VARIANCE_POWER, robust_deviation
from ..arrays import Floats
from ..level.adjusted import Adjusted
from ..task import QUANTILES, Prediction

_LEVELS = np.array(list(QUANTILES.values()))
_RECENT_ORIGINS = 10.0  # the half-life of an error's say in today's spread
_PRIOR_NOISE = 0.3  # of a series with no past errors, as a share of its sales
_EMPIRICAL_FROM = 200.0  # periods at which the errors' own shape counts as much as the gamma law's
_LEAST_EXPECTED = 0.02
_LEAST_SHARE = 0.5
_WIDEST = 4.0  # deviations
_HINDSIGHT = 1.05  # the pattern and the members' weights have seen the days that they are tried on
_LEAST_GROWTH = 0.003  # of the variance with each day ahead


def from_past_errors(series: Adjusted, paths: Floats, weights: dict[str, float]) -> Prediction:
    """`paths` holds the adjusted forecast from each of the series' origins."""
    expected = np.maximum(paths, 0) * series.pattern[series.targets]
    mean = expected[0]
    # A miss from a time when the series hardly sold is not scaled up to today's sales in full.
    size = np.maximum(expected, _LEAST_SHARE * paths[0] * series.pattern[series.targets])
    size = np.maximum(size, _LEAST_EXPECTED * min(expected.mean(), 1) + 1e-12) ** (VARIANCE_POWER / 2)
    errors = ((series.outcomes - expected) / size)[1:]
    known = ~np.isnan(errors)
    seen = int(np.count_nonzero(np.bincount(series.targets[1:][known])))
    if seen < 4:
        return _from_scatter(series, mean, weights)

    growth = _growth(series, errors, known)
    by_season = _seasonal_spread(series, errors / growth, known)
    shapes = errors / growth / by_season[1:]
    usual = robust_deviation(shapes[known]) or float(np.sqrt(np.mean(shapes[known] ** 2)))
    if usual < 1e-9:
        return _prediction(series, mean, np.tile(mean, (4, 1)), np.zeros(len(mean)), weights, None)
    today = _HINDSIGHT * series.hindsight * _recent_factor(series, shapes / usual, known)
    spread = today * usual * growth * by_season[0] * size[0]
    widened = np.sqrt(spread**2 + series.doubt * mean**2)

    own = np.clip(np.sort(shapes[known])[(_LEVELS * known.sum()).astype(int)] / usual, -_WIDEST, _WIDEST)
    share = seen / (seen + _EMPIRICAL_FROM)
    bounds = share * (mean + np.outer(own, widened)) + (1 - share) * gamma_quantiles(mean, widened, _LEVELS, seen)
    bounds[_LEVELS[:, np.newaxis] < _chance_of_zero(series, mean)] = 0
    scaled = shapes * (widened / usual) * series.scale
    return _prediction(series, mean, bounds, widened, weights, scaled)


def gamma_quantiles(mean: Floats, deviation: Floats, levels: Floats, degrees: float | Floats) -> Floats:
    """Levels by values. `degrees` is how many errors the deviation rests on; few make the tails heavier."""
    levels = levels[:, np.newaxis]
    score = stdtrit(np.maximum(degrees, 3), levels)
    varies = (mean > 0) & (deviation > 1e-6 * mean)
    shape = np.where(varies, np.maximum((mean / np.where(varies, deviation, 1)) ** 2, 1e-3), 1)
    return np.where(varies, mean * gammaincinv(shape, ndtr(score)) / shape, mean)


def _from_scatter(series: Adjusted, mean: Floats, weights: dict[str, float]) -> Prediction:
    """For a series too young to have past errors."""
    values = series.values[series.observed]
    count = len(values)
    noise = (np.var(values / values.mean()) * count + _PRIOR_NOISE**2) / count
    ahead = np.arange(len(mean)) * 7 / series.timescales.origin_step
    deviation = mean * np.sqrt(noise * (1 + 1 / count + 3 * _LEAST_GROWTH * ahead) + series.doubt)
    return _prediction(series, mean, gamma_quantiles(mean, deviation, _LEVELS, count), deviation, weights, None)


def _prediction(
    series: Adjusted, mean: Floats, bounds: Floats, deviation: Floats, weights: dict[str, float], errors: Floats | None
) -> Prediction:
    # Only a total with too few past errors rests on this: a level that is off is off on every day.
    shared = min(0.05 + 1 / series.observed.sum(), 1)
    covariance = np.outer(deviation, deviation) * (shared + (1 - shared) * np.eye(len(mean)))
    scale = series.scale
    return Prediction(mean * scale, bounds * scale, covariance * scale**2, weights, errors, series.unusual, True)


def _capped_squares(errors: Floats, known: np.ndarray) -> Floats:
    """Squares in units of the usual error, 0 where unknown; the cap keeps one wild day from setting a width."""
    usual = robust_deviation(errors[known]) or 1.0
    return np.where(known, np.minimum((errors / usual) ** 2, 12), 0)


def _growth(series: Adjusted, errors: Floats, known: np.ndarray) -> Floats:
    """How the spread grows with each step ahead: the variance is fitted as a straight line."""
    steps = np.arange(series.horizon, dtype=float)
    least = _LEAST_GROWTH * (1 if series.period == 7 else 7)
    count, total = known.sum(axis=0), _capped_squares(errors, known).sum(axis=0)
    centre, level = count @ steps / count.sum(), total.sum() / count.sum()
    leverage = count @ (steps - centre) ** 2
    slope = total @ (steps - centre) / leverage if leverage else 0.0
    trust = known.any(axis=1).sum() / (known.any(axis=1).sum() + 8)
    rate = slope / max(level - slope * centre, 0.15 * level, 1e-9)
    return np.sqrt(1 + max(trust * rate + (1 - trust) * 2 * least, least) * steps)


def _seasonal_spread(series: Adjusted, errors: Floats, known: np.ndarray) -> Floats:
    """A factor for every target: some weekdays are harder to forecast than others."""
    if series.period != 7:
        return np.ones(series.targets.shape)
    weekday, squares = series.targets % 7, _capped_squares(errors, known)
    total, count = (np.bincount(weekday[1:].ravel(), part.ravel(), 7) for part in (squares, known))
    prior = 20 * series.horizon / 7  # twenty weeks' worth, as each day is counted from several origins
    usual = max(total.sum() / count.sum(), 1e-9)
    return np.sqrt((total / usual + prior) / (count + prior))[weekday]


def _recent_factor(series: Adjusted, shapes: Floats, known: np.ndarray) -> float:
    """How much calmer or wilder the series has been of late."""
    age = (len(series.sales) - series.targets[1:]) / series.timescales.origin_step
    say = known * 0.5 ** (np.maximum(age, 0) / _RECENT_ORIGINS)
    squares = _capped_squares(shapes, known)
    recent = (say * squares).sum() / say.sum() / max(squares[known].mean(), 1e-9)
    return float(np.sqrt(0.35 + 0.65 * recent))


def _chance_of_zero(series: Adjusted, mean: Floats) -> Floats:
    recent = series.sales[series.observed][-20 * series.timescales.origin_step :]
    share = (recent == 0).mean()
    return share ** np.sqrt(mean / recent.mean()) if 0 < share < 1 else np.full(len(mean), share)
