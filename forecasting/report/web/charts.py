"""Charts as plain data. The template macro `chart` embeds one, and assets/charts.js draws it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

LineStyle = Literal["actual", "forecast", "trend", "smooth", "other", "limit", "bars", "points"]
"""Each differs from the others in dash, width or shape as well as in colour."""

_SIGNIFICANT_DIGITS = 5


@dataclass(frozen=True)
class Line:
    name: str
    values: ArrayLike  # one for each x; NaN leaves a gap
    style: LineStyle = "actual"


@dataclass(frozen=True)
class Band:
    name: str
    lower: ArrayLike
    upper: ArrayLike


class Mark(NamedTuple):
    at: int  # an index into x
    kind: Literal["change", "event", "closed", "odd", "note"]  # a note shows only on hover
    label: str


@dataclass(frozen=True)
class Zoom:
    """A button that shows only the last so many points."""

    label: str
    points: int


@dataclass(frozen=True)
class Chart:
    title: str
    x: ArrayLike  # datetime64 dates, numbers or labels
    lines: Sequence[Line]
    bands: Sequence[Band] = ()  # widest first
    marks: Sequence[Mark] = ()
    x_label: str = ""
    from_zero: bool = False
    zooms: Sequence[Zoom] = ()  # the first is shown at the start
    unit: str = "day"  # what one date stands for: day, week or month
    week_heading: str = "Week of"

    @property
    def kinds(self) -> set[str]:
        """Of its marks."""
        return {mark.kind for mark in self.marks}

    def spec(self) -> dict[str, Any]:
        """What charts.js reads."""
        return {
            **_axis(np.asarray(self.x)),
            "xLabel": self.x_label,
            "unit": self.unit,
            "weekHeading": self.week_heading,
            "fromZero": self.from_zero,
            "lines": [{"name": line.name, "style": line.style, **_run(line.values)} for line in self.lines],
            "bands": [{"name": band.name, "lower": _run(band.lower), "upper": _run(band.upper)} for band in self.bands],
            "marks": dict(zip(Mark._fields, zip(*self.marks, strict=True), strict=False)),
        }


def _axis(x: np.ndarray) -> dict[str, Any]:
    if x.dtype.kind == "M":
        return {"axis": "date", "x": x.astype("datetime64[D]").astype(np.int64).tolist()}
    return {"axis": "number" if x.dtype.kind in "iuf" else "label", "x": x.tolist()}


def _run(values: ArrayLike) -> dict[str, Any]:
    """The values from the first to the last that is known, rounded: thousands of pages hold them."""
    numbers = np.asarray(values, dtype=np.float64)
    known = np.flatnonzero(np.isfinite(numbers))
    if not known.size:
        return {"start": 0, "values": []}
    typical = np.abs(numbers[known]).sum() / known.size or 1.0
    decimals = max(0, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(typical)))
    return {"start": int(known[0]), "values": numbers[known[0] : known[-1] + 1].round(decimals).tolist()}
