"""What a detector says of each change."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class ChangePoint:
    index: int  # where the new segment starts
    kind: Literal["level", "trend"]
    level_before: float  # both at `index`, with the seasonal pattern taken out
    level_after: float
    slope_before: float
    slope_after: float
    statistic: float
    threshold: float

    @property
    def size(self) -> float:
        """The step, or the change of slope."""
        return self.level_after - self.level_before if self.kind == "level" else self.slope_after - self.slope_before

    @property
    def relative_size(self) -> float:
        """NaN where there was next to nothing before."""
        return self.size / self.level_before if self.level_before > 1e-3 * abs(self.size) else float("nan")
