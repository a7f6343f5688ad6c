"""The shelf: goods come in, sell oldest first and never below zero, and are dropped when they expire."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Ints, Mask

CRUMB = 1e-6  # less than this is an error of rounding


@dataclass(frozen=True)
class Supply:
    """Running totals by each morning, articles by days; a replay puts an axis of policies in front.

    Goods expire in the order in which they sell, so one number says all of a shelf: how much has left it.
    """

    arrived: Floats
    expired: Floats  # how much of what arrived is past its date, be it sold or not

    @classmethod
    def empty(cls, *shape: int) -> "Supply":
        return cls(np.zeros(shape), np.zeros(shape))

    def add(self, rows: Ints, quantity: Floats, arrives: Ints, expires: Floats) -> None:
        """At most one lot for each row."""
        days = np.arange(self.arrived.shape[-1])
        self.arrived[..., rows, :] += quantity[..., None] * (days >= arrives[:, None])
        self.expired[..., rows, :] += quantity[..., None] * (days >= expires[:, None])

    def __getitem__(self, rows: Ints | slice) -> "Supply":
        return Supply(self.arrived[..., rows, :], self.expired[..., rows, :])

    def changes(self) -> Mask:
        """The mornings on which something comes or expires."""
        steps = (np.diff(self.arrived, prepend=0) > CRUMB) | (np.diff(self.expired, prepend=0) > CRUMB)
        return np.logical_or.reduce(steps.reshape(-1, *steps.shape[-2:]))


@dataclass(frozen=True)
class Course:
    """Spans of days down, then as the supply, then paths."""

    stock: Floats  # on the span's first morning
    waste: Floats  # what expired on that morning
    lost: Floats


def sell(gone: Floats, arrived: Floats, expired: Floats, demand: Floats) -> tuple[Floats, Floats, Floats]:
    """One span: what expired before it, the stock at its start, and what it sold."""
    waste = np.maximum(expired - gone, 0)
    stock = np.maximum(arrived - gone - waste, 0)
    return waste, stock, np.minimum(demand, stock)


def run_shelf(supply: Supply, starts: Ints, demand: Floats) -> Course:
    """`starts` holds articles by spans, within which the supply does not change; `demand` spans, articles, paths."""
    rows = np.arange(len(starts))
    stock, waste, lost = np.empty((3, len(demand), *supply.arrived.shape[:-1], demand.shape[-1]))
    gone = np.zeros(stock.shape[1:])
    for span, day in enumerate(starts.T):
        arrived, expired = supply.arrived[..., rows, day, None], supply.expired[..., rows, day, None]
        waste[span], stock[span], sold = sell(gone, arrived, expired, demand[span])
        lost[span] = demand[span] - sold
        gone += waste[span] + sold
    return Course(stock, waste, lost)
