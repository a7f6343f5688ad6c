"""shelfcast export"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from ..terminal import complain, say
from .options import Config, Groups, KeptRun, Out, Stores
from .show import ArticleNames, Suppliers

File = Annotated[Path, Parameter(help="The file to write: .xlsx, .csv or .parquet.")]
TableName = Annotated[str | None, Parameter(help="For CSV or Parquet, this table, not forecasts.", metavar="NAME")]
Order = Annotated[bool, Parameter(help="For CSV or Parquet, the order that is due, for a supplier or an ERP system.")]


def export(
    file: File,
    /,
    *,
    config: Config = None,
    out: Out = None,
    store: Stores = None,
    group: Groups = None,
    article: ArticleNames = None,
    table: TableName = None,
    order: Order = False,
    supplier: Suppliers = None,
    run: KeptRun = None,
) -> None:
    from forecasting import clock
    from forecasting.report.export import check_export, export_results
    from forecasting.report.inputs import refuse_input_as_target
    from forecasting.report.snapshot import open_snapshot
    from forecasting.settings.loading import load_settings

    settings = load_settings(config, {"out": out})
    order = order or bool(supplier)
    check_export(file, table, order)
    with open_snapshot(settings.out, run, store or (), group or (), article or (), supplier or ()) as snapshot:
        refuse_input_as_target(file, settings, snapshot)
        for note in export_results(snapshot, file, clock.today(), table, order, kept_run=run is not None):
            complain(note)
    say(f"Wrote {file}")
