import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting.analysis.checks import attempt
from forecasting.description import describe as describing
from forecasting.description import segments
from forecasting.description.rows import description_rows
from forecasting.frequency import Frequency
from forecasting.panel.series import Series
from forecasting.settings import Method
from forecasting.tables.analysis import PER_SERIES
from forecasting.tables.rows import to_arrow
from tests.support.shops import AS_OF, DAY, WEEK, Draw, age, demand, part, run, shop

TABLES = {table.name: table for table in PER_SERIES}


def series_of(values, unit="day", usable=None):
    frequency = Frequency(unit)
    dates = frequency.shift(np.datetime64("2025-08-31"), np.arange(1 - len(values), 1))
    usable = np.ones(len(values), dtype=bool) if usable is None else usable
    return Series("north", "bread", frequency, dates, np.array(values, dtype=float), usable)


def describe(series, method):
    return description_rows(attempt(describing.describe, series, method, np.zeros(len(series.values), dtype=bool)))


def tables_of(description):
    return {name: to_arrow(table, description.blocks.get(name, [])).to_pandas() for name, table in TABLES.items()}


@pytest.fixture(scope="module")
def stepped():
    truth = demand()
    return Draw(0.05, 1).sales(truth * np.where(age(truth) < 30, 1.5, 1))


def test_the_tables_tell_a_step(stepped):
    result = run(shop(stepped))
    point = result.change_points.iloc[0]
    assert (len(result.change_points), point.date, point.kind) == (1, AS_OF - 29 * DAY, "level")
    assert point.relative_size == pytest.approx(0.5, abs=0.05)
    assert result.segments.periods.tolist() == [390, 30]
    assert result.segments.mean_sales.tolist() == pytest.approx([100, 150], rel=0.04)
    assert result.trend_fits.query("chosen").formula.tolist() == result.segments.formula.tolist()
    assert result.trend_fits.groupby("segment").size().tolist() == [9, 9]
    for _, profile in result.weekday_profiles.groupby("segment"):
        assert profile["index"].to_numpy() == pytest.approx(WEEK, abs=0.08)
    models = result.arima_models.set_index("segment")
    assert "needs 56 days" in models.reason[2]
    assert json.loads(models.coefficients[1])["seasonal_ma1"] < -0.6
    assert set(result.diagnostics.query("segment == 1").test) >= {"ljung_box", "normality"}
    assert "cycle of length 7" in result.series.correlogram_reading.item()
    smoothed = part(result.history).smoothed.to_numpy()
    assert smoothed[10:-10] == pytest.approx(stepped.rolling(21).mean().dropna().to_numpy())


@pytest.mark.parametrize(
    ("unit", "length", "name"), [("day", 100, "Sunday"), ("week", 160, "Week 35"), ("month", 50, "August")]
)
def test_the_profile_names_the_season_that_sells_most(unit, length, name):
    values = (
        100
        + 50 * (np.arange(length)[::-1] % Frequency(unit).season == 0)
        + np.random.default_rng(0).normal(size=length)
    )
    profile = tables_of(describe(series_of(values, unit), Method()))["weekday_profiles"].query("segment == 0")
    assert profile.name[profile["mean"].idxmax()] == name


def test_a_closure_is_no_change_and_no_part_of_the_profile():
    usable = abs(np.arange(200) - 100) > 10
    values = (100 + np.random.default_rng(0).normal(size=200)) * usable
    tables = tables_of(describe(series_of(values, usable=usable), Method()))
    assert tables["change_points"].empty
    assert tables["weekday_profiles"]["mean"].to_numpy() == pytest.approx(100, abs=1)


@pytest.mark.parametrize(
    ("step", "empty"),
    [
        ("smooth", set()),
        ("seasonality_class", set()),
        ("auto_arima", set()),
        ("find_changes", {"change_points"}),
        ("correlogram", {"correlograms"}),
        ("weekday_profile", {"weekday_profiles", "trend_periodic"}),
    ],
)
def test_a_step_that_breaks_costs_only_itself_and_says_so(monkeypatch, stepped, step, empty):
    monkeypatch.setattr(describing if hasattr(describing, step) else segments, step, lambda *args, **kwargs: 1 / 0)
    description = describe(series_of(stepped), Method())
    tables = tables_of(description)
    assert {name for name, table in tables.items() if table.empty} - {"diagnostics"} == empty
    said = [description.series["correlogram_reading"], *tables["diagnostics"].verdict, *tables["arima_models"].reason]
    assert "ZeroDivisionError" in str(said)


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@settings(max_examples=300)
@given(
    stretches=st.lists(
        st.tuples(st.sampled_from([1, 2, 5, 13, 60, 200]), st.sampled_from([0, 0.1, 3, 500]), st.sampled_from("nnfcr")),
        min_size=1,
        max_size=5,
    ),
    unit=st.sampled_from(["day", "week", "month"]),
    detector=st.sampled_from(["piecewise", "study"]),
)
def test_any_series_is_described_in_full(stretches, unit, detector):
    """Stretches are noisy, flat, closed, or have returns."""
    lengths, levels, kinds = zip(*stretches, strict=True)
    level, kind = np.repeat(levels, lengths), np.repeat(kinds, lengths)
    counts = np.random.default_rng(len(level)).poisson(level)
    values = np.select([kind == "n", kind == "f", kind == "r"], [counts, level, counts - 2])
    description = describe(series_of(values, unit, kind != "c"), Method(change_points={"method": detector}))
    tables = tables_of(description)

    said = [description.series["correlogram_reading"], *tables["diagnostics"].verdict]
    said += pd.concat(table.reason for table in tables.values() if "reason" in table).tolist()
    assert not [text for text in said if "unexpectedly" in str(text)]
    assert np.isfinite([description.history["smoothed"], description.history["trend"]]).all()
    assert description.history["trend"].min() >= min(values.min(), 0)
    assert tables["segments"].periods.sum() == len(values)
    assert len(tables["segments"]) == len(tables["change_points"]) + 1 == len(tables["arima_models"]) - 1
    assert (tables["arima_models"].model.isna() != tables["arima_models"].reason.isna()).all()
