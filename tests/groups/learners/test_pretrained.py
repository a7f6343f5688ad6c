"""How the pretrained member joins, with a stand-in for the model. test_real_weights.py tries the model itself."""

import subprocess
import sys
import time

import numpy as np
import pytest

from forecasting.groups.learners import chronos
from forecasting.settings import Settings
from tests.support.campaigns import weights_of
from tests.support.shops import Draw, assert_level, assert_nothing, demand, part, run, shop, whole_store

TRUTH = demand(500, week=np.array([1, 1, 1, 1, 1.4, 1.6, 0]))
SALES = whole_store(Draw(0.1, 1), TRUTH)
SETTINGS = {"pretrained": "some/model", "holdout": 0}


class WeekdayMeans:
    """Answers as Chronos-2's pipeline does."""

    quantiles = (0.01, 0.1, 0.5, 0.9, 0.99)

    def __init__(self, bias=1.0):
        self.bias, self.given = bias, []

    def predict(self, inputs, prediction_length):
        self.given += inputs
        week = np.nan_to_num(np.ma.masked_invalid(inputs[0]["target"][-140:]).reshape(-1, 7).mean(axis=0).filled(1))
        return [np.outer([0.77, 0.87, 1, 1.13, 1.23], self.bias * np.resize(week, prediction_length))[np.newaxis]]


@pytest.fixture(autouse=True)
def _nothing_loaded(monkeypatch):
    monkeypatch.setattr(chronos, "_loadings", {})


def test_it_is_loaded_once_joins_every_series_and_leaves_closed_days_at_zero(monkeypatch):
    model, loads = WeekdayMeans(), []
    monkeypatch.setattr(chronos, "_read", lambda name: loads.append(name) or model)
    result = run(SALES, settings=SETTINGS)
    ahead = part(result.forecasts)
    assert loads == ["some/model"]
    assert weights_of(result, "pretrained").between(0.25, 0.9).tolist() == [True] * 3
    assert_level(ahead.forecast, TRUTH, 0.04)
    assert_nothing(ahead.upper_95[ahead.index.day_of_week == 6])
    assert np.isnan(model.given[-1]["target"]).mean() == pytest.approx(1 / 7, abs=0.01)


def test_a_model_that_errs_earns_next_to_no_weight(monkeypatch):
    monkeypatch.setattr(chronos, "_read", lambda _: WeekdayMeans(bias=1.5))
    assert_level(part(run(SALES, settings=SETTINGS).forecasts).forecast, TRUTH, 0.06)


def test_a_shop_too_young_for_a_trial_gives_it_half(monkeypatch):
    model = WeekdayMeans()
    monkeypatch.setattr(chronos, "_read", lambda _: model)
    assert weights_of(run(shop(Draw(0.1, 1).sales(demand(42))), settings=SETTINGS), "pretrained").tolist() == [0.5]


@pytest.mark.parametrize(
    ("name", "way_out"), [("some/model", r"pip install 'shelfcast\[chronos\]'"), ("./nowhere", "no such folder")]
)
def test_a_model_that_cannot_be_loaded_costs_a_note(monkeypatch, name, way_out):
    monkeypatch.setitem(sys.modules, "chronos", None)
    with pytest.warns(UserWarning, match=way_out):
        result = run(SALES, settings={"pretrained": name})
    assert result.notes.kind.tolist() == ["member_left_out"]
    assert result.forecasts.forecast.equals(run(SALES).forecasts.forecast)


def test_a_series_that_the_model_fails_on_goes_without_it(monkeypatch):
    model = WeekdayMeans()
    predict = model.predict
    model.predict = lambda inputs, prediction_length: predict(inputs, 28) if prediction_length == 28 else 1 / 0
    monkeypatch.setattr(chronos, "_read", lambda _: model)
    result = run(SALES, settings=SETTINGS)
    assert result.series.fallback_reason.str.contains("pretrained member is left out").all()
    assert set(result.series.model) == {"retail"}
    assert weights_of(result, "pretrained").empty


def test_the_heart_beats_while_it_loads_and_a_load_that_hangs_is_given_up(monkeypatch):
    beats = []
    monkeypatch.setattr(chronos, "_BEAT_SECONDS", 0.001)
    monkeypatch.setattr(
        chronos, "_read", lambda name: time.sleep(0.01) or (name if len(beats) > 2 else chronos._read(name))
    )
    assert chronos.load("slow", lambda: beats.append(1)) == "slow"

    monkeypatch.setattr(chronos, "_read", lambda _: time.sleep(60))
    monkeypatch.setattr(chronos, "_LOAD_SECONDS", 0.01)
    with pytest.raises(chronos.NoModelError, match="took over"):
        chronos.load("hung")


def test_a_folder_is_found_beside_the_config(tmp_path):
    (tmp_path / "weights").mkdir()
    read = [Settings.model_validate({"pretrained": n}, context={"folder": tmp_path}) for n in ("weights", "a/model")]
    assert [settings.pretrained for settings in read] == [str(tmp_path / "weights"), "a/model"]


@pytest.mark.slow
def test_the_default_imports_neither_pytorch_nor_lightgbm():
    code = """
import sys
sys.modules.update(dict.fromkeys(["torch", "chronos", "transformers", "huggingface_hub", "lightgbm"]))
from tests.support.shops import *
assert run(shop(DRAWS[0].sales(demand()))).notes.empty
"""
    subprocess.run([sys.executable, "-c", code], check=True)
