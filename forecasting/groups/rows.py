"""A series' forecast as rows of the result tables."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..analysis.diagnostics.diagnosis import LEVEL
from ..arrays import Floats
from ..errors import CannotFitError
from ..formats import percent
from ..level.adjusted import adjust
from ..models.seasonal_naive import repeat_last_season
from ..panel.store import Store
from ..settings import Method
from ..settings.toolbox import Intervention
from ..tables.rows import Block, Blocks, Row, block_of
from ..task import QUANTILES, Prediction
from .forecast import SeriesForecast
from .parts import split_forecast
from .total_errors import errors_of_totals, quantiles_of_totals, total_spans

if TYPE_CHECKING:
    from ..analysis.interventions.fit import Effect


def forecast_blocks(forecast: SeriesForecast, store: Store, horizon: int, method: Method) -> Blocks:
    series, choice = forecast.series, forecast.choice
    frequency, ahead = series.frequency, slice(store.known, store.known + horizon)
    dates = store.calendar.dates[ahead]
    spans = total_spans(horizon, frequency)
    cover_periods = method.cover.periods or (7 if frequency.unit == "day" else 1)
    errors = errors_of_totals(forecast, [*spans, (0, cover_periods)])
    weights = choice.prediction.weights or {choice.model: 1.0}
    parts = {name: values[:horizon] for name, values in split_forecast(forecast).items()}
    lead, periods = np.array(spans, dtype=np.int32).T
    return {
        "forecasts": [
            {"date": dates, **_figures(choice.prediction, horizon), "closed": forecast.marks.closed_ahead[:horizon]}
        ],
        "forecast_parts": [{"date": dates, **parts, "event": _event_names(store, series.group)[ahead]}],
        "forecast_members": [{"member": list(weights), "weight": list(weights.values())}],
        "cover": [_cover(forecast, store, cover_periods, errors[-1:], method.cover.service_level)],
        "interventions": intervention_rows(forecast),
        "total_errors": [{"lead": lead, "periods": periods, "errors": list(errors[:-1].astype(np.float32))}],
    }


def intervention_rows(forecast: SeriesForecast) -> list[Block]:
    return [block_of([_intervention(*outcome) for outcome in forecast.interventions])] if forecast.interventions else []


def series_row(forecast: SeriesForecast) -> dict[str, Any]:
    series = forecast.series
    sale_dates = series.dates[series.values > 0]
    return {
        "as_of": series.dates[-1],
        "frequency": series.frequency.unit,
        "first_date": series.dates[0],
        "last_sale": sale_dates[-1] if len(sale_dates) else None,
        "status": forecast.marks.status,
        "model": forecast.choice.model,
        "fallback_reason": forecast.choice.fallback_reason,
    }


def history_block(forecast: SeriesForecast, store: Store) -> dict[str, Any]:
    series, pattern, mark = forecast.series, forecast.pattern, forecast.marks.mark.copy()
    expected, effect = np.where(series.usable, series.values, np.nan), np.zeros(store.known)
    if pattern is not None:
        expected = pattern.level * pattern.product[: store.known]
        effect = (pattern.factors["event"] * pattern.factors["driver"])[: store.known] - 1
        mark[_unusual(forecast) & ~mark.astype(bool)] = "unusual"
    return {
        "date": series.dates,
        "actual": np.where(mark == "missing", np.nan, series.values),
        "expected": np.where(np.isin(mark, ("closed", "not_on_sale", "off_season", "delisted")), 0.0, expected),
        "mark": mark,
        "effect": effect,
        "event": _event_names(store, series.group)[: store.known],
    }


def holdout_rows(forecast: SeriesForecast, earlier: SeriesForecast, periods: int) -> tuple[Block, dict[str, Any]]:
    """The rows of `holdout`, and their summary for `series`. Only days whose data are missing are left out."""
    series, scored = forecast.series, forecast.marks.mark[-periods:] != "missing"
    naive = np.maximum(repeat_last_season(earlier.series.values, series.frequency.season, periods), 0)
    columns = {
        "date": series.dates[-periods:],
        "actual": series.values[-periods:],
        **_figures(earlier.choice.prediction, periods),
        "naive": naive,
    }
    block = {name: values[scored] for name, values in columns.items()}
    if not scored.any():
        return block, {}
    sold = float(np.abs(block["actual"]).sum())
    summary: dict[str, Any] = {"holdout_periods": int(scored.sum()), "holdout_sales": sold}
    for name, column in (("holdout", "forecast"), ("naive", "naive")):
        misses = np.abs(block[column] - block["actual"])
        summary |= {f"{name}_mae": float(misses.mean()), f"{name}_wape": float(misses.sum()) / sold if sold else None}
    return block, summary


def _figures(prediction: Prediction, horizon: int) -> dict[str, Floats]:
    return {"forecast": prediction.mean[:horizon], **dict(zip(QUANTILES, prediction.bounds[:, :horizon], strict=True))}


def _cover(forecast: SeriesForecast, store: Store, periods: int, errors: Floats, service_level: float) -> Block:
    frequency = forecast.series.frequency
    first, last = frequency.spans(store.calendar.dates[store.known : store.known + periods])
    total = forecast.choice.prediction.mean[:periods].sum(keepdims=True)
    amount = quantiles_of_totals(total, errors, np.array([service_level]), np.array([periods]), frequency)
    return {
        "start_date": first[0],
        "end_date": last[-1],
        "service_level": service_level,
        "forecast": total.item(),
        "cover": amount.item(),
    }


def _unusual(forecast: SeriesForecast) -> np.ndarray:
    result = np.zeros(len(forecast.series.values), dtype=bool)
    unusual = forecast.choice.prediction.unusual
    if unusual is None:
        try:
            unusual = adjust(forecast.task).unusual
        except CannotFitError:
            return result
    result[len(result) - len(unusual) :] = unusual
    return result


def _event_names(store: Store, group: str) -> np.ndarray:
    names = store.calendar.label.copy()
    for event in store.events:
        if event.applies_to(store.name, group):
            names[store.calendar.share_of([event]) > 0] = event.name
    names[names == ""] = None
    return names


def _intervention(entry: Intervention, outcome: "Effect | str") -> Row:
    row = {"name": entry.name, "kind": entry.kind, "start_date": entry.start, "end_date": entry.end}
    if isinstance(outcome, str):
        return row | {"verdict": outcome}
    from .impacts import in_shares  # heavy, and seldom needed

    share, lower, upper = in_shares(outcome)
    error = (1 + share) * outcome.standard_error
    when = {"step": "", "pulse": " while it lasted", "gradual": " in the end", "decaying": " at first"}[entry.kind]
    verdict = f"Sales {'rose' if share > 0 else 'fell'} by {percent(abs(share))}{when}, give or take {percent(error)}."
    return row | {
        "effect": share,
        "standard_error": error,
        "lower_95": lower,
        "upper_95": upper,
        "rate": outcome.rate,
        "p_value": outcome.p_value,
        "verdict": verdict + ("" if outcome.p_value < LEVEL else " That may be chance."),
    }
