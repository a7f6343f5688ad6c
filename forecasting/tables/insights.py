"""The answers for managers. They are worked out from the other tables at each publishing, and never archived."""

from .declaration import GROUP, STORE, Column, Table
from .forecast import BOUNDS, DATE, SPAN

_STORE_OR_ALL = Column("store", "VARCHAR", "The store; empty for all stores.")
_GROUP_OR_ALL = Column("product_group", "VARCHAR", "The product group; empty for all groups.")
_ALERT = (
    Column("product_group", "VARCHAR", "The product group; empty if the alert concerns several."),
    Column(
        "kind",
        "VARCHAR",
        "level_change, trend_change, stock_out, unusual_day, holiday_peak, missing_data or unreliable_forecast.",
    ),
    Column("message", "VARCHAR", "The alert in one sentence, with its numbers."),
    Column("at_stake", "DOUBLE", "The sales lost, gained or in doubt, in the unit of the source."),
    Column("start_date", "DATE", "The first date that the alert is about."),
    Column("end_date", "DATE", "The last date that it is about."),
    Column("series_count", "INTEGER", "How many pairs of store and group it stands for."),
)

OUTLOOK = Table(
    "outlook",
    "The next 7 days (or 4 weeks, or 3 months) against the last, and against the same time last year.",
    (
        _STORE_OR_ALL,
        _GROUP_OR_ALL,
        *SPAN,
        *BOUNDS[:3],
        Column("previous_sales", "DOUBLE", "Sales in the last 7 days; empty if any of the data are missing."),
        Column(
            "vs_previous",
            "DOUBLE",
            "The forecast against the last 7 days: 0.1 is 10% more. Days without data are left out on both sides.",
        ),
        Column("last_year_sales", "DOUBLE", "Sales on the same weekdays a year ago; empty if any data are missing."),
        Column(
            "vs_last_year",
            "DOUBLE",
            "The forecast against a year ago, leaving out stores, groups and days that have no data for then.",
        ),
    ),
)

ALERTS = Table(
    "alerts",
    "What most deserves a look across the chain. What many stores or groups share is said once.",
    (
        Column("rank", "INTEGER", "1 for the alert with the most sales at stake."),
        Column("store", "VARCHAR", "The store; empty if the alert concerns several."),
        *_ALERT,
    ),
)

STORE_ALERTS = Table(
    "store_alerts",
    "What most deserves a look in each store, with that store's own numbers.",
    (Column("rank", "INTEGER", "1 for the store's alert with the most sales at stake."), STORE, *_ALERT),
)

TRACK_RECORD = Table(
    "track_record",
    "What was forecast for each recent day, and what then sold. Each day counts once.",
    (
        STORE,
        GROUP,
        DATE,
        Column("basis", "VARCHAR", "earlier runs; or holdout, which stands in until the series has any."),
        Column("as_of", "DATE", "The last date of sales that both forecasts knew."),
        Column("actual", "DOUBLE", "What sold."),
        *BOUNDS,
        Column("naive", "DOUBLE", "The forecast of 'same day last week', as known on as_of."),
        Column("run_id", "VARCHAR", "The run that made the forecast: the last one before the day."),
    ),
)

TRACK_SUMMARY = Table(
    "track_summary",
    "The track record in a few numbers, for each series, store and group, and the chain.",
    (
        _STORE_OR_ALL,
        _GROUP_OR_ALL,
        Column("basis", "VARCHAR", "earlier runs, holdout, or both if the series differ."),
        *SPAN,
        Column("periods", "INTEGER", "How many days (or weeks, or months) were compared."),
        Column("actual", "DOUBLE", "What sold on them."),
        Column("forecast", "DOUBLE", "What was forecast for them."),
        Column("wape", "DOUBLE", "The misses of each store, group and day as a share of sales: 0.2 is 20%."),
        Column("naive_wape", "DOUBLE", "The same for 'same day last week'."),
        Column("within_80", "DOUBLE", "The share of days with sales between lower_80 and upper_80."),
    ),
)

DERIVED = (OUTLOOK, ALERTS, STORE_ALERTS, TRACK_RECORD, TRACK_SUMMARY)
