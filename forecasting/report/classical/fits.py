"""What is fitted to one series: trend curves and ARIMA, with their residuals and outliers."""

import numpy as np

from ...analysis.arima import ArimaFit, auto_arima
from ...analysis.checks import attempt
from ...analysis.curves import FAMILIES
from ...analysis.curves.inference import CurveFit
from ...analysis.curves.selection import Trend, fit_trends
from ...analysis.diagnostics.autocorrelation import correlogram
from ...analysis.seasons.adjustment import fill_gaps, without_seasons
from ...backtest.one_series import AnalyzedSeries
from ...description.diagnostics import arima_tests, line_tests, outliers_of
from ...formats import NOTHING, counted, figure
from ...level.history import recent_history
from ...models import Task
from ..web.charts import Band, Chart, Line
from .sheet import Findings, Table, moment, omissions, p_value, span, tests_table


def curves(series: AnalyzedSeries) -> Findings:
    settings, horizon = series.method.trends, series.horizon
    if "families" not in settings.model_fields_set:
        settings = settings.model_copy(update={"families": tuple(FAMILIES)})
    values, observed = recent_history(Task(series.values, horizon, series.period, series.method, series.usable))
    _, levels, usable = without_seasons(values, observed, series.period)
    trends, x = fit_trends(levels, settings, usable), np.arange(1.0, len(values) + horizon + 1)
    found = {t.family: attempt(CurveFit.of, t.curve, x[: len(values)][usable], levels[usable]) for t in trends.ranked}
    fits = [(trend, fit) for trend in trends.ranked if not isinstance(fit := found[trend.family], str)]
    runaways = {trend.family: attempt(trend.extrapolate, horizon) for trend, _ in fits}
    left_out = omissions(trends.failed | found | runaways)
    if not fits:
        return Findings(omissions=left_out)

    def row(trend: Trend, fit: CurveFit) -> list[str]:
        ahead = [
            figure(fit.curve(x[-1:])[0]),
            span(fit.confidence_interval(x[-1])[:, 0]),
            span(fit.prediction_interval(x[-1])[:, 0]),
        ]
        ahead = [NOTHING] * 3 if isinstance(runaways[trend.family], str) else ahead
        return [trend.family, f"{trend.adjusted_r2:.3f}", *ahead, trend.curve.formula]

    (trend, best), times = fits[0], series.times[-len(x) :]
    terms, shown = best.regression, x[: len(values)] if isinstance(runaways[trend.family], str) else x
    figures = zip(terms.names, terms.coefficients, terms.standard_errors, terms.t_ratios, terms.p_values, strict=True)
    chart = Chart(
        f"The best curve: {trend.family}",
        times[: len(shown)],
        [Line("Values", np.where(usable, levels, np.nan), "points"), Line("Curve", best.curve(shown), "trend")],
        [
            Band("95% of values", *best.prediction_interval(shown)),
            Band("95% for the curve", *best.confidence_interval(shown)),
        ],
        unit=series.unit,
    )
    sentence = (
        f"Fitted from {moment(times[0])} on (x = 1){', with the season taken out' * (series.period > 1)}. "
        f"The 95% intervals are for {moment(times[-1])}: that of the curve, and that of a single value."
    )
    tables = [
        Table(
            ["Family", ">Adj. R²", ">Curve", ">Its interval", ">Single value", "Formula"], [row(*fit) for fit in fits]
        ),
        Table(
            [f"Terms of {trend.family}", ">Estimate", ">Standard error", ">t", ">p"],
            [[name, *map(figure, numbers), p_value(p)] for name, *numbers, p in figures],
        ),
        tests_table({"f_ratio": attempt(terms.f_test)}),
    ]
    return Findings([sentence], tables, [chart], omissions=left_out)


def arima(series: AnalyzedSeries) -> Findings:
    fit = _arima(series)
    sentences = [correlogram(fit.values, period=series.period).reading]
    charts = _correlograms("of the series", fit.values, series.period)
    if fit.start:
        sentences.append(f"Differences taken: d = {fit.differences}, D = {fit.seasonal_differences}.")
        charts += _correlograms("after differencing", fit.differenced(fit.values), series.period)
    power = "" if fit.box_cox is None else f", after a Box-Cox power of {fit.box_cox:g}"
    scores = f", AICc {fit.aicc:,.1f}, BIC {fit.bic:,.1f}" if np.isfinite(fit.aicc) else ""
    sentences.append(
        f"The model is {fit.name}{power}: σ {figure(fit.sigma2**0.5)}{scores}. "
        f"It expects a total of {figure(fit.forecast(series.horizon).sum())} over the next "
        f"{counted(series.horizon, series.unit)}, with a standard deviation of "
        f"{figure(fit.covariance(series.horizon).sum() ** 0.5)}."
    )
    rows = [[name, figure(value), figure(fit.standard_errors[name])] for name, value in fit.coefficients.items()]
    return Findings(sentences, [Table(["Term", ">Estimate", ">Standard error"], rows)] if rows else [], (), charts)


def residuals(series: AnalyzedSeries) -> Findings:
    fit, of_line = attempt(_arima, series), line_tests(series.values, series.usable, series.period)
    outcomes = {f"line: {name}": test for name, test in of_line.items()}
    sentences = [
        f"Of a straight line{' with seasonal dummies' * (series.period > 1)} through the whole series, and of ARIMA."
    ]
    if isinstance(fit, str):
        return Findings(sentences, [tests_table(outcomes)], omissions=[fit])
    outcomes |= {f"ARIMA: {name}": test for name, test in arima_tests(fit, series.usable).items()}
    judged, errors = (
        slice(len(series.values) - fit.estimate.points, len(series.values)),
        fit.residuals[-fit.estimate.points :],
    )
    line = Line("Residual", np.where(series.usable[judged], errors, np.nan))
    charts = [Chart("ARIMA's residuals", series.times[judged], [line], unit=series.unit)]
    return Findings(
        sentences, [tests_table(outcomes)], (), charts + _correlograms("of those", errors, series.period)[:1]
    )


def outliers(series: AnalyzedSeries) -> Findings:
    found = outliers_of(_arima(series), series.values, series.usable, series.method)
    if not found:
        return Findings(["None found."])
    rows = [[moment(series.times[o.index]), o.kind, *map(figure, (o.value, o.expected, o.statistic))] for o in found]
    sentence = (
        f"{counted(len(found), 'outlier')} beyond {found[0].threshold:.1f} standard errors. An additive one touched "
        f"its own {series.unit} alone; the effect of an innovational one lingered."
    )
    return Findings([sentence], [Table(["At", "Kind", ">Value", ">Expected", ">Statistic"], rows)])


def _arima(series: AnalyzedSeries) -> ArimaFit:
    return auto_arima(fill_gaps(series.values, series.usable, series.period), series.period, series.method.arima)


def _correlograms(of: str, values: np.ndarray, period: int) -> list[Chart]:
    found = attempt(correlogram, values, period=period)
    if isinstance(found, str):
        return []
    lags = np.arange(1, len(found.acf) + 1)
    parts = (("ACF", found.acf, found.acf_band), ("PACF", found.pacf, np.full(len(lags), found.pacf_band)))
    return [
        Chart(f"{name} {of}", lags, [Line(name, heights, "bars")], [Band("Chance", -band, band)], x_label="Lag")
        for name, heights, band in parts
    ]
