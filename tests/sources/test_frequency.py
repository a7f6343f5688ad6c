"""Daily, weekly and monthly sales, from a source and from a frame alike."""

from datetime import date

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from forecasting.errors import InputError
from forecasting.frequency import Frequency
from forecasting.settings.loading import settings_from
from forecasting.sources.frames.reading import chain_from_frames
from tests.support.sources import by_kind, opened


def sales(dates, store="A"):
    return pd.DataFrame({"date": dates, "store": store, "product_group": "g", "quantity": 1.0})


def read(folder, frame, as_of=None, **source):
    frame.to_csv(folder / "sales.csv", index=False)
    with opened(folder / "sales.csv", as_of, **source) as chain:
        return chain, totals(chain)


def totals(chain):
    rows = chain.tables.sales(["A", "B"], chain.as_of)
    return {(store, str(day.date())): sold for day, store, sold in rows[["date", "store", "quantity"]].to_numpy()}


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("D", Frequency()),
        ("B", Frequency()),
        ("W-SUN", Frequency("week", "last")),
        ("W-WED", Frequency("week", "last")),
        ("W-MON", Frequency("week", "first")),
        ("MS", Frequency("month", "first")),
        ("ME", Frequency("month", "last")),
    ],
)
def test_the_frequency_is_recognised_despite_gaps_and_the_dates_are_kept(tmp_path, step, expected):
    dates = pd.date_range("2019-01-01", periods=60, freq=step).delete([7, 8, 30])
    chain, found = read(tmp_path, sales(dates))
    assert (chain.frequency, chain.as_of) == (expected, dates[-1].date())
    assert found == {("A", str(day.date())): 1 for day in dates}


@pytest.mark.parametrize(
    ("dates", "source", "words"),
    [
        (pd.date_range("2020-01-01", periods=12, freq="QS"), {}, "3 months apart"),
        (pd.date_range("2020-01-01", periods=12, freq="14D"), {}, "14 days apart"),
        (pd.date_range("2020-01-01", periods=12, freq="MS") + pd.Timedelta(days=14), {}, "look monthly"),
        (pd.date_range("2020-01-01", periods=12, freq="W"), {"frequency": "month"}, "do not add up"),
        (pd.date_range("2020-01-01", periods=4), {"frequency": "week"}, "no whole week"),
    ],
)
def test_other_spacings_are_refused_in_words(tmp_path, dates, source, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, sales(dates), **source)


def test_days_are_summed_to_whole_months_only(tmp_path):
    chain, found = read(tmp_path, sales(pd.date_range("2024-01-10", "2024-04-20")), frequency="month")
    assert found == {("A", "2024-02-01"): 29, ("A", "2024-03-01"): 31}
    assert "sales end on 2024-04-20" in by_kind(chain.notes)["unfinished_period"]


def test_a_late_stores_part_of_a_week_is_left_out(tmp_path):
    rows = pd.concat(
        [sales(pd.date_range("2024-01-01", end), s) for s, end in (("A", "2024-03-31"), ("B", "2024-03-27"))]
    )
    chain, found = read(tmp_path, rows, frequency="week")
    assert (chain.as_of, set(found.values())) == (date(2024, 3, 31), {7})
    assert ("B", "2024-03-31") not in found


def test_a_week_is_whole_without_the_day_on_which_the_chain_is_shut(tmp_path):
    days = pd.date_range("2024-01-01", "2024-03-30")
    chain, found = read(tmp_path, sales(days[days.day_of_week != 6]), frequency="week")
    assert (chain.as_of, set(found.values())) == (date(2024, 3, 31), {6})


@pytest.mark.parametrize(
    ("step", "running", "last"), [("MS", "2025-06-01", "2025-05-01"), ("W-MON", "2025-06-09", "2025-06-02")]
)
def test_the_sources_own_running_period_is_left_out(tmp_path, monkeypatch, step, running, last):
    monkeypatch.setattr("forecasting.sources.opening.today_at", lambda source: date(2025, 6, 11))
    rows = sales(pd.date_range(end=running, periods=30, freq=step))
    chain, _ = read(tmp_path, rows)
    assert str(chain.as_of) == last
    assert by_kind(chain.notes).keys() - {"frequency"} == {"unfinished_period"}
    assert str(read(tmp_path, rows, date(2025, 6, 10))[0].as_of) == last
    assert str(read(tmp_path, rows, date.fromisoformat(running))[0].as_of) == running
    assert "stale_source" in by_kind(read(tmp_path, rows[:-2])[0].notes)


@pytest.mark.slow
@settings(max_examples=15)
@given(
    start=st.dates(date(2019, 1, 1), date(2021, 12, 31)),
    days=st.integers(70, 200),
    source=st.fixed_dictionaries(
        {
            "frequency": st.sampled_from(["week", "month"]),
            "week_ends": st.sampled_from(["sunday", "wednesday", "saturday"]),
            "dated_by": st.sampled_from(["first", "last"]),
        }
    ),
)
def test_every_summed_period_is_whole_and_a_frame_gives_the_same(tmp_path_factory, start, days, source):
    rows = sales(pd.date_range(start, periods=days))
    chain, found = read(tmp_path_factory.mktemp("sums"), rows, **source)
    for (_, day), sold in found.items():
        assert sold == (7 if source["frequency"] == "week" else pd.Timestamp(day).days_in_month)
    from_frame = chain_from_frames(rows, None, settings_from({"source": source}))
    assert (from_frame.as_of, totals(from_frame)) == (chain.as_of, found)
