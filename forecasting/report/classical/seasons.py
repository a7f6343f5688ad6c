"""The season of one series: decomposition and periodogram."""

import numpy as np

from ...analysis.seasons.adjustment import fill_gaps
from ...analysis.seasons.decomposition import census_1, decompose
from ...analysis.seasons.spectrum import periodogram
from ...backtest.one_series import AnalyzedSeries
from ...formats import WEEKDAYS, figure, month, percent
from ..web.charts import Chart, Line
from .sheet import Findings, Table

_PEAKS = 5
_MOST_ROWS = 24  # a longer season is left to its chart


def decomposition(series: AnalyzedSeries) -> Findings:
    values, period = fill_gaps(series.values, series.usable, series.period), series.period
    plain, census = (method(values, period, series.method.seasons.kind) for method in (decompose, census_1))
    (intercept, slope), times, names = plain.line, series.times[: len(values)], _season_names(series)
    order = sorted(range(period), key=lambda season: names[season][0])
    seen = np.bincount(np.flatnonzero(series.usable) % period, minlength=period) > 0
    labels = [names[season][1] for season in order if seen[season]]
    indices, robust = (parts.indices[order][seen[order]] for parts in (plain, census))
    total = np.var(values[series.usable])
    explained = 1 - np.mean((values - plain.fitted)[series.usable] ** 2) / total if total else np.nan
    sentence = (
        f"{plain.kind.capitalize()}, about the line {figure(intercept)} {'-' if slope < 0 else '+'} "
        f"{figure(abs(slope))}·t. Line and season explain {percent(explained)} of the variance. "
        f"The highest index is that of {labels[indices.argmax()]}, the lowest that of {labels[indices.argmin()]}."
    )
    rows = [[label, figure(one), figure(other)] for label, one, other in zip(labels, indices, robust, strict=True)]
    lines = [
        Line("Without the season", np.where(series.usable, plain.adjusted, np.nan)),
        Line("Moving average", plain.moving_average, "smooth"),
        Line("Line", plain.trend, "trend"),
    ]
    irregular = Line("Irregular", np.where(series.usable, census.irregular, np.nan))
    return Findings(
        [sentence],
        [Table(["Season", ">Index", ">By Census I"], rows)] if period <= _MOST_ROWS else [],
        [Chart("Trend", times, lines, unit=series.unit)],
        [
            Chart("Season", labels, [Line("Index", indices, "bars")], from_zero=True),
            Chart("What Census I leaves", times, [irregular], unit=series.unit),
        ],
    )


def cycles(series: AnalyzedSeries) -> Findings:
    values = fill_gaps(series.values, series.usable, series.period)
    spare = len(values) % series.period if len(values) >= 2 * series.period else 0
    found = periodogram(values[spare:])  # in whole cycles, or the season would leak into its neighbours
    rows = [
        [figure(found.periods[at]), figure(found.power[at] ** 0.5), f"{found.shares[at]:.1%}"]
        for at in found.peaks(_PEAKS)
    ]
    share = Line("Share of the variance, %", 100 * found.shares)
    return Findings(
        ["The strongest cycles, once a straight line is taken out. A season also shows at its halves and thirds."],
        [Table([f">Length in {series.unit}s", ">Amplitude", ">Share of the variance"], rows)],
        [Chart("Variance by frequency", 1 / found.periods, [share], x_label=f"Cycles a {series.unit}", from_zero=True)],
    )


def _season_names(series: AnalyzedSeries) -> list[tuple[int, str]]:
    """Each season's place in the week or year and its name, starting with that of the first value."""
    first = series.times[: series.period].tolist()
    if series.unit == "day":
        return [(day.weekday(), WEEKDAYS[day.weekday()]) for day in first]
    if series.unit == "month":
        return [(day.month, month(day).split()[0]) for day in first]
    if series.unit == "week":
        return [(day.isocalendar().week, f"week {day.isocalendar().week}") for day in first]
    return [(place, f"season {place}") for place in first]
