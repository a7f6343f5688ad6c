"""The tables that hold forecasts and say why they are what they are."""

from .declaration import Column, Table, series_table

DATE = Column("date", "DATE", "The day; for weekly or monthly sales, the date of the week or month.")
BOUNDS = (
    Column("forecast", "DOUBLE", "Expected sales, in the unit of the source."),
    Column("lower_80", "DOUBLE", "Sales fall below this 1 time in 10."),
    Column("upper_80", "DOUBLE", "Sales rise above this 1 time in 10."),
    Column("lower_95", "DOUBLE", "Sales fall below this 1 time in 40."),
    Column("upper_95", "DOUBLE", "Sales rise above this 1 time in 40."),
)
SPAN = (
    Column("start_date", "DATE", "The first day covered."),
    Column("end_date", "DATE", "The last day covered."),
)
EVENT = Column("event", "VARCHAR", "The holiday or event on or next to this date, if any.")

FORECASTS = series_table(
    "forecasts",
    "Expected sales of each store and group, day by day.",
    DATE,
    *BOUNDS,
    Column("closed", "BOOLEAN", "The store is expected to be closed."),
)

FORECAST_PARTS = series_table(
    "forecast_parts",
    "Why each forecast is what it is. Level, trend, weekday, calendar and drivers add up to the forecast.",
    DATE,
    Column("level", "DOUBLE", "Sales on an average day at present."),
    Column("trend", "DOUBLE", "What the rise or fall from the present level adds."),
    Column("weekday", "DOUBLE", "What the day of the week adds."),
    Column("calendar", "DOUBLE", "What the time of year, holidays, your events and interventions, and closing add."),
    Column("drivers", "DOUBLE", "What promotions, prices and other drivers add, against their usual values."),
    EVENT,
    Column("event_effect", "DOUBLE", "What holidays and events alone do to this date: 0.25 is 25% more."),
)

FORECAST_MEMBERS = series_table(
    "forecast_members",
    "The methods averaged into each series' forecast.",
    Column("member", "VARCHAR", "The method."),
    Column("weight", "DOUBLE", "Its share of the forecast; a series' weights add up to 1."),
)

SERIES = series_table(
    "series",
    "One row for each store and group: how it was forecast, and how well that worked on the last weeks.",
    Column("as_of", "DATE", "The last date of sales used."),
    Column("frequency", "VARCHAR", "What one row of its sales covers: day, week or month."),
    Column("first_date", "DATE", "Where its history starts."),
    Column("last_sale", "DATE", "The last date on which it sold."),
    Column(
        "status",
        "VARCHAR",
        "regular, new, slow_seller, out_of_stock, off_season, delisted, no_sales, late_data or store_closed.",
    ),
    Column("model", "VARCHAR", "The model that made the forecast."),
    Column("fallback_reason", "VARCHAR", "Why a simpler model stood in for the chosen one; empty if none did."),
    Column("seasonality_class", "VARCHAR", "fully seasonal, partly seasonal, not seasonal or too little history."),
    Column("correlogram_reading", "VARCHAR", "What the correlogram shows, in words."),
    Column("holdout_periods", "INTEGER", "How many of the last days were held out and forecast blind."),
    Column("holdout_sales", "DOUBLE", "Sales on those days."),
    Column("holdout_mae", "DOUBLE", "The mean miss on those days, in the unit of the source."),
    Column("holdout_wape", "DOUBLE", "The misses on those days as a share of sales: 0.2 is 20%."),
    Column("naive_mae", "DOUBLE", "The mean miss of 'same day last week' on the same days."),
    Column("naive_wape", "DOUBLE", "The misses of 'same day last week' as a share of sales."),
)

HISTORY = series_table(
    "history",
    "Past sales of each store and group, and what was made of each day.",
    DATE,
    Column("actual", "DOUBLE", "Sales less returns; empty where the data are missing."),
    Column("smoothed", "DOUBLE", "Smoothed sales. They describe the past and are never forecast."),
    Column("trend", "DOUBLE", "The trend of the segment that the day lies in."),
    Column("expected", "DOUBLE", "What such a day would usually have sold, seen in hindsight."),
    Column(
        "mark",
        "VARCHAR",
        "Empty for an ordinary day; else closed, missing, stock_out, not_on_sale, off_season, delisted, return, "
        "mistyped, unusual, new_store or slow_seller.",
    ),
    EVENT,
    Column("effect", "DOUBLE", "What holidays, events and drivers did to this date: 0.25 is 25% more."),
)

HOLDOUT = series_table(
    "holdout",
    "The last weeks, forecast as if they had not yet happened.",
    DATE,
    Column("actual", "DOUBLE", "What sold."),
    *BOUNDS,
    Column("naive", "DOUBLE", "The forecast of 'same day last week', made at the same time."),
)

COVER = series_table(
    "cover",
    "How much meets demand over the coming days. It is no order: it knows no lead time and no stock. See orders.",
    *SPAN,
    Column("service_level", "DOUBLE", "The chance that the amount is enough: 0.95 is 19 times in 20."),
    BOUNDS[0],
    Column("cover", "DOUBLE", "The amount that meets demand at that service level."),
)

TOTAL_ERRORS = series_table(
    "total_errors",
    "How each series' totals erred at past origins; the bounds in totals are built from these.",
    Column("periods", "INTEGER", "How many periods the total covers."),
    Column("lead", "INTEGER", "How many periods lie between the origin and the total's first."),
    Column("errors", "FLOAT[]", "One error for each past origin, newest first, scaled to today's forecast."),
    private=True,
)

TOTALS = Table(
    "totals",
    "Forecasts summed over weeks and over the whole horizon, for each series, store and group, and the chain.",
    (
        Column("store", "VARCHAR", "The store; empty for all stores."),
        Column("product_group", "VARCHAR", "The product group; empty for all groups."),
        Column("period", "INTEGER", "1 for the first 7 days (or 4 weeks, or 3 months), 2 for the next; 0 for all."),
        *SPAN,
        *BOUNDS,
        Column("incomplete_series", "INTEGER", "Series whose forecast is from an older run and stops before end_date."),
    ),
)

PER_SERIES = (FORECASTS, FORECAST_PARTS, FORECAST_MEMBERS, SERIES, HISTORY, HOLDOUT, COVER, TOTAL_ERRORS)
