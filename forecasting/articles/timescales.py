"""The spans of the articles' method, in periods of each frequency."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Ints


@dataclass(frozen=True)
class Timescales:
    half_lives: tuple[float, ...]  # of an article's five fading means; the middle three make its base rate
    week: int  # the periods that are taken together: as a bin of the season, and between past origins
    year: float  # in such bins
    steady: int  # for how long a level is taken to hold when lifts are measured; longer is more exact but less safe
    first_blocks: tuple[int, ...]  # where the first blocks ahead start; the later ones are a `week` long

    def blocks(self, steps: int) -> Ints:
        """The edges of the blocks that cover so many periods ahead. The trees correct each block as a whole."""
        return np.array([*self.first_blocks, *range(self.week, steps + self.week, self.week)])


TIMESCALES = {
    "day": Timescales((2, 6, 20, 60, 180), 7, 365.25 / 7, 56, (0, 3)),
    "week": Timescales((1, 3, 8, 20, 50), 1, 365.25 / 7, 13, (0,)),
    "month": Timescales((1, 2, 4, 8, 16), 1, 12, 12, (0,)),
}
