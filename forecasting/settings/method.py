"""The settings that may differ from one series to the next."""

from typing import Any

from pydantic import ConfigDict, Field

from .analysis import ArimaSettings, ChangePointSettings, SmoothingSettings, TrendSettings
from .base import Scoped, Section
from .toolbox import ExponentialSmoothingSettings, OutlierSettings, SeasonSettings


class CoverSettings(Section):
    periods: int | None = Field(default=None, ge=1, le=366)  # 7 days, or one week or month
    service_level: float = Field(default=0.95, ge=0.5, le=0.999)


class Method(Section):
    model: str = "retail"
    smoothing: SmoothingSettings = SmoothingSettings()
    change_points: ChangePointSettings = ChangePointSettings()
    trends: TrendSettings = TrendSettings()
    arima: ArimaSettings = ArimaSettings()
    exponential_smoothing: ExponentialSmoothingSettings = ExponentialSmoothingSettings()
    seasons: SeasonSettings = SeasonSettings()
    outliers: OutlierSettings = OutlierSettings()
    cover: CoverSettings = CoverSettings()


class Override(Scoped):
    """Any keys of `Method`, for some stores or groups."""

    model_config = ConfigDict(extra="allow")

    def laid_over(self, method: Method) -> Method:
        keys = method.model_dump(include=set(Method.model_fields), exclude_unset=True)
        return Method.model_validate(merged(keys, self.model_extra or {}))


def merged(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """`base` with `changes` laid over it, table by table."""
    result = dict(base)
    for key, value in changes.items():
        both_tables = isinstance(value, dict) and isinstance(result.get(key), dict)
        result[key] = merged(result[key], value) if both_tables else value
    return result
