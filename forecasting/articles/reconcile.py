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
from .demand import Demand, trust_in_group
from .effects import Effects
from .standing import Standing

_GROUP_WEIGHT = 0.75  # at most
_FARTHEST = 1.6  # times the articles' sum; a group's forecast beyond that is more likely astray than right
_EVEN_AT = 0.1**2  # the variance of the group's relative error at which it keeps half of its weight
_RETURN_VARIANCE = 0.2**2  # of the level at which a group comes back after a long silence
_KEPT = ("last_year", "constant")  # stand-ins whose level the articles' sum cannot improve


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
    # What was on offer, and what the plans made of it: in the weeks that set the group's level, and ahead.
    offered = rate * demand.shelf * ~gaps
    hidden = (offered * effects.lift[:, :known]).sum(axis=0, dtype=float)
    say = usable * 0.5 ** (np.arange(known)[::-1] / (demand.scales.half_lives[2] / 2))
    if not (say @ hidden > 0 and before.any()):
        return _from_articles(group, now, amounts, sales)
    listed = rate * now.listed * on_shelf
    planned = (listed * effects.lift[:, ahead]).sum(axis=0, dtype=float)
    top_down = before * planned / (1 - newcomers) / (say @ hidden / say.sum())
    bottom_up = sales / (1 - newcomers)
    weight = _weight(group, demand)
    if weight:
        top_down = np.clip(top_down, bottom_up / _FARTHEST, bottom_up * _FARTHEST)
    after = np.where((sales > 0) & (before > 0), weight * bottom_up + (1 - weight) * top_down, 0)
    plans = _ratio(planned, listed.sum(axis=0)) * (say @ offered.sum(axis=0)) / (say @ hidden)
    return _moved(group, after, plans), amounts * _ratio(after, sales)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.ones(len(above)), where=below > 0)


def _weight(group: SeriesForecast, demand: Demand) -> float:
    """Of the articles' sum, from how far off the group's own forecast of its first week is likely to be."""
    if group.task.method.model != "retail" or group.choice.model in _KEPT:
        return 0.0
    prediction, week = group.choice.prediction, demand.scales.week
    variance = prediction.covariance[:week, :week].sum() / max(prediction.mean[:week].sum() ** 2, 1e-30)
    return float(1 - _GROUP_WEIGHT * trust_in_group(demand.given, demand.frequency) * _EVEN_AT / (_EVEN_AT + variance))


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
    covariance = _RETURN_VARIANCE * np.outer(sales, sales) + np.diag(noise)
    choice = Choice("articles", Prediction(sales, bounds, covariance), reason)
    return replace(group, choice=choice, marks=replace(group.marks, status="out_of_stock")), amounts
