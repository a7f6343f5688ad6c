"""The tables of single articles. They have rows only where articles are switched on."""

from .declaration import Column, series_table
from .forecast import BOUNDS, DATE

ARTICLE = Column("article", "VARCHAR", "The article's code, as the source writes it.")

ARTICLE_FORECASTS = series_table(
    "article_forecasts",
    "Expected sales of each store and article, day by day. A group's articles add up to its row in forecasts.",
    ARTICLE,
    DATE,
    *BOUNDS,
)

ARTICLES = series_table(
    "articles",
    "One row for each store and article: how it stands, and how well its forecast worked on the last weeks.",
    ARTICLE,
    Column("name", "VARCHAR", "What the source calls the article, if it says."),
    Column("unit", "VARCHAR", "What its amounts count, such as kg, if the source says."),
    Column("status", "VARCHAR", "new, regular, slow, out_of_stock, off_season or delisted."),
    Column("first_sale", "DATE", "The first date on which it sold in this store."),
    Column("last_sale", "DATE", "The last date on which it sold in this store."),
    Column("price", "DOUBLE", "Its price on the first day forecast, if prices are given."),
    Column(
        "recent_sales",
        "FLOAT[]",
        "Its sales in the last 56 days (or 26 weeks, or 12 months), oldest first; empty for a day that was closed, "
        "missing, out of stock or before its first sale.",
    ),
    Column("week_forecast", "DOUBLE", "Expected sales in the first 7 days forecast (or the first week or month)."),
    Column("week_lower_80", "DOUBLE", "Their sum falls below this 1 time in 10."),
    Column("week_upper_80", "DOUBLE", "Their sum rises above this 1 time in 10."),
    Column("holdout_periods", "INTEGER", "How many of the last days were forecast blind and had it on the shelf."),
    Column("holdout_sales", "DOUBLE", "Sales on those days."),
    Column("holdout_mae", "DOUBLE", "The mean miss on those days, in the unit of the source."),
    Column("holdout_wape", "DOUBLE", "The misses on those days as a share of sales: 0.2 is 20%."),
    Column("naive_mae", "DOUBLE", "The mean miss of 'same day last week' on the same days."),
    Column("naive_wape", "DOUBLE", "The misses of 'same day last week' as a share of sales."),
)

PER_SERIES = (ARTICLE_FORECASTS, ARTICLES)
