"""The tables that `shelfcast backtest` fills."""

from .declaration import GROUP, STORE, Column, Table
from .forecast import BOUNDS, DATE
from .orders import BACKTEST_ORDERS

_KEYS = (
    Column("backtest_id", "INTEGER", "The number of the backtest; the greatest is the newest."),
    Column("variant", "VARCHAR", "The model, and the settings that differ from the config."),
)

BACKTESTS = Table(
    "backtests",
    "One row for each variant that a backtest tried on past sales.",
    (
        *_KEYS,
        Column("finished_at", "TIMESTAMP", "When the backtest ended, in UTC."),
        Column("as_of", "DATE", "The last date of sales that forecasts were checked against."),
        Column("frequency", "VARCHAR", "What one row of sales covers: day, week or month."),
        Column("horizon", "INTEGER", "How many periods were forecast from each origin."),
        Column("unplanned", "VARCHAR", "The drivers whose values after each origin were withheld."),
        Column("version", "VARCHAR", "The release of Shelfcast."),
        Column("settings", "VARCHAR", "The variant's settings as JSON, without secrets."),
    ),
)

BACKTEST_FORECASTS = Table(
    "backtest_forecasts",
    "Each forecast that a backtest made from a past date, beside what then sold.",
    (
        *_KEYS,
        Column("origin", "DATE", "The last date of sales that the forecast knew."),
        STORE,
        GROUP,
        DATE,
        Column("ahead", "INTEGER", "How many periods after the origin the date lies."),
        Column("actual", "DOUBLE", "What sold; empty where the store's sales have not yet arrived."),
        *BOUNDS,
        Column("naive", "DOUBLE", "The forecast of 'same day last week', or of the same week or month last year."),
        Column("model", "VARCHAR", "The model that made the forecast."),
        Column("fallback_reason", "VARCHAR", "Why a simpler model stood in for the chosen one; empty if none did."),
    ),
)

BACKTEST_SCORES = Table(
    "backtest_scores",
    "How far a backtest's forecasts missed: in all, and by store, group, horizon and origin.",
    (
        *_KEYS,
        Column("breakdown", "VARCHAR", "all, store, group, horizon or origin."),
        Column("item", "VARCHAR", "Which store, group, periods ahead or origin; empty for all."),
        Column("cases", "INTEGER", "How many forecasts were checked."),
        Column("sales", "DOUBLE", "What sold on their dates."),
        Column("mae", "DOUBLE", "The mean miss, in the unit of the source."),
        Column("wape", "DOUBLE", "The misses as a share of sales: 0.2 is 20%."),
        Column("bias", "DOUBLE", "Forecasts less sales, as a share of sales: above 0, too much was forecast."),
        Column("naive_mae", "DOUBLE", "The mean miss of the naive forecast."),
        Column("naive_wape", "DOUBLE", "The misses of the naive forecast as a share of sales."),
        Column("naive_bias", "DOUBLE", "The bias of the naive forecast."),
        Column("held_80", "DOUBLE", "The share of sales figures that lay within the 80% bounds."),
        Column("held_95", "DOUBLE", "The share of sales figures that lay within the 95% bounds."),
        Column("cover_held", "DOUBLE", "How often the amount in cover met demand; empty by horizon."),
        Column("fallbacks", "DOUBLE", "The share of the forecasts that a simpler model made."),
    ),
)

BACKTEST_CALIBRATION = Table(
    "backtest_calibration",
    "How often cover and the bounds of totals held in a backtest, beside how often they should.",
    (
        *_KEYS,
        Column("subject", "VARCHAR", "cover, period totals or horizon totals."),
        Column("level", "VARCHAR", "What was summed: series, store, group or chain."),
        Column("promised", "DOUBLE", "The service level, or the 0.8 or 0.95 of the bounds."),
        Column("held", "DOUBLE", "The share of the cases in which it held."),
        Column("cases", "INTEGER", "How many amounts were checked. A share of few cases is mostly chance."),
        Column("margin", "DOUBLE", "How far cover or the upper bound lay above the forecast: 0.2 is 20%."),
    ),
)

_SCORES = ("cases", "sales", "mae", "wape", "bias", "naive_mae", "naive_wape")

BACKTEST_ARTICLES = Table(
    "backtest_articles",
    "How far a backtest's forecasts of single articles missed: for each, and in all, by store and by group.",
    (
        *_KEYS,
        Column("store", "VARCHAR", "The store; empty for all stores."),
        Column("product_group", "VARCHAR", "The product group; empty for all groups."),
        Column("article", "VARCHAR", "The article; empty for all the articles of the store, the group or the chain."),
        *(column for column in BACKTEST_SCORES.columns if column.name in _SCORES),
        Column("above_80", "DOUBLE", "The share of sales above upper_80. It should be 0.1, or less for counts."),
        Column("above_95", "DOUBLE", "The share above upper_95. It should be 0.025, or less for counts."),
    ),
)

TABLES = (BACKTESTS, BACKTEST_FORECASTS, BACKTEST_SCORES, BACKTEST_CALIBRATION, BACKTEST_ARTICLES, BACKTEST_ORDERS)
