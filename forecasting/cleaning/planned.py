"""The periods on which the user's own plans give sales a reason to differ."""

import numpy as np

from ..analysis.local_means import quantile
from ..arrays import Mask
from ..panel.store import Store


def planned_periods(store: Store, group: str) -> Mask:
    """Those of the user's events, and those in which a driver stands out."""
    result = store.calendar.share_of(store.events)[: store.known] > 0
    for given in store.drivers[group].values():
        level = np.nan_to_num(given[: store.known])
        result |= np.abs(level - quantile(level, 0.5)) > level.std()
    return result
