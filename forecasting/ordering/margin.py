"""The margin: the paths' quantile, checked against a replay of the chain's own past and corrected there."""

import numpy as np

from ..arrays import Floats, Ints
from .demand import DemandForecast
from .need import simulate_need
from .orders import seeds_of
from .quantity import Margin, choose_quantity, unit_costs
from .replay import Outcome, Replay
from .schedule import Schedule, days_to_plan
from .shelf import Supply
from .spread import track_errors
from .terms import Terms

_TRIED = np.array([-1.0, -0.3, 0.4, 1.1])  # in log odds: they turn 90% into 77% at one end, and 96% at the other
_ARTICLES = 150  # more would steady the margin little, since articles err together
_PATHS = 128  # few, since their errors average out over the orders
_ORDERS, _MOST_DAYS = 26, 365  # of a typical article; more would cost time, and be of another chain than today's
_WARM_UP = {"day": 28, "week": 8, "month": 6}  # periods before the first order
_LEAST_UNITS = 4  # between two deliveries; a slower seller is served better than asked, since units are whole
# What no correction is worth, so that a small shop's luck moves little: in spans between deliveries, or in short ones.
_PRIOR_SPANS, _PRIOR_SHORT = 100, 10
_STEADY = 0.25  # of the shortages allowed: if the thinnest margin has fewer, sales are too steady to need one


def learn_margin(demand: DemandForecast, terms: Terms) -> Margin:
    """`demand` is a sample of the chain. A past order sees a fading mean of earlier sales, times the pattern."""
    rows = _sample(demand)
    if not len(rows):
        return Margin()
    demand, terms = demand[rows], terms[rows]
    cycle, history = np.median(terms.reach - terms.lead), demand.known - np.argmax(demand.usable.any(axis=0))
    days = min(_ORDERS * cycle + np.median(terms.lead), _MOST_DAYS)
    periods = min(round(days / demand.frequency.days), int(history) - _WARM_UP[demand.frequency.unit])
    if periods < 1:
        return Margin()
    outcome = _replay_past(demand, terms, periods)
    return Margin(_for_service(outcome, terms), _for_cost(outcome, terms))


def _sample(demand: DemandForecast) -> Ints:
    """Large sellers are likelier to be drawn, since most of the cost and of the lost sales is theirs."""
    sold = np.maximum(demand.sold, 0).sum(axis=1)
    rows = np.flatnonzero(sold > 0)
    return np.sort(rows[np.argsort(seeds_of(demand[rows]) / sold[rows], kind="stable")[:_ARTICLES]])


def _replay_past(demand: DemandForecast, terms: Terms, periods: int) -> Outcome:
    track, first = track_errors(demand, terms.reach), demand.known - periods
    starts = demand.starts(-periods, 0)
    days, planned = -int(starts[0]), days_to_plan(terms)
    ahead = demand.periods_in(planned + terms.longest_life + 1)
    pattern = demand.by_day(demand.pattern_ahead(-periods, ahead), -periods)
    level, seeds = track.level[:, first - 1 :], seeds_of(demand)
    # Where sales hid demand, the forecast stands for it: else every empty shelf would thin the next margin.
    guess = level[:, :-1] * demand.pattern[:, first : demand.known]
    sales = demand.by_day(np.where(demand.usable[:, first:], np.maximum(demand.sold[:, first:], 0), guess), -periods)

    def order(day: int, rows: Ints, schedule: Schedule, supply: Supply) -> Floats:
        period = int(np.searchsorted(starts, day - days, side="right")) - 1
        expected = level[rows, period, None] * pattern[rows, day : day + supply.arrived.shape[-1]]
        spread, own = track.spread(first + period - 1)[rows], terms[rows]
        need = simulate_need(expected, spread, supply, schedule, own.life, seeds[rows] + day, _PATHS)
        return choose_quantity(need, own, unit_costs(own, schedule, _TRIED[:, None])).ordered

    daily = level[:, 0] * pattern[:, :7].mean(axis=1)
    replay = Replay(terms, daily, demand.first_day - days, days, len(_TRIED))
    replay.play(sales, demand.closed_days(-days, planned), level[:, 0] > 0, order)
    return replay.outcome()


def _for_service(outcome: Outcome, terms: Terms) -> float:
    """The margin at which shelves ran out as often as the terms allow."""
    spans = outcome.spans[0] * (outcome.demand[0] >= _LEAST_UNITS * terms.pack * outcome.spans[0])
    # What a full shelf or a short life lets run out, no margin mends.
    spans = spans * (~terms.by_cost & np.isinf(terms.max_stock) & (terms.life >= terms.reach - terms.lead))
    short, allowed = outcome.spans_short @ (spans > 0), spans @ (1 - terms.service_level)
    if not allowed or short[0] <= _STEADY * allowed:
        return 0.0
    found = np.interp(-np.log(allowed), -np.log(np.minimum.accumulate(short) + 0.5), _TRIED)
    return float(found * allowed / (allowed + _PRIOR_SHORT))


def _for_cost(outcome: Outcome, terms: Terms) -> float:
    """The lowest point of a parabola through the margins' costs."""
    cost, spans = outcome.cost(terms)[:, terms.by_cost].sum(axis=1), outcome.spans[0, terms.by_cost].sum()
    if not spans or np.ptp(cost) <= 1e-6 * cost.max():
        return 0.0
    margins = np.linspace(_TRIED[0], _TRIED[-1], 43)
    found = margins[np.argmin(np.polyval(np.polyfit(_TRIED, cost, 2), margins))]
    return float(found * spans / (spans + _PRIOR_SPANS))
