"""The path that all rows take: sums, chunks, blanks, and articles that change their group."""

from datetime import timedelta
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import forecasting
from forecasting.errors import InputError
from forecasting.settings.loading import settings_from
from forecasting.sources.frames.reading import chain_from_frames
from tests.support.sources import DAY, Database, by_kind, opened

UNKNOWN = -1
COLUMNS = ["date", "store", "product_group", "article", "quantity"]
BY_ARTICLE = settings_from({"articles": True, "source": {"frequency": "day"}})
ROWS = st.lists(
    st.tuples(
        st.integers(0, 3).map(lambda back: DAY - timedelta(back)),
        st.sampled_from(["A", "B", "Ä", None, " "]),
        st.just("g"),
        st.sampled_from(["x", "y"]),
        st.integers(-3000, 3000).map(lambda thousandths: thousandths / 1000),
    ),
    min_size=1,
    max_size=40,
)


def exact_sums(rows):
    sums = {}
    for day, store, _, article, quantity in rows:
        key = day, store if (store or "").strip() else "(no store)", article
        sums[key] = sums.get(key, 0) + Fraction(str(quantity))
    return {key: float(total) for key, total in sums.items()}


def article_sums(chain):
    rows = chain.tables.article_sales(["A", "B", "Ä", "(no store)"], DAY)
    return {(row.date.date(), row.store, row.article): row.quantity for row in rows.itertuples()}


@settings(max_examples=25)
@given(rows=ROWS, chunk=st.integers(1, 50))
def test_sums_are_exact_in_any_order_and_chunks(rows, chunk):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("forecasting.sources.frames.fetching.CHUNK_ROWS", chunk)
        assert article_sums(chain_from_frames(pd.DataFrame(rows, columns=COLUMNS), None, BY_ARTICLE)) == exact_sums(
            rows
        )


@pytest.mark.slow
@settings(max_examples=8, phases=[Phase.generate])
@given(rows=ROWS, chunk=st.integers(1, 9))
def test_no_store_is_split_between_the_chunks_of_a_database(tmp_path_factory, rows, chunk):
    database = Database("sqlite", f"sqlite:///{tmp_path_factory.mktemp('chunks')}/shop.db")
    database.table("sales", ", ".join(COLUMNS), rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("forecasting.sources.workspace.streaming.CHUNK_ROWS", chunk)
        with opened(database.url, DAY, {"articles": True}, frequency="day") as chain:
            assert article_sums(chain) == exact_sums(rows)


def daily_sales(**groups):
    frames = (
        pd.DataFrame(
            {"date": pd.date_range(DAY, periods=len(sold)), "store": "A", "product_group": name, "quantity": sold}
        )
        for name, sold in groups.items()
    )
    return pd.concat(frames)


def sold(chain, group):
    rows = chain.tables.sales(["A"], chain.as_of)
    return rows[rows["product_group"] == group]["quantity"].fillna(UNKNOWN).tolist()


@pytest.mark.parametrize("source", ["frame", "file"])
def test_a_blank_is_unknown_only_where_zeros_are_written(tmp_path, source):
    sales = daily_sales(zeros=[None, 0, None, 3, None], sparse=[1, None, 2, 2, None])
    sales.to_csv(tmp_path / "sales.csv", index=False)
    with opened(tmp_path / "sales.csv") as from_file:
        chain = from_file if source == "file" else chain_from_frames(sales, None, settings_from({}))
        assert (sold(chain, "zeros"), sold(chain, "sparse")) == ([0, UNKNOWN, 3], [1, 2, 2])
    assert chain.as_of == DAY + timedelta(3)
    notes = by_kind(chain.notes)
    assert "Read as unknown" in notes["unknown_quantity"] and "without sales" in notes["empty_quantity"]


def test_a_week_with_an_unknown_day_is_unknown():
    sales = daily_sales(g=[0, *[1] * 7, None, *[1] * 12])
    chain = chain_from_frames(sales, None, settings_from({"source": {"frequency": "week"}}))
    assert sold(chain, "g") == [6, UNKNOWN, 7]


@pytest.mark.slow
def test_unknown_days_do_not_lower_the_forecast():
    quantities = np.random.default_rng(0).poisson(3, 200).astype(float)
    quantities[-40:-1:2] = np.nan
    with pytest.warns(UserWarning, match="Read as unknown"):
        result = forecasting.forecast(daily_sales(g=quantities, other=np.full(200, 50)), horizon=7)
    assert result.forecasts.query("product_group == 'g'")["forecast"].mean() == pytest.approx(3, abs=0.5)


def test_a_moved_article_takes_its_past_along_and_a_shared_code_does_not():
    days = [DAY - timedelta(back) for back in (2, 1, 0)]
    rows = [(day, "A", group, "moved", 1) for day, group in zip(days, ["old", "old", "new"], strict=True)]
    rows += [(day, "A", group, "misc", 2) for day in days for group in ("new", "old")]
    tables = chain_from_frames(pd.DataFrame(rows, columns=COLUMNS), None, BY_ARTICLE).tables

    def listed(until):
        return tables.articles(until)[["product_group", "article", "days_sold"]].to_numpy().tolist()

    assert listed(DAY) == [["new", "misc", 3], ["new", "moved", 3], ["old", "misc", 3]]
    assert ["old", "moved", 2] in listed(days[1])
    assert tables.sales(["A"], DAY).groupby("product_group")["quantity"].sum().to_dict() == {"new": 7, "old": 8}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda sales: {"sales": sales.assign(in_stock=12)}, "from 0 to 1"),
        (lambda sales: {"sales": sales.assign(in_stock="soon")}, "'soon'"),
        (lambda sales: {"sales": sales.drop(columns="article")}, "no column 'article'"),
        (lambda sales: {"prices": sales.rename(columns={"store": "store_id"}).assign(price=1)}, "looks like the store"),
    ],
)
def test_bad_articles_are_named(change, words):
    sales = pd.DataFrame([(DAY, "A", "g", "x", 1)], columns=COLUMNS)
    with pytest.raises(InputError, match=words):
        chain_from_frames(drivers=None, settings=BY_ARTICLE, **{"sales": sales} | change(sales))
