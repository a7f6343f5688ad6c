"""shelfcast backtest: what an origin may know, what is scored, and what is stored."""

import json
import sqlite3
from contextlib import closing, nullcontext
from datetime import date

import duckdb
import numpy as np
import pandas as pd
import pytest
from forecasting.flows import engine

from forecasting.pipeline.process import process_batch
from tests.support.commands import shelfcast, shelfcast_process
from tests.support.runs import database, run_here, sales

pytestmark = pytest.mark.slow

LAST = date(2025, 6, 30)
ORIGIN = pd.Timestamp("2025-05-17")  # the older of two, with a horizon of 14
TWO_ORIGINS = ("--horizon", 14, "--origins", 2)
KEY = ["store", "product_group"]
FIGURES = [*KEY, "date", "forecast", "lower_95", "lower_80", "upper_80", "upper_95"]


@pytest.fixture(autouse=True)
def _no_workers(monkeypatch):
    here = engine.Engine(lambda batch, run_id: lambda: [process_batch(batch, run_id)], slots=1)
    monkeypatch.setattr(engine, "direct_engine", lambda settings: nullcontext(here))


def small(**options):
    return sales(**{"stores": ("007", "Юг"), "last": LAST} | options)


def in_file(path, frame):
    frame.to_csv(path.with_suffix(".csv"), index=False)
    return str(path.with_suffix(".csv"))


def in_duckdb(path, frame):
    return database(path.with_suffix(".duckdb"), frame)


def in_sqlite(path, frame):
    with closing(sqlite3.connect(path.with_suffix(".db"))) as connection:
        frame.assign(date=frame.date.dt.strftime("%Y-%m-%d")).to_sql("sales", connection, index=False)
    return f"sqlite:///{path.with_suffix('.db')}"


def backtest(source, out, *flags):
    done = shelfcast("backtest", source, "--out", out, *flags)
    assert done.returncode == 0, done.stderr
    return " ".join(done.stdout.split())


def stored(out, table, where="true", file="archive.duckdb"):
    with duckdb.connect(out / file, read_only=True) as connection:
        return connection.sql(f"FROM {table} WHERE {where} ORDER BY ALL").df()


def made_at(out, origin=ORIGIN):
    return stored(out, "backtest_forecasts", f"origin = '{origin:%F}'")


def with_another_future(frame):
    """After the origin sales treble, a group is dropped, and a new group and a new store appear."""
    past, future = frame[frame.date <= ORIGIN], frame[frame.date > ORIGIN]
    bread = future[future.product_group == "bread"].assign(quantity=lambda rows: 3 * rows.quantity)
    return pd.concat([past, bread, bread.assign(product_group="apples"), bread[bread.store == "007"].assign(store="0")])


@pytest.mark.parametrize("save", [in_duckdb, in_sqlite, in_file])
def test_nothing_after_an_origin_reaches_its_forecast(tmp_path, save):
    for name, frame in (("one", small()), ("other", with_another_future(small()))):
        backtest(save(tmp_path / name, frame), tmp_path / f"{name}-out", *TWO_ORIGINS, "--country", "DE")
    one, other = made_at(tmp_path / "one-out"), made_at(tmp_path / "other-out")
    assert len(one) == 4 * 14
    pd.testing.assert_frame_equal(one[[*FIGURES, "naive"]], other[[*FIGURES, "naive"]], check_exact=True)
    later = [made_at(tmp_path / f"{name}-out", ORIGIN + pd.Timedelta(days=30)) for name in ("one", "other")]
    assert later[1].query("product_group == 'bread'").forecast.mean() > 2 * later[0].forecast.mean()


def test_an_origin_gets_the_forecast_of_a_run_on_the_sales_up_to_it(tmp_path):
    frame = small()
    backtest(in_file(tmp_path / "all", frame), tmp_path / "out", *TWO_ORIGINS)
    run_here(in_file(tmp_path / "past", frame[frame.date <= ORIGIN]), tmp_path / "run", horizon=14)
    ran = stored(tmp_path / "run", "forecasts", file="forecasts.duckdb")
    pd.testing.assert_frame_equal(made_at(tmp_path / "out")[FIGURES], ran[FIGURES], check_exact=True)


