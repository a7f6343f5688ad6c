import pandas as pd
import pytest

from forecasting.ordering.terms import Defaults, resolve_terms

KEYS = ["store", "product_group", "article"]


def resolved(*rows):
    table = pd.DataFrame(list(rows))
    table = table.reindex(columns=[*KEYS, *table.columns.difference(KEYS)])
    terms, [sound], notes = resolve_terms(table, [("north", "dairy", "milk")], lambda group: Defaults(7, 0.95))
    return terms, sound, " ".join(note.message for note in notes)


LEAST_TO_MOST_SPECIFIC = [
    {},
    {"store": "north"},
    {"product_group": "dairy"},
    {"store": "north", "product_group": "dairy"},
    {"product_group": "dairy", "article": "milk"},
    {"store": "north", "article": "milk"},
]
OF_OTHERS = [{"store": "south", "article": "milk"}, {"article": "cream"}, {"product_group": "fish", "article": "milk"}]


@pytest.mark.parametrize("count", range(1, 7))
@pytest.mark.parametrize("step", [1, -1])
def test_the_most_specific_row_wins_in_any_order(count, step):
    rows = [keys | {"lead_days": rank} for rank, keys in enumerate(LEAST_TO_MOST_SPECIFIC[:count], 1)]
    terms, sound, _ = resolved(*rows[::step], *(keys | {"lead_days": 99} for keys in OF_OTHERS))
    assert (sound, terms.lead[0]) == (True, count)


def test_each_term_is_settled_on_its_own():
    terms, _, _ = resolved(
        {"lead_days": 4, "pack": 6}, {"article": "milk", "pack": 12}, {"store": "north", "minimum": 3}
    )
    assert (terms.lead[0], terms.pack[0], terms.minimum[0]) == (4, 12, 3)


def test_of_two_ways_to_say_a_thing_the_more_specific_wins():
    one = {"review_days": 14, "service_level": 0.9}
    other = {"order_weekdays": "tue", "shortage_cost": 2, "holding_cost": 0.1}
    terms, _, _ = resolved(one, other | {"article": "milk"})
    assert (terms.review[0], terms.weekdays.sum(), terms.by_cost[0]) == (1, 1, True)
    terms, _, _ = resolved(other, one | {"article": "milk"})
    assert (terms.review[0], terms.weekdays.sum(), terms.by_cost[0]) == (14, 0, False)


def test_rows_contradict_only_where_they_rule_and_differ():
    assert resolved({"pack": 6}, {"pack": 6})[1]
    assert resolved({"order_weekdays": "Mon, Thu"}, {"order_weekdays": "thursday monday"})[1]
    assert resolved({"pack": 6}, {"pack": 12}, {"article": "milk", "pack": 4})[1]
    assert not resolved({"article": "milk", "pack": 6}, {"product_group": "dairy", "article": "milk", "pack": 4})[1]


@pytest.mark.parametrize(
    ("text", "days"),
    [("mon, thu", [0, 3]), ("Tues and Sat.", [1, 5]), ("mon - fri", [0, 1, 2, 3, 4]), ("Sat-Mon;We", [0, 2, 5, 6])],
)
def test_weekdays(text, days):
    assert resolved({"order_weekdays": text})[0].weekdays[0].nonzero()[0].tolist() == days


@pytest.mark.parametrize(
    "row",
    [
        {"lead_days": -1},
        {"lead_days": float("inf")},
        {"review_days": 0},
        {"service_level": 1},
        {"service_level": 100},
        {"service_level": 9.5},
        {"holding_cost": 0},
        {"pack": 0},
        {"shelf_life_days": 0},
        {"order_weekdays": "mon, thr"},
        {"order_weekdays": "1, 4"},
    ],
    ids=str,
)
def test_a_value_that_cannot_be_meant_is_named(row):
    _, sound, notes = resolved(row)
    assert not sound
    assert next(iter(row)) in notes
