"""One store and group, as the steps of the pipeline pass it on."""

from dataclasses import dataclass

from ..arrays import Dates, Floats, Mask
from ..frequency import Frequency


@dataclass(frozen=True)
class Series:
    store: str
    group: str
    frequency: Frequency
    dates: Dates  # every period from its start to the as-of date
    values: Floats  # raw sales, finite; negative where returns outweigh them
    usable: Mask  # False where sales say nothing of demand: closed, missing, out of stock, mistyped
