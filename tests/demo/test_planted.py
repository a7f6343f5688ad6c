"""The demo's steps and turns are found on whatever day its chain ends, and its seasons are not taken for changes."""

from datetime import date

import pytest

import forecasting
from forecasting.demo.generated import generate_chain

NAMES = {"sold_on": "date", "day": "date", "shop": "store", "category": "product_group", "units": "quantity"}
GROUPS = ["Bakery", "Dairy", "Fruit and veg", "Household", "Ice cream"]


@pytest.mark.slow
@pytest.mark.parametrize("last_day", ["2026-12-23", "2026-12-31", "2027-01-15", "2027-04-18", "2028-02-28"])
def test_what_was_planted_is_found_and_little_else(last_day):
    chain = generate_chain(date.fromisoformat(last_day))
    sales, offers, planted = (
        table.rename(columns=NAMES).query("product_group in @GROUPS", local_dict={"GROUPS": GROUPS})
        for table in (chain["sales"].merge(chain["articles"]), chain["promotions"], chain["planted"])
    )
    sales = sales.groupby(["date", "store", "product_group"], as_index=False).quantity.sum()
    points = forecasting.forecast(sales, None, "GB", "ENG", offers, settings={"holdout": 0}).change_points
    for _, change in planted.query("kind != 'stock-out'").iterrows():
        own = points[(points.store == change.store) & (points.product_group == change.product_group)]
        nearest = own.loc[(own.date - change.date).abs().idxmin()]
        kind, slack = ("level", 3) if change.kind == "step" else ("trend", 45)
        assert (nearest.kind, abs((nearest.date - change.date).days) <= slack) == (kind, True), change
        if kind == "level":
            assert nearest.relative_size == pytest.approx(change["size"] - 1, abs=0.12)
    assert len(points) <= 5 + 3
