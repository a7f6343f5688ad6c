"""shelfcast export"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from forecasting.errors import InputError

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
    from forecasting.report.picture import open_picture
    from forecasting.settings.loading import load_settings

    settings = load_settings(config, {"out": out})
    check_export(file, table)
    if any(
        url and Path(url).resolve() == file.resolve()
        for url in (one.url for one in (settings.source, *settings.drivers))
    ):
        raise InputError(f"{file} is read as a source, and would be lost. Choose another name.")
    with open_picture(settings.out, run, store or (), group or ()) as picture:
        export_results(picture, file, table)
    say(f"Wrote {file}")
