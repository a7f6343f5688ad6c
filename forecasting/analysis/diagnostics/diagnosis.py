"""What a statistical test returns."""

from dataclasses import dataclass

LEVEL = 0.05


@dataclass(frozen=True)
class Diagnosis:
    test: str
    statistic: float
    p_value: float  # NaN for a test that has only a critical value
    rejected: bool
    verdict: str

    @classmethod
    def from_p_value(cls, test: str, statistic: float, p_value: float, *, found: str, clear: str) -> "Diagnosis":
        """`found` is the verdict if the test rejects at LEVEL, and `clear` if it does not."""
        rejected = bool(p_value < LEVEL)
        return cls(test, float(statistic), float(p_value), rejected, found if rejected else clear)
