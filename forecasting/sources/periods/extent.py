"""Where a whole chain's sales began and ended, so that a rerun can read a few stores and cut them alike."""

from datetime import date

from pydantic import BaseModel, ValidationError

from ...frequency import Frequency
from .cadence import Grid


class Extent(BaseModel, frozen=True):
    """Dates are those of the source's own rows: days, unless it holds weeks or months."""

    frequency: Frequency
    week_end: int
    sums_days: bool
    stores: int
    asked: date | None  # the last day that the user gave
    first: date
    newest: date  # with finished sales
    newest_is_meant: bool  # it looks unfinished in every store, and was asked for
    last: date  # the newest, or a day after it on which the chain is always shut
    as_of: date

    @property
    def grid(self) -> Grid:
        return Grid(self.frequency, self.week_end, self.sums_days)


def usable_extent(text: str, stores: int, as_of: date | None) -> Extent | None:
    """None where it is of no help: it is for another last day or of another release, or all stores are wanted."""
    try:
        extent = Extent.model_validate_json(text)
    except ValidationError:
        return None
    return extent if extent.asked == as_of and 0 < stores < extent.stores else None
