"""Chronos-2 alone, as its makers suggest: the raw sales, with the promotions and a holiday flag known ahead."""

from functools import cache, partial

import numpy as np
import pandas as pd
from panels import Panel
from peer_models import QUANTILES, forecast_all

MODEL = "amazon/chronos-2"
CONTEXT_DAYS = 1100


def chronos_forecasts(panel: Panel, origins: pd.DatetimeIndex, horizon: int) -> pd.DataFrame:
    rows = pd.concat(panel.known_at(origin, horizon).rows for origin in origins)
    return forecast_all(partial(_forecast, _pipeline()), rows, panel.country, panel.subdivision)


@cache
def _pipeline():
    from chronos import Chronos2Pipeline

    return Chronos2Pipeline.from_pretrained(MODEL)


def _forecast(pipeline, past: pd.DataFrame, ahead: pd.DataFrame, calendar: pd.DataFrame) -> dict[str, np.ndarray]:
    def known(days: pd.DataFrame) -> dict[str, np.ndarray]:
        flags = days.filter(["promo"]).assign(holiday=days.date.isin(calendar.ds))
        return {name: flags[name].to_numpy(float, copy=True) for name in flags}

    past, levels = past.tail(CONTEXT_DAYS), {**QUANTILES, "forecast": 0.5}
    given = {
        "target": past.quantity.to_numpy(copy=True),
        "past_covariates": known(past),
        "future_covariates": known(ahead),
    }
    found, _ = pipeline.predict_quantiles([given], len(ahead), quantile_levels=list(levels.values()))
    return dict(zip(levels, found[0][0].numpy().T, strict=True))
