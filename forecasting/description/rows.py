"""The results of the core method as rows of the result tables."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.arima import ArimaFit
from ..analysis.change_points import ChangePoint
from ..analysis.checks import attempt
from ..analysis.curves.selection import Trend, Trends
from ..analysis.diagnostics.autocorrelation import Correlogram
from ..analysis.diagnostics.diagnosis import Diagnosis
from ..analysis.interventions.outliers import Outlier
from ..analysis.seasons.profiles import Profile
from ..arrays import Ints
from ..frequency import weekdays
from ..panel.series import Series
from ..tables.rows import Block, Blocks, Row, block_of
from .describe import Description
from .segments import Segment

# Spelt out, since the standard library's names follow the machine's locale.
_NAMES = {
    "day": np.array("Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(), dtype=object),  # noqa: SIM905
    "week": np.array([f"Week {week}" for week in range(1, 53)], dtype=object),
    "month": np.array(
        "January February March April May June July August September October November December".split(),  # noqa: SIM905
        dtype=object,
    ),
}


class DescriptionRows(NamedTuple):
    blocks: Blocks
    history: Row  # its columns of the table history
    series: Row  # and of the table series


def description_rows(description: Description | str) -> DescriptionRows:
    """The forecast does not rest on the description, so where there is none the reason is all that is told."""
    rows = description if isinstance(description, str) else attempt(_rows, description)
    if isinstance(rows, str):
        failure = _diagnostic(0, "analysis", "description", rows)
        return DescriptionRows({"diagnostics": [failure]}, {}, {"correlogram_reading": rows})
    return rows


def _rows(description: Description) -> DescriptionRows:
    fitted = np.concatenate([fits.best.fitted for fits in description.trends.values()])
    trend = np.maximum(fitted, min(description.series.values.min(), 0))  # a curve may dip where sales never did
    smoothed, trend = np.where(description.missing, np.nan, [description.smoothed, trend])
    found = description.correlogram
    reading = found if isinstance(found, str) else found.reading
    summary = {"seasonality_class": description.seasonality_class, "correlogram_reading": reading}
    return DescriptionRows(_blocks(description), {"smoothed": smoothed, "trend": trend}, summary)


def _blocks(description: Description) -> Blocks:
    series, profiles, outliers = description.series, description.profiles, description.diagnostics.outliers
    dates = series.dates[next(iter(description.arima_models)).span]
    return {
        "change_points": [_change_points(description.change_points, series)],
        "segments": [_segments(description.trends, series)],
        "trend_fits": [_trend_fits(description.trends)],
        "weekday_profiles": [_weekday_profiles(profiles, series)] if profiles else [],
        "trend_periodic": [_trend_periodic(profiles)] if profiles else [],
        "arima_models": [_arima_models(description.arima_models, series)],
        "correlograms": [] if isinstance(description.correlogram, str) else [_correlograms(description.correlogram)],
        "diagnostics": [_diagnostics(description)],
        "outliers": [_outliers(outliers, dates)] if outliers and not isinstance(outliers, str) else [],
    }


def _diagnostics(description: Description) -> Block:
    tests, outliers = description.diagnostics.tests, description.diagnostics.outliers
    failed = ({"outliers": outliers} if isinstance(outliers, str) else {}) | description.failed_steps
    rows = [_diagnostic(part.number, subject, *test) for part, subject, found in tests for test in found.items()]
    return block_of(rows + [_diagnostic(0, "analysis", *failure) for failure in failed.items()])


def _diagnostic(segment: int, subject: str, test: str, outcome: Diagnosis | str) -> Row:
    """What could not be worked out has no figures, and the reason as its verdict."""
    found = {"verdict": outcome} if isinstance(outcome, str) else vars(outcome)
    return {"segment": segment, "subject": subject, "test": test, **found}


def _outliers(outliers: list[Outlier], dates: np.ndarray) -> Block:
    names = ("kind", "statistic", "threshold", "verdict")
    return {
        "date": dates[[outlier.index for outlier in outliers]],
        "actual": [outlier.value for outlier in outliers],
        "expected": [max(outlier.expected, 0) for outlier in outliers],
        **{name: [getattr(outlier, name) for outlier in outliers] for name in names},
    }


def _change_points(points: Sequence[ChangePoint], series: Series) -> Block:
    names = ("kind", "size", "relative_size", "level_before", "slope_before", "slope_after", "statistic", "threshold")
    dates = series.dates[[point.index for point in points]]
    return {"date": dates} | {name: [getattr(point, name) for point in points] for name in names}


def _segments(trends: Mapping[Segment, Trends], series: Series) -> Block:
    return block_of(
        [
            _dated(part, series) | {"periods": part.length, "mean_sales": fits.constant.fitted[0]} | _curve(fits.best)
            for part, fits in trends.items()
        ]
    )


def _trend_fits(trends: Mapping[Segment, Trends]) -> Block:
    rows: list[Row] = []
    for part, fits in trends.items():
        for trend in fits.ranked or (fits.constant,):
            scores = {"coefficients": _json(trend.curve.coefficients), "adjusted_r2": trend.adjusted_r2}
            rows.append({"segment": part.number, "chosen": trend is fits.best, **_curve(trend), **scores})
        for name, reason in fits.failed.items():
            rows.append({"segment": part.number, "chosen": False, "family": name, "reason": reason})
    return block_of(rows)


def _weekday_profiles(profiles: Mapping[Segment, Profile], series: Series) -> Block:
    period = series.frequency.season
    unknown, columns = np.full(period, np.nan), []
    for profile in profiles.values():
        model, means, margins = profile.model, profile.means, profile.half_widths
        effects, effect_margins = (model.effects, model.effect_half_widths()) if model else (unknown, unknown)
        columns.append([profile.counts, means, profile.index, margins, effects, effect_margins])
    seasons = np.concatenate([_seasons(series, part) for part in profiles])
    numbers = np.repeat([part.number for part in profiles], period)
    order = np.lexsort((seasons, numbers))
    counts, means, index, margins, effects, effect_margins = np.hstack(columns)[:, order]
    return {
        "segment": numbers[order],
        "weekday": seasons[order] + 1,
        "name": _NAMES[series.frequency.unit][seasons[order]],
        "observations": counts.astype(np.int32),
        "mean": means,
        "index": index,
        "lower_95": np.where(means >= 0, np.maximum(means - margins, 0), means - margins),
        "upper_95": means + margins,
        "effect": effects,
        "effect_lower_95": effects - effect_margins,
        "effect_upper_95": effects + effect_margins,
    }


def _trend_periodic(profiles: Mapping[Segment, Profile]) -> Block:
    names = ("level", "slope", "slope_error", "sigma", "slope_bias", "slope_unbiased")
    return block_of(
        [
            {"segment": part.number, "reason": profile.reason}
            | {name: getattr(profile.model, name, None) for name in names}
            for part, profile in profiles.items()
        ]
    )


def _arima_models(models: Mapping[Segment, ArimaFit | str], series: Series) -> Block:
    return block_of(
        [
            _dated(part, series) | ({"reason": fit} if isinstance(fit, str) else _arima(fit))
            for part, fit in models.items()
        ]
    )


def _correlograms(result: Correlogram) -> Block:
    bands = {"acf_band": result.acf_band, "pacf_band": result.pacf_band}
    return {"lag": np.arange(1, len(result.acf) + 1), "acf": result.acf, "pacf": result.pacf, **bands}


def _arima(fit: ArimaFit) -> Row:
    names = ("p", "d", "q", "seasonal_p", "seasonal_d", "seasonal_q")
    return {
        "model": fit.name,
        **dict(zip(names, fit.order + fit.seasonal_order, strict=True)),
        "period": fit.period if any(fit.seasonal_order) else 1,
        "coefficients": _json(fit.coefficients),
        "standard_errors": _json(fit.standard_errors),
        "box_cox": fit.box_cox,
        "sigma": math.sqrt(fit.sigma2),
        **{name: _finite(getattr(fit, name)) for name in ("aic", "aicc", "bic")},
    }


def _curve(trend: Trend) -> Row:
    return {"family": trend.family, "formula": trend.curve.formula, "r2": trend.r2, "mean_error": trend.mean_error}


def _dated(part: Segment, series: Series) -> Row:
    return {"segment": part.number, "start_date": series.dates[part.start], "end_date": series.dates[part.stop - 1]}


def _seasons(series: Series, part: Segment) -> Ints:
    """The weekday, week or month, from 0, of each of the segment's seasons. Weeks are named as in the last year."""
    frequency, last = series.frequency, series.dates[-1:]
    if frequency.unit == "day":
        latest = weekdays(last)
    elif frequency.unit == "month":
        latest = last.astype("datetime64[M]").astype(np.int64)
    else:
        middle = frequency.spans(last)[0] + 3
        latest = np.minimum((middle - middle.astype("datetime64[Y]")).astype(np.int64) // 7, 51)
    return (latest - (len(series.dates) - 1 - part.start) + np.arange(frequency.season)) % frequency.season


def _json(numbers: Mapping[str, float]) -> str:
    return json.dumps({name: _finite(value) for name, value in numbers.items()})


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
