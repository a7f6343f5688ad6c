"""The compiled loops of ARIMA: conditional least squares, and the forecast recursion.

The errors are e = φ(B)Φ(Bˢ) / (θ(B)Θ(Bˢ)) · (w − μ), with zeros before the first point. The four factors then
commute, so each derivative of e is e itself passed through one factor and shifted.

`parameters` holds φ, θ, Φ, Θ and then μ if there is one, each factor written 1 + c₁B + c₂B² + …, and
`edges` the five positions at which those parts begin.
"""

from typing import Any

import numpy as np

from ...arrays import Floats, Ints
from ..compiled import kernel, summing_kernel

ROOT_LIMIT = 1.01  # a model with a root nearer than this to the origin is not admitted
# Sales mostly wander slowly under much noise. From zero, where AR and MA cancel, the fit would not find that.
_PERSISTENT_AR, _PERSISTENT_MA = -0.8, -0.6
_STABLE = 1.001  # no step may bring a root nearer than this to the origin


@summing_kernel
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for t in range(len(a)):
        total += a[t] * b[t]
    return total


@kernel
def _multiply(x: Floats, factor: Floats, lag: int) -> Floats:
    if not len(factor):
        return x
    out = x.copy()
    for j in range(len(factor)):
        later, c = out[(j + 1) * lag :], factor[j]
        for t in range(len(later)):
            later[t] += c * x[t]
    return out


