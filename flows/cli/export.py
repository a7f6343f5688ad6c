"""shelfcast export"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from ..terminal import say
from .options import Config, Groups, KeptRun, Out, Stores

File = Annotated[Path, Parameter(help="The file to write: .xlsx, .csv or .parquet.")]
TableName = Annotated[str | None, Parameter(help="For CSV or Parquet, this table, not forecasts.", metavar="NAME")]


def export(
    file: File,
    /,
    *,
    config: Config = None,
    out: Out = None,
    store: Stores = None,
    group: Groups = None,
    table: TableName = None,
    run: KeptRun = None,
) -> None:
    from forecasting.report.export import check_export, export_results
    from forecasting.report.inputs import refuse_input_as_target
    from forecasting.report.snapshot import open_snapshot
    from forecasting.settings.loading import load_settings

    settings = load_settings(config, {"out": out})
    check_export(file, table)
    with open_snapshot(settings.out, run, store or (), group or ()) as snapshot:
        refuse_input_as_target(file, settings, snapshot)
        export_results(snapshot, file, table)
    say(f"Wrote {file}")
