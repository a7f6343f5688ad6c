"""Windows and minimum lengths, which follow the length of the season."""

from dataclasses import dataclass

YEARLY_FROM_DAYS = 540  # a shorter history gets at most the broad shape of a yearly season


@dataclass(frozen=True)
class Windows:
    smoothing: int
    change_distance: int  # the least distance between two change points
    arima_segment: int  # the shortest segment that gets an ARIMA model
    lags: int  # of the correlogram
    year: float


_DAILY = Windows(smoothing=20, change_distance=7, arima_segment=56, lags=28, year=365.25)
_BY_PERIOD = {
    52: Windows(smoothing=8, change_distance=4, arima_segment=52, lags=56, year=365.25 / 7),
    12: Windows(smoothing=12, change_distance=3, arima_segment=36, lags=26, year=12),
}


def windows_for(period: int | None) -> Windows:
    """A season of 52 means weeks and one of 12 months; anything else is treated as days are."""
    return _BY_PERIOD.get(period or 1, _DAILY)
