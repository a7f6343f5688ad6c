"""The boosted member helps where offers rule, and is absent elsewhere."""

import sys

import numpy as np
import pandas as pd
import pytest

from forecasting.groups.learners import learning
from forecasting.groups.learners.joining import Learners
from forecasting.pipeline import chain_model
from forecasting.pipeline.encoding import decode, encode
from forecasting.pipeline.plan import plan_run
from forecasting.pipeline.process import forecast_groups
from forecasting.settings.loading import settings_from
from forecasting.sources.frames.reading import chain_from_frames
from tests.support.campaigns import campaign_shop, known_of, weights_of, with_truth
from tests.support.shops import AS_OF, DAY, KEY, run

pytestmark = pytest.mark.slow
SHOP, NO_HOLDOUT = campaign_shop(), {"holdout": 0}


@pytest.fixture(scope="module")
def result():
    return run(**known_of(SHOP))


@pytest.fixture(scope="module")
def without():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chain_model, "learn_learners", lambda *_: Learners())
        return run(**known_of(SHOP), settings=NO_HOLDOUT)


def test_it_tells_deep_campaigns_from_shallow_ones(result, without):
    errors = [
        with_truth(SHOP, one.forecasts).eval("(forecast - truth) ** 2").mean() ** 0.5 for one in (result, without)
    ]
    assert errors[0] < 0.8 * errors[1]
    assert len(weights_of(result, "boosted")) == 6
    assert weights_of(result, "boosted").min() > 0.6
    assert result.forecast_members.groupby(KEY).weight.sum().to_numpy() == pytest.approx(1)


def test_the_parts_add_up_and_its_lift_is_credited_to_the_drivers(result, without):
    parts, before = (with_truth(SHOP, one.forecast_parts.merge(one.forecasts)) for one in (result, without))
    assert parts[["level", "trend", "weekday", "calendar", "drivers"]].sum(axis=1).tolist() == pytest.approx(
        parts.forecast.tolist()
    )
    change, on = parts[["forecast", "drivers"]] - before[["forecast", "drivers"]], parts.offer > 0
    assert np.polyfit(change.forecast[on], change.drivers[on], 1)[0] == pytest.approx(1, abs=0.25)


def test_the_holdout_is_the_forecast_that_was_made_then(result):
    known = known_of(SHOP)
    then = run(
        known["frame"][known["frame"].date <= AS_OF - 40 * DAY], 40, drivers=known["drivers"], settings=NO_HOLDOUT
    )
    assert len(weights_of(then, "boosted"))
    assert result.holdout.forecast.tolist() == pytest.approx(then.forecasts.forecast.tolist(), rel=1e-6)


def test_neither_the_unit_nor_the_horizon_changes_it(result):
    known = known_of(SHOP)
    grams = known["frame"].assign(quantity=known["frame"].quantity * 1000)
    longer = run(grams, 90, drivers=known["drivers"], settings=NO_HOLDOUT).forecasts.groupby(KEY).head(28)
    assert (longer.forecast / 1000).tolist() == pytest.approx(result.forecasts.forecast.tolist(), rel=0.02)


def test_one_group_alone_gets_the_whole_runs_numbers_from_a_model_that_can_be_stored(result):
    settings, known = settings_from({"horizon": 28, **NO_HOLDOUT}), known_of(SHOP)
    chain = chain_from_frames(known["frame"], known["drivers"], settings)
    batch = next(plan_run(chain, settings, groups=["group 4"]).batches())
    assert decode(encode(batch.model.learners)) == batch.model.learners
    alone = forecast_groups(batch, lambda _: None)["group 4"].choice.prediction.mean[:28]
    assert alone == pytest.approx(result.forecasts.query("product_group == 'group 4'").forecast.to_numpy())


def test_weekly_sales_get_it_too():
    shop = campaign_shop(groups=10, days=1100)
    weeks = shop.groupby([*KEY, pd.Grouper(key="date", freq="W-WED")]).agg({"quantity": "sum", "offer": "mean"})
    weekly = run(**known_of(weeks.reset_index().query("date > date.min()")), horizon=4, settings=NO_HOLDOUT)
    assert len(weights_of(weekly, "boosted")) == 10


def test_where_offers_do_little_nothing_is_trained(monkeypatch):
    monkeypatch.setattr(learning, "learn_boosted", lambda *_: pytest.fail("trees were trained"))
    assert weights_of(run(**known_of(campaign_shop(strength=0.1))), "boosted").empty


def test_trees_that_do_worse_than_the_default_earn_next_to_no_weight(monkeypatch):
    monkeypatch.setattr("forecasting.boosting.Trees.predict", lambda _, rows: np.full(len(rows), np.log(3)))
    assert (weights_of(run(**known_of(SHOP), settings=NO_HOLDOUT), "boosted") < 0.15).all()


def test_without_lightgbm_it_costs_a_note(monkeypatch, without):
    monkeypatch.setitem(sys.modules, "lightgbm", None)
    with pytest.warns(UserWarning, match="boosted member could not be trained.*libomp"):
        result = run(**known_of(SHOP), settings=NO_HOLDOUT)
    pd.testing.assert_frame_equal(result.forecasts.drop(columns="run_id"), without.forecasts.drop(columns="run_id"))
