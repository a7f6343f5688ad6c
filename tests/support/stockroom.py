"""Shops that sell the same every day, so that the right order can be worked out by hand."""

import warnings

import pandas as pd

import forecasting

MONDAY = pd.Timestamp("2025-09-15")  # the morning after the last sales, far from any holiday
TERMS = {"lead_days": 2, "review_days": 3, "service_level": 0.95}
QUICK = {"holdout": 0}


def on(day):
    return MONDAY + pd.Timedelta(days=day)


def steady_sales(articles, store="shop", group="dairy", last=-1, days=120, daily=10.0, shut=()):
    dates = pd.date_range(end=on(last), periods=days)
    index = pd.MultiIndex.from_product([dates[~dates.day_of_week.isin(shut)], articles], names=["date", "article"])
    return index.to_frame(index=False).assign(store=store, product_group=group, quantity=daily)


def stock_of(on_hand, store="shop"):
    return pd.DataFrame({"store": store, "article": list(on_hand), "on_hand": list(on_hand.values())})


def ordered(sales, stock, terms=(TERMS,), deliveries=None, articles=True, settings=None):
    """The result; its notes are in the table, and not raised as warnings."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return forecasting.forecast(
            sales,
            articles=articles,
            stock=stock,
            deliveries=deliveries,
            terms=None if terms is None else pd.DataFrame(list(terms)),
            settings=QUICK | (settings or {}),
        )


def notes_of(result, kind):
    return " ".join(result.notes.message[result.notes.kind == kind])
