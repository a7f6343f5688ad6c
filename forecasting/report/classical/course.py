"""The series as a whole: its trend tests, its change points, and how well each model forecast its end."""

import numpy as np

from ...analysis.change_points import detect_changes
from ...analysis.seasons.adjustment import fill_gaps
from ...analysis.smoothers import smooth
from ...backtest.one_series import AnalyzedSeries
from ...description.diagnostics import sales_tests
from ...formats import NOTHING, change, counted, dated, figure, percent
from ..web.charts import Band, Chart, Line, Mark
from .sheet import Findings, Table, moment, omissions, p_value, tests_table


def overview(series: AnalyzedSeries) -> Findings:
    n, kept = len(series.values), series.values[series.usable]
    stretch = "" if series.unit == "point" else f" from {moment(series.times[0])} to {moment(series.times[n - 1])}"
    season = f"a season of {series.period}" if series.period > 1 else "no season"
    sentences = [
        f"{counted(n, series.unit)}{stretch}, with {season}. "
        f"The mean is {figure(kept.mean())}, the least {figure(kept.min())} and the most {figure(kept.max())}."
    ]
    if len(kept) < n:
        sentences.append(
            f"Left out as closed, missing, out of stock or mistyped: {counted(n - len(kept), series.unit)}."
        )
    return Findings([*sentences, *series.notes])


def trend(series: AnalyzedSeries) -> Findings:
    outcomes = sales_tests(series.values, series.usable, series.period)
    tests = [outcomes[name] for name in ("split_half_t", "runs")]
    votes = [test.rejected for test in tests if not isinstance(test, str)]
    answer = ["No sign of one.", "Perhaps: the t test and the runs test disagree.", "Yes, or a shifting level."]
    return Findings([answer[sum(votes)]], [tests_table(outcomes)]) if votes else Findings([str(tests[0])])


def changes(series: AnalyzedSeries) -> Findings:
    method, values = series.method, series.values
    points = detect_changes(values, series.period, method.change_points, series.usable, method.smoothing)
    rows = [
        [moment(series.times[p.index]), p.kind, *map(figure, (p.level_before, p.size, p.statistic, p.threshold))]
        for p in points
    ]
    tables = [Table(["From", "Kind", ">Level before", ">Size", ">Statistic", ">Threshold"], rows)] if rows else []
    for block in series.interventions:
        empty = [None] * len(block["name"])
        columns = (block.get(name, empty) for name in ("name", "kind", "start_date", "effect", "p_value", "verdict"))
        events = [
            [name, kind, dated(start), change(effect), NOTHING if p is None else p_value(p), verdict]
            for name, kind, start, effect, p, verdict in zip(*columns, strict=True)
        ]
        tables.append(Table(["Intervention", "Kind", "From", ">Effect", ">p", "Verdict"], events))
    smoothed = smooth(fill_gaps(values, series.usable, series.period), method.smoothing, series.period)
    chart = Chart(
        "The series, smoothed, and its changes",
        series.times[: len(values)],
        [Line("Values", np.where(series.usable, values, np.nan)), Line("Smoothed", smoothed, "trend")],
        marks=[Mark(int(p.index), "change", f"Change of {p.kind}: {figure(p.size)}") for p in points],
        unit=series.unit,
    )
    found = f"{counted(len(points), 'change')}. Size is the step in level, or the change in slope."
    return Findings([found if points else "None found."], tables, [chart])


def contest(series: AnalyzedSeries) -> Findings:
    holdout = series.holdout
    if isinstance(holdout, str):
        return Findings([holdout])
    n, periods, scored = len(series.values), holdout.periods, holdout.scored
    actual = series.values[-periods:][scored]
    fits = {name: fit for name, fit in holdout.forecasts.items() if not isinstance(fit, str)}
    if not fits:
        return Findings(omissions=omissions(holdout.forecasts))
    misses = {name: fit.mean[:periods][scored] - actual for name, fit in fits.items()}
    ranked, size = sorted(fits, key=lambda name: np.abs(misses[name]).mean()), np.abs(actual).mean() or np.nan

    def row(name: str) -> list[str]:
        error, (_, lower, upper, _) = np.abs(misses[name]).mean(), fits[name].bounds[:, :periods][:, scored]
        shares = [f"{value / size:.1%}" if size > 0 else NOTHING for value in (error, misses[name].mean())]
        return [name, figure(error), *shares, percent(np.mean((lower <= actual) & (actual <= upper)))]

    start, best = max(n - 3 * periods, 0), fits[ranked[0]]

    def held_out(values: np.ndarray) -> np.ndarray:
        return np.append(np.full(n - start - periods, np.nan), values[:periods])

    lines = [Line("Values", series.values[start:]), Line(ranked[0], held_out(best.mean), "forecast")]
    if (chosen := series.method.model) in ranked[1:]:
        lines.append(Line(chosen, held_out(fits[chosen].mean), "other"))
    band = Band("80% bounds", held_out(best.bounds[1]), held_out(best.bounds[2]))
    return Findings(
        [
            f"Each model forecast the last {counted(periods, series.unit)} from those before. {ranked[0]} came closest."
            + (" One holdout is little evidence; shelfcast backtest tries many." if series.unit != "point" else "")
        ],
        [Table(["Model", ">Mean error", ">As a share", ">Bias", ">Within 80% bounds"], [*map(row, ranked)])],
        [Chart("The holdout", series.times[start:n], lines, [band], unit=series.unit)],
        omissions=omissions(holdout.forecasts),
    )
