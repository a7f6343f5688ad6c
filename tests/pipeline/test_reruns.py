"""A rerun of one store takes the whole run's model, and gives its numbers; where that is out of date it learns anew."""

import io
import json
import shutil
from datetime import timedelta

import duckdb
import numpy as np
import pandas as pd
import pytest

from forecasting.calendars.terms import Kind, Term
from forecasting.effects.pooling import Belief
from forecasting.pipeline import plan
from forecasting.pipeline.encoding import decode, encode
from tests.support.runs import YESTERDAY, ask, assert_same_numbers, database, days_ago, numbers, run_here, sales

pytestmark = pytest.mark.slow

RERUN = "north"
SETTINGS = {"articles": True, "stock": {"table": "stock"}, "terms": {"lead_days": 2, "review_days": 3}}


def chain(path, last=YESTERDAY, without_weekday=None):
    groups = sales(last=last)
    groups = groups[groups.date.dt.day_of_week != without_weekday]
    groups = groups[(groups.store != RERUN) | (groups.date > pd.Timestamp(days_ago(110)))]  # it opened later
    rng = np.random.default_rng(1)
    rows = pd.concat(
        groups.assign(article=groups.product_group + str(n), quantity=rng.binomial(groups.quantity, share))
        for n, share in enumerate((0.6, 0.3, 0.02))
    )
    url = database(path, rows)
    with duckdb.connect(path) as connection:
        connection.execute("CREATE OR REPLACE TABLE stock AS SELECT DISTINCT store, article, 20 AS on_hand FROM sales")
    return url


@pytest.fixture(scope="module")
def night(tmp_path_factory):
    folder = tmp_path_factory.mktemp("night")
    url = chain(folder / "sales.duckdb")
    run_here(url, folder / "out", **SETTINGS)
    return url, folder / "out"


@pytest.fixture
def learnt(monkeypatch):
    """A list that grows whenever the chain is learnt from."""
    calls, learn_chain = [], plan.learn_chain
    monkeypatch.setattr(plan, "learn_chain", lambda *args, **named: (calls.append(1), learn_chain(*args, **named))[1])
    return calls


def rerun_beside(url, whole, tmp_path, **settings):
    out = shutil.copytree(whole, tmp_path / "rerun")
    run_here(url, out, stores=(RERUN,), **SETTINGS | settings)
    return out


def test_a_rerun_learns_nothing_and_gives_the_numbers_of_the_whole_run(night, learnt, tmp_path):
    out = rerun_beside(*night, tmp_path)
    assert not learnt
    assert ask(out, "SELECT count(DISTINCT run_id), sum(quantity) > 0 FROM orders") == [(2, True)]
    assert_same_numbers(numbers(out), numbers(night[1]))


def test_a_rerun_after_a_closed_day_starts_today_as_the_whole_run_did(learnt, tmp_path):
    url = chain(tmp_path / "sales.duckdb", without_weekday=YESTERDAY.weekday())
    run_here(url, tmp_path / "out", **SETTINGS)
    learnt.clear()
    out = rerun_beside(url, tmp_path / "out", tmp_path)
    assert not learnt
    assert ask(out, "SELECT DISTINCT start_date FROM cover") == [(YESTERDAY + timedelta(1),)]
    assert_same_numbers(numbers(out), numbers(tmp_path / "out"))


def test_other_settings_are_learnt_anew(night, learnt, tmp_path):
    rerun_beside(*night, tmp_path, calendar={"country": "DE"})
    assert learnt


@pytest.mark.parametrize("change", ["newer sales", "a new event"])
def test_a_rerun_follows_what_has_changed_since_the_night(change, tmp_path):
    events = tmp_path / "events.csv"
    events.write_text(f"name,start\nfair,{days_ago(30)}\n")
    settings, path = SETTINGS | {"calendar": {"events_file": events}}, tmp_path / "sales.duckdb"
    url = chain(path, last=days_ago(1))
    run_here(url, tmp_path / "out", **settings)
    if change == "newer sales":
        chain(path)
    else:
        events.write_text(f"name,start\nmarket,{days_ago(20)}\nmarket,{days_ago(-5)}\n")
    out = rerun_beside(url, tmp_path / "out", tmp_path, **settings)
    run_here(url, tmp_path / "whole", **settings)
    own = f"store = '{RERUN}'"
    assert_same_numbers(
        numbers(out, own, ["forecasts", "orders"]), numbers(tmp_path / "whole", own, ["forecasts", "orders"])
    )


def test_plain_data_come_back_as_they_were():
    value = {("a", 1): [Term("x", Kind.YEAR), np.float32(0.1), YESTERDAY, None, (float("inf"),), frozenset("ab")]}
    assert repr(decode(encode(value))["a", 1][:5]) == repr(value["a", 1][:5])
    assert decode(encode(value)) == value
    belief = decode(encode(Belief(np.arange(3.0), np.array(["a", None], dtype=object))))
    assert (belief.mean.tolist(), belief.variance.tolist()) == ([0, 1, 2], ["a", None])


@pytest.mark.parametrize("kind", ["pathlib:Path", "forecasting.clock:today", "forecasting.clock:datetime"])
def test_stored_data_can_name_only_plain_classes_of_shelfcast(kind):
    buffer = io.BytesIO()
    np.savez(buffer, outline=np.frombuffer(json.dumps([kind, {}]).encode(), np.uint8))
    with pytest.raises(ValueError, match="plain classes"):
        decode(buffer.getvalue())
