"""Settings of the classical methods."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .base import Name, Section
from .calendar import Period

Share = Annotated[float, Field(ge=0, le=1)]
SeasonKind = Literal["additive", "multiplicative"]
InterventionKind = Literal["step", "pulse", "gradual", "decaying"]


class ExponentialSmoothingSettings(Section):
    """What is unset is chosen from the data."""

    trend: Literal["none", "linear", "exponential", "damped"] | None = None
    season: Literal["none", "additive", "multiplicative"] | None = None
    alpha: Share | None = None  # of the level
    beta: Share | None = None  # of the trend
    gamma: Share | None = None  # of the season
    phi: Share | None = None  # what is left of a damped trend after each period


class SeasonSettings(Section):
    kind: SeasonKind | None = None  # of a decomposition; multiplicative when unset, if the values allow it
    harmonics: int = Field(default=3, ge=1, le=26)  # of a Fourier series


class OutlierSettings(Section):
    critical: float | None = Field(default=None, ge=2.5, le=10)  # follows the series' length when unset


class Intervention(Period):
    """A dated event whose effect on sales is measured, and carried into the forecast."""

    name: Name
    kind: InterventionKind = "step"
    rate: float | None = Field(default=None, ge=0, lt=1)  # δ; fitted when unset

    @model_validator(mode="after")
    def _rate_is_used(self) -> Self:
        if self.rate is not None and self.kind in ("step", "pulse"):
            raise ValueError(f'a {self.kind} has no rate; remove it, or set kind to "gradual" or "decaying"')
        return self
