"""How each series is described."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from .base import Section

Terms = Annotated[int, Field(ge=0, le=30)]
SeasonalTerms = Annotated[int, Field(ge=0, le=3)]
Differences = Annotated[int, Field(ge=0, le=2)]


class SmoothingSettings(Section):
    method: str = "centred_mean"
    window: int | None = Field(default=None, ge=1)  # the frequency's default when unset
    ends: Literal["shrink", "truncate"] = "shrink"
    degree: int = Field(default=2, ge=0, le=6)  # of weighted_mean
    alpha: float | None = Field(default=None, gt=0, le=1)  # of exponential; follows the window when unset


class ChangePointSettings(Section):
    method: Literal["piecewise", "study", "none"] = "piecewise"
    penalty: float = Field(default=4.0, gt=0, le=100)  # of piecewise
    p: float = Field(default=0.05, gt=0, lt=1)  # of study
    min_distance: int | None = Field(default=None, ge=2)  # the frequency's default when unset


class TrendSettings(Section):
    families: tuple[str, ...] = Field(
        default=(
            "linear",
            "hyperbolic_1",
            "hyperbolic_2",
            "hyperbolic_3",
            "logarithmic",
            "exponential",
            "shifted_exponential",
            "power",
            "combined",
        ),
        min_length=1,
    )
    estimation: Literal["substitution", "nonlinear", "gls"] = "substitution"
    degree: int = Field(default=2, ge=1, le=6)  # of polynomial
    asymptote: float | None = Field(
        default=None, allow_inf_nan=False
    )  # of the curves that level off; fitted when unset


class ArimaSettings(Section):
    order: tuple[Terms, Differences, Terms] | None = None  # searched when unset
    seasonal_order: tuple[SeasonalTerms, Differences, SeasonalTerms] | None = None
    constant: bool | None = None  # a mean, or a drift after one difference
    estimation: Literal["conditional", "exact"] = "conditional"
    criterion: Literal["aicc", "aic", "bic"] = "aicc"
    box_cox: Annotated[float, Field(ge=0, le=2)] | Literal["auto"] | None = None
    max_order: int = Field(default=3, ge=0, le=12)  # the greatest p and q searched
    max_seasonal_order: int = Field(default=1, ge=0, le=3)
    min_segment: int | None = Field(default=None, ge=10)  # the frequency's default when unset

    @model_validator(mode="after")
    def _constant_survives_differencing(self) -> Self:
        differences = sum(order[1] for order in (self.order, self.seasonal_order) if order)
        if self.constant and differences > 1:
            raise ValueError("a constant after two differences is a runaway trend; set constant = false")
        return self
