"""The forecasts of one group's articles in one store, with the law of their errors."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Dates, Floats, Mask


@dataclass(frozen=True)
class ArticleForecasts:
    """Matrices are articles by periods ahead.

    An article is on the shelf with the chance `on_shelf`. It then sells `demand` times a level of mean 1, with noise
    of `dispersion` times that amount as its variance. The noise is new each period, but the level lasts: its
    covariance between two periods is the `level_variance` of the earlier.
    """

    store: str
    group: str
    articles: np.ndarray  # codes, sorted
    dates: Dates
    demand: Floats  # what sells if it is on the shelf; 0 on closed days, and for a delisted article
    on_shelf: Floats  # below 1 where the chain's past shows gaps in supply that `in_stock` does not own up to
    dispersion: Floats  # at least 1 for counts
    level_variance: Floats  # never falls from one period to the next
    counted: Mask  # by article: it sells in whole units, not by weight
    status: np.ndarray  # by article: new, regular, slow, out_of_stock, off_season or delisted
    price: Floats  # by article, in the first period ahead; NaN where it is not given
    past_sales: Floats  # articles by past periods, without returns and bulk purchases
    past_pattern: Floats  # what calendar, season and plans multiplied those by; 0 where they say nothing of demand

    @property
    def mean(self) -> Floats:
        """Expected sales. They add up to the group's forecast."""
        return self.demand * self.on_shelf

    @property
    def variance(self) -> Floats:
        """Of one period's demand."""
        return self.demand * (self.dispersion + self.demand * self.level_variance)
