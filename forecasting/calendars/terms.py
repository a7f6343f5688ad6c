"""The terms of the regression, and how large each is believed to be before any sales are seen."""

from dataclasses import dataclass
from enum import Enum
from typing import Literal

Part = Literal["weekday", "season", "event", "driver", "intervention", "level"]


@dataclass(frozen=True)
class Spread:
    """Standard deviations, on the log scale, of what each tier adds to a term's coefficient."""

    part: Part
    chain: float
    group: float
    store: float
    series: float


class Kind(Enum):
    WEEKDAY = Spread("weekday", 0.3, 0.1, 0.08, 0.06)
    YEAR = Spread("season", 0.06, 0.06, 0.03, 0.03)
    WEEKDAY_IN_YEAR = Spread("weekday", 0.04, 0.025, 0.025, 0.02)
    MONTH = Spread("season", 0.022, 0.018, 0.012, 0.009)
    ANY_HOLIDAY = Spread("event", 0.12, 0.06, 0.06, 0.04)
    WEEKEND_LIKE = Spread("event", 0.4, 0.1, 0.1, 0.1)
    NAMED_DAY = Spread("event", 0.15, 0.08, 0.06, 0.05)
    NEAR_DAY = Spread("event", 0.07, 0.04, 0.03, 0.03)
    STRETCH = Spread("event", 0.09, 0.06, 0.04, 0.03)
    OWN_EVENT = Spread("event", 0.4, 0.2, 0.1, 0.1)
    RECENT_STEP = Spread("level", 0.05, 0.03, 0.03, 0.05)
    DRIVER = Spread("driver", 0.4, 0.25, 0.08, 0.15)
    DRIVER_ECHO = Spread("driver", 0.06, 0.04, 0.02, 0.03)


@dataclass(frozen=True)
class Term:
    name: str
    kind: Kind
    size: float = 1.0  # scales the kind's spreads