def test_an_unplanned_driver_is_withheld_and_a_planned_one_is_used(tmp_path):
    frame = small(stores=("007",))
    days = pd.DataFrame({"date": frame.date.unique()})
    days["heat"] = np.random.default_rng(1).uniform(5, 30, len(days))
    frame = frame.merge(days).assign(quantity=lambda rows: rows.quantity * rows.heat / 20).drop(columns="heat")
    source, config = in_file(tmp_path / "sales", frame), tmp_path / "config.toml"
    config.write_text("[[drivers]]\nurl = 'weather.csv'\n")

    def forecasts(weather, name, *flags):
        in_file(tmp_path / "weather", weather)
        text = backtest(source, tmp_path / name, "--config", config, *TWO_ORIGINS, *flags)
        assert ("Taken as known in advance: heat." in text) == ("--unplanned" not in flags)
        return made_at(tmp_path / name)

    hotter = days.assign(heat=days.heat.where(days.date <= ORIGIN, 30.0))
    blind = [forecasts(weather, name, "--unplanned", "heat") for weather, name in ((days, "a"), (hotter, "b"))]
    pd.testing.assert_frame_equal(blind[0][FIGURES], blind[1][FIGURES], check_exact=True)
    misses = (
        forecasts(days, "c", "--compare", "drivers=[]").eval("miss = abs(forecast - actual)").groupby("variant").miss
    )
    assert misses.mean()["retail"] < 0.7 * misses.mean()["retail, drivers=[]"]


def test_the_scores_are_those_of_the_source_and_the_runs(tmp_path):
    frame = small().drop(index=range(90, 95))  # days with no row sold nothing
    source, out = in_file(tmp_path / "sales", frame), tmp_path / "out"
    backtest(source, out, *TWO_ORIGINS)
    rows, sold = stored(out, "backtest_forecasts"), frame.set_index([*KEY, "date"]).quantity

    def sold_on(dates):
        return sold.reindex(pd.MultiIndex.from_frame(rows[KEY].assign(date=dates)), fill_value=0).to_numpy()

    assert (rows.actual == sold_on(rows.date)).all() and (rows.actual == 0).sum() == 5
    assert (rows.naive == sold_on(rows.date - pd.to_timedelta(7 * np.ceil(rows.ahead / 7), "D"))).all()
    rows = rows.assign(horizon=np.where(rows.ahead <= 7, "1-7", "8-14"), group=rows.product_group)
    for breakdown in ("store", "group", "horizon"):
        scores = stored(out, "backtest_scores", f"breakdown = '{breakdown}'").set_index("item")
        for item, part in rows.groupby(breakdown):
            error, total = part.forecast - part.actual, part.actual.sum()
            assert list(scores.loc[item, ["wape", "bias", "naive_wape", "held_80"]]) == pytest.approx(
                [
                    error.abs().sum() / total,
                    error.sum() / total,
                    (part.naive - part.actual).abs().sum() / total,
                    part.actual.between(part.lower_80, part.upper_80).mean(),
                ]
            )

    def demand(row):
        own = np.logical_and.reduce([pd.isna(row[key]) | (frame[key] == row[key]) for key in KEY])
        return frame.quantity[own & frame.date.between(row.start_date, row.end_date)].sum()

    published = {"cover": [], "totals": []}
    for origin in rows.origin.unique():
        run_here(source, tmp_path / "run", origin.date(), horizon=14)
        for name, parts in published.items():
            parts.append(stored(tmp_path / "run", name, file="forecasts.duckdb"))
    cover, totals = (pd.concat(parts).assign(sold=lambda t: t.apply(demand, axis=1)) for parts in published.values())
    held = stored(out, "backtest_calibration").set_index(["subject", "level", "promised"])[["held", "cases"]]
    assert list(held.loc["cover", "series", 0.95]) == pytest.approx([(cover.sold <= cover.cover).mean(), 8])
    for level, keys in {"series": (1, 1), "store": (1, 0), "group": (0, 1), "chain": (0, 0)}.items():
        weeks = totals[(totals[KEY].notna() == list(keys)).all(axis=1) & (totals.period > 0)]
        inside = weeks.sold.between(weeks.lower_80, weeks.upper_80)
        assert list(held.loc["period totals", level, 0.8]) == pytest.approx([inside.mean(), len(weeks)])


def test_sales_that_are_late_are_not_scored_as_zero(tmp_path):
    frame = small()
    late = (frame.store == "007") & (frame.date > "2025-06-27")
    backtest(in_file(tmp_path / "sales", frame[~late]), tmp_path, "--horizon", 7, "--origins", 1)
    assert stored(tmp_path, "backtest_forecasts").actual.isna().sum() == late.sum()
    assert stored(tmp_path, "backtest_scores", "breakdown = 'all'").cases.item() == 4 * 7 - late.sum()
    done = shelfcast("backtest", tmp_path / "sales.csv", "--out", tmp_path, "--horizon=2", "--origins=1", "--store=007")
    assert done.returncode == 2 and "No sales after 2025-06-28 have arrived" in done.stderr


