"""The result tables. Each column is declared here and nowhere else."""

from . import analysis, backtest, forecast, insights, orders, run, toolbox

PER_SERIES = {table.name: table for module in (forecast, analysis, toolbox, orders) for table in module.PER_SERIES}
ARCHIVED = (run.MIGRATIONS, run.RUNS, run.NOTES, *PER_SERIES.values(), *backtest.TABLES)
PUBLIC = {table.name: table for table in (*ARCHIVED, forecast.TOTALS, *insights.DERIVED) if not table.private}
