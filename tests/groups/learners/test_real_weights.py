"""Chronos-2 itself. These tests download it, and run only by `make test-pretrained`."""

import duckdb
import numpy as np
import pytest

from forecasting.groups.learners.chronos import load
from tests.support.campaigns import campaign_shop, known_of, weights_of, with_truth
from tests.support.commands import shelfcast
from tests.support.shops import DAY, Draw, assert_days, assert_nothing, demand, part, run, shop
from tests.support.today import TODAY

pytestmark = [pytest.mark.pretrained, pytest.mark.slow]
MODEL = "amazon/chronos-2"
SETTINGS = {"pretrained": MODEL, "holdout": 0}


def test_it_joins_and_keeps_holidays_and_closed_days():
    truth = demand(1150, "2025-12-10", week=np.array([1, 1, 1, 1, 1.4, 1.6, 0]))
    truth[(truth.index.month == 12) & (truth.index.day == 23)] *= 2
    truth[(truth.index.month == 12) & truth.index.day.isin([25, 26])] = 0
    draw = Draw(0.08, 1)
    result = run(shop(draw.sales(truth)), country="DE", settings=SETTINGS)
    ahead, selling = part(result.forecasts), truth.iloc[-28:] > 0
    assert 0.2 < weights_of(result, "pretrained").item() < 0.8
    assert_days(ahead.forecast[selling], truth, draw.event_slack)
    assert_nothing(ahead.upper_95[~selling])
    assert ((ahead.upper_80 - ahead.lower_80) / truth)[ahead.index[selling]].median() == pytest.approx(0.21, abs=0.06)


def test_it_reads_the_plan_of_offers():
    campaigns = campaign_shop(groups=1, days=365)
    result = run(**known_of(campaigns), settings=SETTINGS)
    lifts = with_truth(campaigns, result.forecasts).groupby("offer").forecast.mean()
    assert weights_of(result, "pretrained").item() > 0.2
    assert lifts[1] > 1.3 * lifts[0]


def test_a_worker_loads_a_folder_without_a_network_for_longer_than_a_series_may_take(tmp_path, monkeypatch):
    load(MODEL).save_pretrained(tmp_path / "weights")
    shop(Draw(0.1, 1).sales(demand(70, TODAY - DAY))).to_csv(tmp_path / "sales.csv", index=False)
    config = 'pretrained = "weights"\nholdout = 0\n[source]\nurl = "sales.csv"\n[run]\nseries_timeout = 5\nworkers = 1'
    (tmp_path / "shelfcast.toml").write_text(config)
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    monkeypatch.chdir(tmp_path)
    done = shelfcast("run", "--config", "shelfcast.toml")
    assert done.returncode == 0, done.stderr
    with duckdb.connect(tmp_path / "results" / "forecasts.duckdb", read_only=True) as results:
        assert results.sql("SELECT weight FROM forecast_members WHERE member = 'pretrained'").fetchall() == [(0.5,)]