def test_days_summed_to_weeks_keep_the_future_out_and_own_up_to_a_missing_year(tmp_path, monkeypatch):
    monkeypatch.setenv("SHELFCAST_SOURCE__FREQUENCY", "week")
    monkeypatch.setenv("SHELFCAST_SOURCE__WEEK_ENDS", "saturday")
    for name, frame in (("one", small()), ("other", with_another_future(small()))):
        text = backtest(in_file(tmp_path / name, frame), tmp_path / name, "--horizon", 6, "--origins", 1)
    one, other = made_at(tmp_path / "one"), made_at(tmp_path / "other")
    assert len(one) == 4 * 6 and (one.groupby(KEY).naive.nunique() == 1).all()
    pd.testing.assert_frame_equal(one[FIGURES], other[FIGURES], check_exact=True)
    assert 'too young for "same week last year"' in text


@pytest.mark.parametrize(("step", "season", "unit"), [("W-SUN", 52, "week"), ("MS", 12, "month"), ("ME", 12, "month")])
def test_weeks_and_months_are_set_beside_last_year(tmp_path, step, season, unit):
    dates = pd.date_range(end="2025-06-30", periods=3 * season, freq=step)
    frame = pd.DataFrame({"date": dates, "store": "a", "product_group": "b", "quantity": 500.0 + np.arange(len(dates))})
    text = backtest(in_file(tmp_path / "sales", frame), tmp_path, "--horizon", 5, "--origins", 2)
    rows = stored(tmp_path, "backtest_forecasts")
    assert f"same {unit} last year" in text and "too young" not in text
    assert len(rows) == 10 and rows.date.max() == dates[-1] and (rows.actual - rows.naive == season).all()
    assert set(stored(tmp_path, "backtest_calibration").subject) == {"cover", "period totals", "horizon totals"}


def test_forecasters_smoothers_and_curves_are_compared(tmp_path):
    source, config = in_file(tmp_path / "sales", small(stores=("007",))), tmp_path / "config.toml"
    config.write_text("[[overrides]]\ngroups = ['milk']\nmodel = 'tsb'\n")
    models = ["--model", "smoothed", "--model", "trend_curve"]
    changes = ["--compare", "smoothing.method=median", "--compare", "trends.families=[power]"]
    text = backtest(source, tmp_path, "--config", config, "--origins", 1, *models, *changes)
    rows = stored(tmp_path, "backtest_forecasts")
    sums = rows.groupby("variant").forecast.sum()
    assert (rows.model == rows.variant.str.partition(",")[0]).all()
    assert sums["smoothed"] != sums["smoothed, smoothing.method=median"]
    assert sums["trend_curve"] != sums["trend_curve, trends.families=[power]"]
    assert "same forecasts came from: smoothed; smoothed, trends.families=[power]." in text
    settings = stored(tmp_path, "backtests", "variant = 'smoothed, smoothing.method=median'").settings.item()
    assert json.loads(settings)["smoothing"]["method"] == "median"


def test_the_newest_backtest_is_published_and_old_ones_go(chain_url, published, monkeypatch):
    monkeypatch.setenv("SHELFCAST_ARCHIVE__KEEP_BACKTESTS", "2")
    before = stored(published, "forecasts", file="forecasts.duckdb")
    for store in ("007", "north", "Юг"):
        backtest(chain_url, published, "--origins", 1, "--store", store, "--model", "recent_mean")
    for table in ("backtests", "backtest_forecasts", "backtest_scores", "backtest_calibration"):
        assert set(stored(published, table).backtest_id) == {2, 3}
        assert set(stored(published, table, file="forecasts.duckdb").backtest_id) == {3}
    assert set(stored(published, "backtest_forecasts", file="forecasts.duckdb").store) == {"Юг"}
    pd.testing.assert_frame_equal(stored(published, "forecasts", file="forecasts.duckdb"), before)


def test_workers_carry_it_out_and_a_short_history_is_told_of(chain_url, tmp_path):
    done = shelfcast_process("backtest", chain_url, "--out", tmp_path, "--workers", 1, "--group", "milk")
    assert done.returncode == 0, done.stderr
    assert "only 3 of the 6 origins" in done.stdout
    assert len(stored(tmp_path, "backtest_forecasts")) == 3 * 3 * 40


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--origins", "0"], "--origins"),
        (["--horizon", "125"], "Give a shorter --horizon"),
        (["--store", "nort"], "north"),
        (["--model", "retail", "--model", "profet"], "There is no model 'profet'"),
        (["--compare", "smoothing"], "Cannot read --compare"),
        (["--compare", "smoothing.windw=3"], "windw"),
        (["--compare", "smoothing.method=wavy"], "There is no smoother 'wavy'"),
        (["--compare", "horizon=3"], "share horizon"),
        (["--unplanned", "rain"], "There is no driver 'rain'"),
    ],
)
def test_mistakes_are_named_before_any_work(chain_url, tmp_path, flags, message):
    done = shelfcast("backtest", chain_url, "--out", tmp_path / "out", *flags)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr
    assert not (tmp_path / "out").exists()
