"""Quantiles of an article's sales: negative binomial for counts, and gamma with a chance of zero for weights."""

import numpy as np
from scipy.special import gammaincinv

from ..analysis.compiled import kernel
from ..arrays import Floats, Mask

_SUMMED_UP_TO = 200.0  # the mean up to which a count's chances are added one by one; above, a gamma law is as good


def quantiles(demand: Floats, variance: Floats, on_shelf: Floats, counted: Mask, levels: Floats) -> Floats:
    """Rising `levels` by articles by periods. `variance` is that of the demand, which is met only `on_shelf`."""
    result = np.zeros((len(levels), *demand.shape))
    whole = np.broadcast_to(counted[:, np.newaxis], demand.shape)
    small = whole & (demand > 0) & (demand + np.sqrt(variance) < _SUMMED_UP_TO)
    result[:, small] = _counts(demand[small], variance[small], on_shelf[small], levels)
    rest = ~small & (demand > 0)
    amounts = _amounts(demand[rest], variance[rest], on_shelf[rest], levels)
    result[:, rest] = np.where(whole[rest], np.rint(amounts), amounts)
    return result


@kernel
def _counts(mean: Floats, variance: Floats, on_shelf: Floats, levels: Floats) -> Floats:
    """SciPy's `nbinom.ppf` gives the same, but would take longer than all the rest of an article's forecast."""
    result = np.empty((len(levels), len(mean)))
    for i in range(len(mean)):
        excess = max(variance[i] / mean[i] - 1, 1e-9)
        size, failure = mean[i] / excess, excess / (1 + excess)
        chance = on_shelf[i] * np.exp(-size * np.log1p(excess))
        count, below = 0, 1 - on_shelf[i] + chance
        for j in range(len(levels)):
            while below < levels[j] and chance > 0:
                chance *= failure * (count + size) / (count + 1)
                count, below = count + 1, below + chance
            result[j, i] = count
    return result


def _amounts(mean: Floats, variance: Floats, on_shelf: Floats, levels: Floats) -> Floats:
    """Nothing sells as often as under Tweedie's law with the power 1.5; what does sell is gamma, with the rest."""
    variation = np.maximum(variance / mean**2, 1e-12)
    sells = -np.expm1(-2 / variation)
    shape = 1 / np.maximum((1 + variation) * sells - 1, 1e-12)
    within = 1 - (1 - levels[:, np.newaxis]) / np.maximum(sells * on_shelf, 1e-12)
    return gammaincinv(shape, np.maximum(within, 0)) * mean / sells / shape
