"""The tables about runs as a whole."""

from .declaration import RUN_ID, Column, Table

RUNS = Table(
    "runs",
    "One row for each run of the forecast.",
    (
        Column("run_id", "VARCHAR", "The name of the run."),
        Column("as_of", "DATE", "The last date of sales used."),
        Column("started_at", "TIMESTAMP", "When it began, in UTC."),
        Column("finished_at", "TIMESTAMP", "When it ended, in UTC."),
        Column("status", "VARCHAR", "completed or failed."),
        Column("frequency", "VARCHAR", "What one row of sales covers: day, week or month."),
        Column("dated_by", "VARCHAR", "Whether a week or month is dated by its first or its last day."),
        Column("selection", "VARCHAR", "The stores and groups that a rerun was asked for, as JSON; empty for all."),
        Column("series_count", "INTEGER", "How many pairs of store and group it forecast."),
        Column("kept", "VARCHAR", "What the archive still holds of it: everything, groups, forecasts or nothing."),
        Column("error", "VARCHAR", "Why it failed; empty if it did not."),
        Column("version", "VARCHAR", "The release of Shelfcast."),
        Column("settings", "VARCHAR", "The settings as JSON, without secrets."),
    ),
)

NOTES = Table(
    "notes",
    "What looked wrong in the data of a run.",
    (
        Column("kind", "VARCHAR", "The kind of finding, such as stale_source or late_store."),
        Column("store", "VARCHAR", "The store concerned; empty for the whole chain."),
        Column("message", "VARCHAR", "The finding in words."),
        RUN_ID,
    ),
)

MIGRATIONS = Table(
    "migrations",
    "The steps that gave the results their present form. A release refuses a file with steps that it does not know.",
    (
        Column("number", "INTEGER", "The number of the step."),
        Column("version", "VARCHAR", "The release of Shelfcast that took it."),
    ),
)

CHAIN_MODELS = Table(
    "chain_models",
    "What the last few whole runs learnt of the chain.",
    (
        Column("key", "VARCHAR", "A digest of what it depends on, apart from the sales."),
        Column("model", "BLOB", "The model, as data."),
        RUN_ID,
    ),
    private=True,
)