@kernel
def _divide(x: Floats, factor: Floats, lag: int) -> Floats:
    if not len(factor):
        return x
    out = np.empty(len(x))
    if lag == 1 and len(factor) <= 2:  # the commonest cases run far faster with their state in registers
        first, second = factor[0], factor[1] if len(factor) == 2 else 0.0
        last = before = 0.0
        for t in range(len(x)):
            last, before = x[t] - second * before - first * last, last
            out[t] = last
        return out
    for t in range(min(len(factor) * lag, len(x))):
        out[t] = x[t]
        for j in range(t // lag):
            out[t] -= factor[j] * out[t - (j + 1) * lag]
    if len(factor) == 1:
        later, given, c = out[lag:], x[lag:], factor[0]
        for t in range(len(later)):
            later[t] = given[t] - c * out[t]
        return out
    for t in range(len(factor) * lag, len(x)):
        value = x[np.uint64(t)]
        for j in range(len(factor), 0, -1):
            value -= factor[j - 1] * out[np.uint64(t - j * lag)]
        out[np.uint64(t)] = value
    return out


@kernel
def whiten(x: Floats, parameters: Floats, edges: Ints, period: int) -> Floats:
    """x through all four factors. With no terms at all, x itself."""
    step: Any = np.int64(1)  # a literal would have Numba compile each filter twice
    x = _multiply(x, parameters[edges[0] : edges[1]], step)
    x = _divide(x, parameters[edges[1] : edges[2]], step)
    x = _multiply(x, parameters[edges[2] : edges[3]], period)
    return _divide(x, parameters[edges[3] : edges[4]], period)


@kernel
def roots_beyond(parameters: Floats, edges: Ints, radius: float) -> bool:
    """Whether each factor, in its own power of B, has all roots beyond the radius (the Schur–Cohn test)."""
    for part in range(4):
        c = parameters[edges[part] : edges[part + 1]].copy()
        scale = 1.0
        for j in range(len(c)):
            scale *= radius
            c[j] *= scale
        for m in range(len(c) - 1, -1, -1):
            k, above = c[m], c.copy()
            if not abs(k) < 1:
                return False
            for j in range(m):
                c[j] = (above[j] - k * above[m - 1 - j]) / (1 - k * k)
    return True


@kernel
def _errors(w: Floats, parameters: Floats, edges: Ints, period: int, skip: int) -> tuple[Floats, float]:
    """The errors, and their sum of squares after the first `skip`."""
    centred = w - parameters[-1] if len(parameters) > edges[4] else w
    errors = whiten(centred, parameters, edges, period)
    return errors, _dot(errors[skip:], errors[skip:])


@kernel
def _normal_equations(errors: Floats, parameters: Floats, edges: Ints, period: int, skip: int) -> Floats:
    """JᵀJ with Jᵀe as a last column, where J holds the derivatives of the errors after the first `skip`."""
    n, k = len(errors), len(parameters)
    # Each derivative is one of five filtered series, shifted and signed, so none needs to be written out.
    filtered, source, shift, sign = [errors] * 5, np.full(k, 4), np.zeros(k, np.int64), np.full(k, -1.0)
    for part in range(4):
        lag = 1 if part < 2 else period
        filtered[part] = _divide(errors, parameters[edges[part] : edges[part + 1]], lag)
        for i in range(edges[part], edges[part + 1]):
            source[i], shift[i], sign[i] = part, min((i - edges[part] + 1) * lag, n), -1.0 if part % 2 else 1.0
    if k > edges[4]:
        filtered[4] = whiten(np.ones(n), parameters, edges, period)
    equations = np.zeros((k, k + 1))
    for i in range(k):
        row, start = filtered[source[i]][: n - shift[i]], max(skip, shift[i])
        equations[i, k] = sign[i] * _dot(row[start - shift[i] :], errors[start:])
        for j in range(i + 1):
            both, other = max(start, shift[j]), filtered[source[j]][: n - shift[j]]
            product = _dot(row[both - shift[i] :], other[both - shift[j] :])
            equations[i, j] = equations[j, i] = sign[i] * sign[j] * product
    return equations


@kernel
def _step(parameters: Floats, equations: Floats, damping: float) -> Floats:
    """The parameters after one damped Gauss–Newton step. The system is positive definite, so needs no pivoting."""
    k, system, moved = len(parameters), equations.copy(), parameters.copy()
    for i in range(k):
        system[i, i] *= 1 + damping
    for i in range(k):
        for row in range(k):
            if row != i:
                ratio = system[row, i] / system[i, i]
                for column in range(i, k + 1):
                    system[row, column] -= ratio * system[i, column]
    for i in range(k):
        moved[i] -= system[i, k] / system[i, i]
    return moved


@kernel
def least_squares(
    w: Floats, parameters: Floats, edges: Ints, period: int, skip: int, tolerance: float, steps: int
) -> tuple[Floats, float, Floats, Floats]:
    """Levenberg–Marquardt, until a step lowers −2 ln L by less than `tolerance`.

    Returns the parameters, the sum of squares, the errors and the last normal equations.
    """
    errors, squares = _errors(w, parameters, edges, period, skip)
    equations = _normal_equations(errors, parameters, edges, period, skip)
    damping = 1e-3
    for _ in range(steps if len(parameters) else 0):
        trial = _step(parameters, equations, damping)
        if roots_beyond(trial, edges, np.float64(_STABLE)):
            trial_errors, trial_squares = _errors(w, trial, edges, period, skip)
            gain = (len(w) - skip) * (1 - trial_squares / squares)
            if gain > 0:
                parameters, errors, squares = trial, trial_errors, trial_squares
            if abs(gain) < tolerance:
                break
            if gain > 0:
                equations = _normal_equations(errors, parameters, edges, period, skip)
                damping /= 5
                continue
        damping = max(damping * 8, 1e-3)
    return parameters, squares, errors, equations


@kernel
def fit_from(
    w: Floats,
    edges: Ints,
    size: int,
    near: Floats,
    near_edges: Ints,
    period: int,
    skip: int,
    tolerance: float,
    steps: int,
) -> tuple[Floats, float, bool]:
    """The parameters, the sum of squares and whether the roots are admissible.

    It starts from a neighbouring model's parameters `near`, with zeros for new terms; without edges, from nothing.
    """
    start = np.zeros(size)
    for part in range(len(near_edges)):
        wanted = (edges[part + 1] if part < 4 else size) - edges[part]
        had = (near_edges[part + 1] if part < 4 else len(near)) - near_edges[part]
        for j in range(min(wanted, had)):
            start[edges[part] + j] = near[near_edges[part] + j]
    if not len(near_edges) or not roots_beyond(start, edges, np.float64(ROOT_LIMIT)):
        start = np.zeros(size)
        for ar in (0, 2):
            if edges[ar] < edges[ar + 1] < edges[ar + 2]:
                start[edges[ar]], start[edges[ar + 1]] = _PERSISTENT_AR, _PERSISTENT_MA
    parameters, squares, _, _ = least_squares(w, start, edges, period, skip, tolerance, steps)
    return parameters, squares, roots_beyond(parameters, edges, np.float64(ROOT_LIMIT))


@kernel
def continue_from(
    values: Floats, shocks: Floats, ar: Floats, ma: Floats, constant: float, origins: Ints, horizon: int
) -> Floats:
    """Solve ar(B)·y = constant + ma(B)·e onward from each origin, with no shocks from there on.

    Before the first value, that value stands in.
    """
    # Time by origins, so that all origins take each step together.
    past = len(ar) - 1
    paths = np.full((past + horizon, len(origins)), constant)
    for row, origin in enumerate(origins):
        for lag in range(1, past + 1):
            paths[past - lag, row] = values[max(origin - lag, 0)]
    for h in range(horizon):
        now = paths[past + h]
        for lag in range(1, len(ar)):
            if ar[lag] != 0:
                earlier = paths[past + h - lag]
                for row in range(len(now)):
                    now[row] -= ar[lag] * earlier[row]
        for lag in range(h + 1, len(ma)):
            for row, origin in enumerate(origins):
                if lag <= origin + h:
                    now[row] += ma[lag] * shocks[origin + h - lag]
    return paths[past:].T.copy()
