"""A series gets the same numbers however the work is divided, and one that fails costs no other."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from forecasting.effects import pooled, store_fits
from forecasting.pipeline.plan import plan_run
from forecasting.pipeline.process import fallback_batch, process_batch
from forecasting.settings import Settings
from forecasting.sources.frames.reading import chain_from_frames
from tests.support.shops import AS_OF, DAY, KEY, Draw, assert_days, assert_level, assert_sound, demand, part, rows, run

TRUTH = demand(200)
SALES = pd.concat(
    rows(Draw(0.1, 1).sales(TRUTH, store + group), store, group)
    for store in ("north", "south", "west")
    for group in ("bread", "milk")
)


def batches(**selection):
    return list(plan_run(chain_from_frames(SALES, None, Settings()), Settings(), **selection).batches())


def forecasts(some_batches):
    table = pa.concat_tables(process_batch(batch, "run")["forecasts"] for batch in some_batches)
    return table.to_pandas().set_index([*KEY, "date"])


@pytest.fixture(scope="module")
def whole():
    return forecasts(batches())


@pytest.mark.parametrize("selection", [{"stores": ["south"]}, {"groups": ["milk"]}, {"forecasts_only": True}], ids=str)
def test_a_part_of_the_run_gives_the_numbers_of_the_whole(whole, selection):
    some = forecasts(batches(**selection))
    pd.testing.assert_frame_equal(some, whole.loc[some.index], check_exact=True)


def test_a_batch_split_into_its_series_gives_the_same_numbers(whole):
    singly = forecasts(one for batch in batches() for one in batch.split())
    pd.testing.assert_frame_equal(singly, whole, check_exact=True)


def test_it_makes_no_difference_whether_the_samples_fits_are_kept(whole, monkeypatch):
    monkeypatch.setattr(pooled, "_KEPT_FITS", 0)
    refitted = batches()
    assert not refitted[0].model.effects.fits["north"].fitted
    pd.testing.assert_frame_equal(forecasts(refitted), whole, check_exact=True)


def test_a_shorter_horizon_changes_no_forecast():
    week, month = run(SALES, 7).forecasts, run(SALES, 28).forecasts
    assert list(week.forecast) == list(month.forecast[month.date <= week.date.max()])


def test_the_holdout_is_the_forecast_of_a_run_that_never_saw_its_days():
    earlier = run(SALES[SALES.date <= AS_OF - 40 * DAY], 40).forecasts
    assert run(SALES).holdout.forecast.to_numpy() == pytest.approx(earlier.forecast.to_numpy(), rel=1e-9)


def test_a_fit_that_raises_costs_only_its_own_series(monkeypatch):
    fit_series = store_fits.fit_series

    def failing(store, group, *rest):
        if (store.name, group) == ("north", "bread"):
            raise np.linalg.LinAlgError("singular")
        return fit_series(store, group, *rest)

    monkeypatch.setattr(store_fits, "fit_series", failing)
    result = run(SALES)
    failed = part(result.series).iloc[0]
    assert (failed.model, "singular" in failed.fallback_reason) == ("recent_mean", True)
    assert (result.series.model == "retail").sum() == 5
    assert_level(part(result.forecasts).forecast, TRUTH, 0.08)


def test_a_lost_batch_gets_simple_forecasts_and_the_reason():
    tables = {name: table.to_pandas() for name, table in fallback_batch(batches()[0], "run", "It hung.").items()}
    assert_sound(tables["forecasts"])
    assert_level(part(tables["forecasts"]).forecast.iloc[:28], TRUTH, 0.08)
    assert tables["series"][["model", "fallback_reason"]].to_numpy().tolist() == [["recent_mean", "It hung."]] * 2


@pytest.mark.parametrize("given_as", ["driver", "event"])
def test_an_offer_is_learnt_in_a_store_outside_the_chains_sample(given_as):
    on_offer = TRUTH.index.day <= 4
    truth = TRUTH * np.where(on_offer, 2, 1)
    older = [rows(Draw(0.1, n).sales(demand(210)), f"older {n}") for n in range(13)]
    sales = pd.concat([rows(Draw(0.1, 1).sales(truth)), *older])
    drivers = pd.DataFrame({"date": TRUTH.index, "store": "north", "offer": on_offer.astype(int)})
    events = [{"name": "offer", "start": day.date(), "stores": ["north"]} for day in TRUTH.index[on_offer]]
    result = (
        run(sales, drivers=drivers) if given_as == "driver" else run(sales, settings={"calendar": {"events": events}})
    )
    assert_days(part(result.forecasts).forecast, truth, 0.12)
    assert_days(part(result.holdout).forecast, truth, 0.12)
