"""The result tables. Each column is declared here and nowhere else."""

from . import analysis, forecast, toolbox

PER_SERIES = {table.name: table for module in (forecast, analysis, toolbox) for table in module.PER_SERIES}
