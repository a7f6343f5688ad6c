"""The result tables. Each column is declared here and nowhere else."""

from . import analysis, articles, backtest, forecast, insights, orders, run, toolbox

_BY_SERIES = (forecast, analysis, toolbox, articles, orders)
PER_SERIES = {table.name: table for module in _BY_SERIES for table in module.PER_SERIES}
ARCHIVED = (run.MIGRATIONS, run.RUNS, run.NOTES, run.CHAIN_MODELS, *PER_SERIES.values(), *backtest.TABLES)
PUBLIC = {table.name: table for table in (*ARCHIVED, forecast.TOTALS, *insights.DERIVED) if not table.private}
