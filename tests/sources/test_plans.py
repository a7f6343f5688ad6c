"""Events and drivers that would otherwise do nothing, or the wrong thing, in silence."""

import pandas as pd
import pytest

from forecasting.errors import InputError
from forecasting.settings.loading import settings_from
from forecasting.sources.frames.reading import chain_from_frames
from forecasting.sources.opening import open_chain
from tests.support.sources import by_kind

SALES = pd.DataFrame({"date": pd.date_range("2025-03-01", "2025-03-20"), "store": "7", "product_group": "g"}).assign(
    quantity=5
)
COMING = {"start": "2025-03-25"}


@pytest.fixture(params=["frames", "files"])
def chain_with(request, tmp_path):
    def build(drivers=None, sales=SALES, **settings):
        if request.param == "frames":
            return chain_from_frames(sales, drivers, settings_from(settings))
        sales.to_csv(tmp_path / "sales.csv", index=False)
        if drivers is not None:
            drivers.to_csv(tmp_path / "drivers.csv", index=False)
            settings["drivers"] = [{"url": str(tmp_path / "drivers.csv")}]
        with open_chain(settings_from({"source": {"url": str(tmp_path / "sales.csv")}, **settings})) as chain:
            return chain

    return build


def test_an_event_named_closed_closes_the_store_in_the_config_too(chain_with):
    chain = chain_with(calendar={"events": [{"name": "Closed", **COMING}]})
    assert not chain.events and [str(period.start) for period in chain.closed] == [COMING["start"]]


def test_a_coming_event_without_a_past_is_reported(chain_with):
    events = [{"name": name, **COMING} for name in ("Fair", "Match", "Race")]
    events += [{"name": "Match", "start": "2025-03-05"}, {"name": "Race", "start": "2024-03-05"}]
    assert ": 'Fair', 'Race'." in by_kind(chain_with(calendar={"events": events}).notes)["unlearnt_event"]


def test_a_driver_without_a_past_is_reported(chain_with):
    drivers = pd.DataFrame({"date": ["2025-03-20", "2025-03-21"], "price": [2, 3], "offer": [None, 1]})
    [note] = [note for note in chain_with(drivers).notes if note.kind == "unlearnt_driver"]
    assert "offer has no value from 2025-03-01 to 2025-03-20" in note.message


@pytest.mark.parametrize("column", ["Store", "store_id", "category"])
def test_a_misnamed_key_does_not_become_a_driver(column):
    drivers = pd.DataFrame({"date": SALES["date"], column: 7, "offer": 1})
    with pytest.raises(InputError, match=f"'{column}' of drivers looks like the"):
        chain_from_frames(SALES, drivers, settings_from({}))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"calendar": {"events": [{"name": "", **COMING}]}}, r"events\[1\].name: it is empty"),
        ({"interventions": [{"name": " ", **COMING}]}, r"interventions\[1\].name: it is empty"),
        ({"calendar": {"closed": [{"stores": [], **COMING}]}}, "stores: an empty list"),
        ({"overrides": [{"groups": [], "model": "core"}]}, "groups: an empty list"),
    ],
)
def test_an_empty_name_or_list_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        settings_from(settings)


@pytest.mark.parametrize(
    ("rule", "lost", "gap"),
    [("D", 7, "2020-01-11 to 2020-01-17"), ("D", 6, None), ("MS", 1, "2020-11-01 to 2020-11-30")],
)
def test_a_stretch_without_rows_is_reported_unless_listed_as_closed(chain_with, rule, lost, gap):
    dates = pd.date_range("2020-01-01", periods=40, freq=rule)
    sales = pd.DataFrame(
        {"date": dates.delete(range(10, 10 + lost)), "store": "7", "product_group": "g", "quantity": 5}
    )
    message = by_kind(chain_with(sales=sales).notes).get("gap_in_sales")
    assert gap in message if gap else message is None
    listed = chain_with(sales=sales, calendar={"closed": [{"start": dates[10].date()}]})
    assert "gap_in_sales" not in by_kind(listed.notes)


def test_an_offer_holds_from_its_start_to_its_end(tmp_path):
    SALES.to_csv(tmp_path / "sales.csv", index=False)
    offers = tmp_path / "offers.csv"
    settings = settings_from({"source": {"url": str(tmp_path / "sales.csv")}, "drivers": [{"url": str(offers)}]})
    offers.write_text("Start,End,Discount\n2025-03-03,2025-03-05,20%\n2025-03-22,,10%\n")
    with open_chain(settings) as chain:
        [rows] = chain.tables.drivers(["7"])
    assert dict(zip(rows["date"].dt.day, rows["Discount"], strict=True)) == {3: 20, 4: 20, 5: 20, 22: 10}
    offers.write_text("Start,End,Discount\n2025-03-05,2025-03-03,20%\n")
    with pytest.raises(InputError, match="ends before it starts"), open_chain(settings):
        pass


def test_a_config_given_as_the_source_is_named_as_such():
    with pytest.raises(InputError, match="--config"), open_chain(settings_from({"source": {"url": "shop.toml"}})):
        pass
