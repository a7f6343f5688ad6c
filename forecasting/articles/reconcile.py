"""Making a group and its articles agree. Each knows something that the other does not, so both move.

The group's forecast is first moved by what only its articles know: their plans, and which of them are on sale. It is
then averaged with their sum, which counts the more, the less sure the group's own forecast is.
"""

from dataclasses import replace

import numpy as np

from ..arrays import Floats, Mask
from ..bounds.gamma import gamma_quantiles
from ..groups.choice import Choice
from ..groups.forecast import SeriesForecast
from ..task import LEVELS, Prediction
from .demand import Demand
from .effects import Effects
from .standing import Standing

_LEAST_WEIGHT = 0.25  # of the articles' sum
_EVEN_AT = 0.1**2  # the variance of the group's relative error at which it keeps half of the remaining weight
_RETURN_VARIANCE = 0.2**2  # of the level at which a group comes back after a long silence
_OWN_CHOICE = ("retail", "tsb", "recent_mean", "zero")  # any other model's level is kept, since it was asked for


def reconcile(
    group: SeriesForecast,
    demand: Demand,
    effects: Effects,
    now: Standing,
    gaps: Mask,
    amounts: Floats,
    on_shelf: Floats,
    newcomers: Floats,
) -> tuple[SeriesForecast, Floats]:
    """Gives the group's new forecast, and the articles' `amounts` scaled so that their sales add up to it."""
    known, steps, before = demand.known, amounts.shape[1], group.choice.prediction.mean
    ahead, usable = slice(known, known + steps), group.marks.usable[demand.given.start :]
    sales = (amounts * on_shelf).sum(axis=0)
    rate = now.rates.slow_mean
    offered = rate * demand.shelf * ~gaps
    hidden = (offered * effects.lift[:, :known]).sum(axis=0, dtype=float)
    say = usable * 0.5 ** (np.arange(known)[::-1] / demand.scales.half_lives[2] * 2)
    if not (say @ hidden > 0 and before.any()):
        return _from_articles(group, now, amounts, sales)
    listed = rate * now.listed * on_shelf
    planned = (listed * effects.lift[:, ahead]).sum(axis=0, dtype=float)
    top_down = before * planned / (1 - newcomers) / (say @ hidden / say.sum())
    bottom_up = sales / (1 - newcomers) * _course(before, demand.pattern[ahead], demand.scales.week)
    weight = _weight(group.choice.prediction, demand.scales.week) if group.choice.model in _OWN_CHOICE else 0.0
    after = np.where(sales > 0, weight * bottom_up + (1 - weight) * top_down, 0)
    plans = _ratio(planned, listed.sum(axis=0)) * (say @ offered.sum(axis=0)) / (say @ hidden)
    return _moved(group, after, plans), amounts * _ratio(after, sales)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.ones(len(above)), where=below > 0)


def _course(forecast: Floats, pattern: Floats, week: int) -> Floats:
    """What the group's forecast has beyond its pattern, such as a trend, against its first week."""
    trading = (pattern > 0) & (forecast > 0)
    level = _ratio(forecast, pattern)
    return np.where(trading, level / level[trading][:week].mean(), forecast > 0) if trading.any() else 0 * level


def _weight(prediction: Prediction, week: int) -> float:
    """Of the articles' sum, from how far off the group's own forecast of its first week is likely to be."""
    variance = prediction.covariance[:week, :week].sum() / max(prediction.mean[:week].sum() ** 2, 1e-30)
    return float((_LEAST_WEIGHT * _EVEN_AT + variance) / (_EVEN_AT + variance))


def _moved(group: SeriesForecast, mean: Floats, plans: Floats) -> SeriesForecast:
    """Bounds and past errors keep their size against the forecast, and `plans` are counted among its drivers."""
    old, pattern, known = group.choice.prediction, group.pattern, len(group.series.values)
    factor = _ratio(mean, old.mean)
    new = replace(
        old,
        mean=mean,
        bounds=old.bounds * factor,
        covariance=old.covariance * np.outer(factor, factor),
        past_errors=None if old.past_errors is None else old.past_errors * factor,
    )
    if pattern is not None:
        driver = pattern.factors["driver"].copy()
        driver[known : known + len(plans)] *= plans
        pattern = replace(pattern, factors=pattern.factors | {"driver": driver})
    return replace(group, pattern=pattern, choice=replace(group.choice, prediction=new))


def _from_articles(
    group: SeriesForecast, now: Standing, amounts: Floats, sales: Floats
) -> tuple[SeriesForecast, Floats]:
    """A group that seems delisted lives on if its articles are only out of stock, or slow."""
    if group.marks.status != "delisted" or not sales.any():
        return _moved(group, 0 * sales, np.ones(len(sales))), 0 * amounts
    noise = (amounts * now.rates.dispersion).sum(axis=0)
    deviation = np.sqrt(noise + _RETURN_VARIANCE * sales**2)
    bounds = gamma_quantiles(sales, deviation, LEVELS, 20.0)
    reason = "The group has not sold for over four weeks, but some of its articles are not delisted."
    choice = Choice(
        "articles", Prediction(sales, bounds, _RETURN_VARIANCE * np.outer(sales, sales) + np.diag(noise)), reason
    )
    return replace(group, choice=choice, marks=replace(group.marks, status="out_of_stock")), amounts
