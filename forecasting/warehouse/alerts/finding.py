"""Something worth a look in one series, or the same thing in several."""

from dataclasses import dataclass
from datetime import date

KINDS = {
    "step_up": "level_change",
    "step_down": "level_change",
    "rising": "trend_change",
    "falling": "trend_change",
    "out_of_stock": "stock_out",
    "was_out_of_stock": "stock_out",
    "high_day": "unusual_day",
    "low_day": "unusual_day",
    "mistyped": "unusual_day",
    "returns": "unusual_day",
    "peak": "holiday_peak",
    "missing": "missing_data",
    "gone_quiet": "missing_data",
    "short_history": "unreliable_forecast",
    "stand_in": "unreliable_forecast",
    "poor_record": "unreliable_forecast",
    "cut_short": "unreliable_forecast",
    "outdated": "unreliable_forecast",
}
"""The public kind of each case."""


@dataclass(frozen=True)
class Finding:
    """The amounts are all sales, so that findings merge by adding them up."""

    case: str
    store: str
    product_group: str
    start: date
    end: date
    observed: float  # what sold, or is forecast
    usual: float  # what it is set against
    at_stake: float
    periods: int = 1  # how many dates from start to end it holds for
    event: str | None = None


@dataclass(frozen=True)
class Alert:
    """Findings of one case and time, the one with the most at stake first."""

    findings: tuple[Finding, ...]

    @property
    def lead(self) -> Finding:
        return self.findings[0]

    @property
    def stores(self) -> list[str]:
        return list(dict.fromkeys(finding.store for finding in self.findings))

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(finding.product_group for finding in self.findings))

    @property
    def start(self) -> date:
        return min(finding.start for finding in self.findings)

    @property
    def end(self) -> date:
        return max(finding.end for finding in self.findings)

    @property
    def observed(self) -> float:
        return sum(finding.observed for finding in self.findings)

    @property
    def usual(self) -> float:
        return sum(finding.usual for finding in self.findings)

    @property
    def at_stake(self) -> float:
        return sum(finding.at_stake for finding in self.findings)
