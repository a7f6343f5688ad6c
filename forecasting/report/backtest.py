"""A backtest's scores as tables for a terminal."""

from collections.abc import Iterator

import pandas as pd

from ..backtest.design import Design
from ..formats import NOTHING, counted, percent
from ..warehouse.scoresheet import Scores
from ..warehouse.timeframe import NAIVE
from .classical.sheet import Findings, Sheet, Table

_SHOWN = 15  # stores, groups or origins
_FEW_CASES = 100
_LEVELS = ["series", "store", "group", "chain"]
_MEASURES = {
    "wape": "Error",
    "naive_wape": "Naive",
    "bias": "Bias",
    "held_80": "In 80%",
    "held_95": "In 95%",
    "cover_held": "Cover",
    "above_80": "Over 80%",
    "above_95": "Over 95%",
}


def backtest_sheet(design: Design, scores: Scores) -> Sheet:
    unit, origins = design.chain.frequency.unit, design.origins
    dates = " to ".join(dict.fromkeys(map(str, (origins[0], origins[-1]))))
    series = len(design.series_at(origins[-1]))
    title = f"{series:,} series, {counted(design.horizon, unit)} ahead from {counted(len(origins), 'origin')}, {dates}."
    overall = scores.errors[scores.errors["breakdown"] == "all"].sort_values("wape", kind="stable")
    key = (
        f'Error: the misses as a share of sales. Naive: those of "{NAIVE[unit]}". Bias: above 0, too much was '
        "forecast. In 80%, 95%: how often sales lay within the bounds. Cover: how often it met demand."
    )
    steps = {"In all": Findings([key], [_errors(overall, {"variant": "Model"})], omissions=[*_caveats(design, scores)])}
    for breakdown, heading in (
        ("horizon", f"{unit.capitalize()}s ahead"),
        ("store", "Store"),
        ("group", "Group"),
        ("origin", "Origin"),
    ):
        steps[f"By {breakdown}"] = _breakdown(scores.errors[scores.errors["breakdown"] == breakdown], heading)
    steps["Cover and the bounds of totals"] = _calibration(scores.calibration)
    return Sheet(title, steps | ({"Single articles": _articles(scores.articles)} if len(scores.articles) else {}))


def _articles(rows: pd.DataFrame) -> Findings:
    single, model = rows[rows["article"].notna()], _model_column(rows)
    overall = rows[rows["store"].isna() & rows["product_group"].isna()]
    missed = (single["mae"] * single["cases"]).groupby([single["store"], single["article"]]).transform("sum")
    worst = single.loc[missed.nlargest(_SHOWN * len(overall)).index]
    key = (
        "Over 80%, 95%: how often sales lay above the upper bound. Up to 10% and 2.5% are promised. "
        "The second table has the articles with the most missed, and backtest_articles has them all."
    )
    tables = [_errors(overall, {"variant": "Model"}), _errors(worst, {"store": "Store", "article": "Article"} | model)]
    return Findings([key], tables)


def _breakdown(rows: pd.DataFrame, heading: str) -> Findings:
    labels = {"item": heading} | _model_column(rows)
    missed = (rows["mae"] * rows["cases"]).groupby(rows["item"]).sum()
    shown = rows[rows["item"].isin(missed.nlargest(_SHOWN).index)]
    rest = f"These are the {_SHOWN} of {len(missed):,} with the most missed. The table backtest_scores has them all."
    return Findings(tables=[_errors(shown, labels)], omissions=[rest] if len(missed) > _SHOWN else [])


def _errors(rows: pd.DataFrame, labels: dict[str, str]) -> Table:
    measures = [name for name in _MEASURES if name in rows and (name != "cover_held" or rows[name].notna().any())]
    return Table(
        [*labels.values(), *(f">{_MEASURES[name]}" for name in measures)],
        [
            [*(row[name] for name in labels), *(_share(row[name], signed=name == "bias") for name in measures)]
            for row in rows.to_dict("records")
        ],
    )


def _calibration(rows: pd.DataFrame) -> Findings:
    """A line for each promise, with the levels across."""
    keys = {"subject": "What", "promised": ">Promised"} | _model_column(rows)
    cells = [f"{_share(held)} of {cases:,}" for held, cases in zip(rows["held"], rows["cases"], strict=True)]
    rows = rows.assign(promised=[f"{100 * share:g}%" for share in rows["promised"]], cell=cells)
    lines = []
    for labels, promise in rows.groupby(list(keys), sort=False):
        by_level = promise.set_index("level").reindex(_LEVELS)
        lines.append([*map(str, labels), *by_level["cell"].fillna(""), _share(by_level["margin"].iloc[0], signed=True)])
    table = Table([*keys.values(), *(f">{level.capitalize()}" for level in _LEVELS), ">Margin"], lines)
    chance = f"A share of under {_FEW_CASES} cases is much moved by chance. More --origins give more cases."
    key = "How often each held. Margin: how far a series' cover, or upper bound, lay above its forecast."
    return Findings([key], [table], omissions=[chance] if (rows["cases"] < _FEW_CASES).any() else [])


def _model_column(rows: pd.DataFrame) -> dict[str, str]:
    return {"variant": "Model"} if rows["variant"].nunique() > 1 else {}


def _caveats(design: Design, scores: Scores) -> Iterator[str]:
    if len(design.origins) < design.origins_asked:
        yield f"The sales are long enough for only {len(design.origins)} of the {design.origins_asked} origins."
    if late := len(design.series) - len(design.series_at(design.origins[-1])):
        yield f"{late:,} series began after the last origin, and could not be tested."
    if design.lacks_a_season():
        naive = NAIVE[design.chain.frequency.unit]
        yield f'Where a series was too young for "{naive}", the naive forecast repeats its last value.'
    for row in scores.errors[scores.errors["breakdown"] == "all"].to_dict("records"):
        if row["fallbacks"]:
            yield (
                f"{row['variant']}: a simpler model made {percent(max(row['fallbacks'], 0.01))} of the forecasts. "
                "The table backtest_forecasts has the reasons."
            )
    for twins in scores.twins:
        yield (
            f"The very same forecasts came from: {'; '.join(twins)}. A setting counts only for a model that uses it: "
            "compare smoothers with --model smoothed, and curves with --model trend_curve."
        )
    if planned := [name for name in design.drivers if name not in design.unplanned]:
        yield (
            f"Taken as known in advance: {', '.join(planned)}. That flatters the scores if a driver is not planned, "
            "as weather is not. Name such a one with --unplanned."
        )


def _share(value: float, signed: bool = False) -> str:
    return NOTHING if pd.isna(value) else f"{round(value, 3) + 0.0:{'+' if signed else ''}.1%}"
