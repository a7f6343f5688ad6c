"""A store's articles: how each stands, and how far its forecast can be trusted."""

from ...formats import amount, counted, dated, percent
from ...warehouse.queries import query
from ...warehouse.timeframe import Timeframe
from ..snapshot import CHOSEN_ARTICLES, Row, Snapshot

_STATUS = {
    "new": "Sales began only on {first_sale}, so the forecast is rough and leans on the rest of its group.",
    "slow": "It sells seldom, so trust the total more than a single {unit}'s figure.",
    "out_of_stock": "It seems to be out of stock. The last sale was on {last_sale}.",
    "off_season": "It is out of season. The last sale was on {last_sale}.",
    "delisted": "It is taken to be delisted. The last sale was on {last_sale}.",
}


def read_articles(snapshot: Snapshot, store: str, lists: str) -> list[Row]:
    """`lists` is SQL that selects from the lists recent_sales, dates, closed, forecast, lower_80 and upper_80."""
    return snapshot.rows(query("report/articles").format(chosen=CHOSEN_ARTICLES, lists=lists), store=store)


def status_word(article: Row) -> str:
    return article["status"].replace("_", " ")


def first_stretch(timeframe: Timeframe) -> str:
    """What the column week_forecast covers, to follow 'next'."""
    return timeframe.length if timeframe.unit == "day" else timeframe.unit


def article_in_words(article: Row, timeframe: Timeframe) -> str:
    unit, sentences = timeframe.unit, []
    if status := _STATUS.get(article["status"]):
        dates = {name: dated(article[name]) for name in ("first_sale", "last_sale")}
        sentences.append(status.format(unit=unit, **dates))
    if article["holdout_periods"] and article["holdout_mae"] is not None:
        share = f" ({percent(article['holdout_wape'])} of its sales)" if article["holdout_wape"] is not None else ""
        sentences.append(
            f"Tried blind on {counted(article['holdout_periods'], f'recent {unit}')}, the forecast was off by "
            f"{amount(article['holdout_mae'])} a {unit}{share}, and a simple guess by {amount(article['naive_mae'])}."
        )
    else:
        sentences.append("Its forecast could not be tried on past sales yet.")
    return " ".join(sentences)
