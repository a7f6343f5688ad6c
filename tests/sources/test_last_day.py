"""Where the usable sales end."""

from datetime import date, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from forecasting import clock
from forecasting.errors import InputError
from forecasting.pipeline.plan import plan_run
from forecasting.pipeline.process import process_batch
from forecasting.settings import Settings
from forecasting.settings.source import SourceSettings
from forecasting.sources.checks.last_day import today_at
from tests.support.sources import by_kind, opened, steady_rows, write_csv

TODAY = date(2025, 6, 11)  # a Wednesday
YESTERDAY = TODAY - timedelta(1)


@pytest.fixture
def read(tmp_path, monkeypatch):
    """The as-of date, the notes, and each store's last date and lowest forecast."""
    monkeypatch.setattr("forecasting.sources.opening.today_at", lambda source: TODAY)

    def reader(rows, as_of=None, **source):
        with opened(write_csv(tmp_path / "sales.csv", rows), as_of, **source) as chain:
            batches = list(plan_run(chain, Settings(horizon=5), forecasts_only=True).batches())
            last = chain.tables.series(chain.as_of).groupby("store")["last_date"].max().dt.date.to_dict()
        lowest = min(min(process_batch(batch, "r")["forecasts"]["forecast"].to_pylist()) for batch in batches)
        return chain.as_of, by_kind([*chain.notes, *(n for batch in batches for n in batch.notes)]), last, lowest

    return reader


def test_a_fresh_source_has_nothing_to_report(read):
    assert read(steady_rows(YESTERDAY))[:2] == (YESTERDAY, {})


def test_today_is_left_out_unless_asked_for(read):
    rows = [*steady_rows(YESTERDAY), (TODAY, "A", "bread", 7)]
    as_of, notes, _, lowest = read(rows)
    assert (as_of, list(notes)) == (YESTERDAY, ["unfinished_day"])
    assert lowest > 95
    assert read(steady_rows(TODAY), TODAY)[:2] == (TODAY, {})


def test_today_is_that_of_the_westernmost_store():
    source = SourceSettings(timezone="Pacific/Kiritimati", store_timezones={"B": "Pacific/Pago_Pago"})
    before = clock.now().astimezone(ZoneInfo("Pacific/Pago_Pago")).date()
    assert before <= today_at(source) <= clock.now().astimezone(ZoneInfo("Pacific/Pago_Pago")).date()


def test_a_late_store_is_reported_and_neither_falls_nor_closes(read):
    rows = [row for row in steady_rows(YESTERDAY) if row[1] == "A" or row[0] < TODAY - timedelta(4)]
    as_of, notes, _, lowest = read(rows)
    assert (as_of, list(notes)) == (YESTERDAY, ["late_store"])
    assert "Store B" in notes["late_store"]
    assert lowest > 95


@pytest.mark.parametrize("as_of", [None, YESTERDAY])
def test_an_upload_that_broke_off_is_left_out(read, as_of):
    rows = [(d, s, g, q * 0.4 if (d, s) == (YESTERDAY, "B") else q) for d, s, g, q in steady_rows(YESTERDAY)]
    found, notes, last, lowest = read(rows, as_of)
    assert (found, last) == (YESTERDAY, {"A": YESTERDAY, "B": YESTERDAY - timedelta(1)})
    assert "store B, 2025-06-10, holds 39%" in notes["unfinished_day"]
    assert lowest > 95


def test_an_export_made_at_noon_ends_the_day_before(read):
    rows = [(d, s, g, q / 2 if d == YESTERDAY else q) for d, s, g, q in steady_rows(YESTERDAY)]
    assert read(rows)[0] == YESTERDAY - timedelta(1)
    assert read(rows, YESTERDAY)[:2] == (YESTERDAY, {})


def test_ordinary_noise_is_not_taken_for_an_unfinished_day(tmp_path):
    rng = np.random.default_rng(0)
    rows = [
        (YESTERDAY - timedelta(back), store, "g", rng.poisson(mean * rng.lognormal(0, 0.2)))
        for store, mean in enumerate([30, 300, 3000] * 100)
        for back in range(60)
    ]
    with opened(write_csv(tmp_path / "sales.csv", rows)) as chain:
        assert "unfinished_day" not in by_kind(chain.notes)


def test_a_stale_source_is_reported_and_not_padded_with_zeros(read):
    last = TODAY - timedelta(9)
    for asked in (None, YESTERDAY):
        as_of, notes, _, lowest = read(steady_rows(last), asked)
        assert (as_of, list(notes)) == (last, ["stale_source"])
        assert lowest > 95
    assert read(steady_rows(last), last)[1] == read(steady_rows(last), stale_after_days=9)[1] == {}
    assert "9 days ago" in read(steady_rows(last), stale_after_days=8)[1]["stale_source"]


def test_as_of_may_be_a_day_on_which_the_chain_is_always_shut(read):
    sunday = date(2025, 6, 8)
    assert read([row for row in steady_rows(sunday) if row[0].weekday() != 6], sunday)[:2] == (sunday, {})


@pytest.mark.parametrize("stray", [TODAY + timedelta(1), date(2052, 6, 10), date(2199, 1, 1), date(1925, 6, 10)])
def test_a_stray_date_does_not_move_the_history(read, stray):
    as_of, notes, _, lowest = read([*steady_rows(YESTERDAY), (stray, "A", "bread", 100)])
    assert (as_of, list(notes)) == (YESTERDAY, ["stray_date"])
    assert str(stray) in notes["stray_date"]
    assert lowest > 95


@pytest.mark.parametrize("later", [1, 3, 200])
def test_a_stray_date_after_old_sales_does_not_either(read, later):
    last = date(2024, 6, 10)
    rows = steady_rows(last, groups="abcdef")
    assert read([*rows, (last + timedelta(later), "A", "a", 100)])[0] == last


def test_as_of_hides_later_sales(read):
    earlier = date(2025, 5, 20)
    assert read(steady_rows(YESTERDAY), earlier)[:3] == (earlier, {}, {"A": earlier, "B": earlier})


def test_nothing_to_forecast_from(read):
    with pytest.raises(InputError, match="no sales up to 2020-01-01"):
        read(steady_rows(YESTERDAY), date(2020, 1, 1))
    with pytest.raises(InputError, match="after today"):
        read(steady_rows(date(2026, 1, 1)))
    with pytest.raises(InputError, match="--as-of 2025-06-11"):
        read(steady_rows(TODAY, days=1))
