"""shelfcast export"""

from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from forecasting.errors import InputError

from ..terminal import complain, say
from .options import Config, Groups, KeptRun, Out, Stores
from .show import ArticleNames, Suppliers

Order = Annotated[bool, Parameter(help="For CSV or Parquet, the order that is due, for a supplier or an ERP system.")]
Target = Annotated[
    str | None,
    Parameter(help="A file (.xlsx, .csv or .parquet), or the URL of a database; by default export.url."),
]
TableNames = Annotated[
    list[str] | None,
    Parameter(help="The table to write; for a database it may be repeated.", metavar="NAME", json_list=False),
]


def export(
    target: Target = None,
    /,
    *,
    config: Config = None,
    out: Out = None,
    store: Stores = None,
    group: Groups = None,
    article: ArticleNames = None,
    table: TableNames = None,
    order: Order = False,
    supplier: Suppliers = None,
    run: KeptRun = None,
) -> None:
    from forecasting import clock
    from forecasting.report.export import check_export, export_results
    from forecasting.report.inputs import refuse_input_as_target
    from forecasting.report.snapshot import open_snapshot
    from forecasting.settings.loading import load_settings
    from forecasting.warehouse.exporting import export_tables, in_words
    from forecasting.warehouse.exporting.opening import names_database

    order = order or bool(supplier)
    if target is None or names_database(target):
        settings = load_settings(config, {"out": out, "export.url": target, "export.tables": table})
        if settings.export.url is None:
            raise InputError("Name a file or the URL of a database to export to, or set export.url in a --config file.")
        if order or article:
            raise InputError("--order, --supplier and --article are for files. A database takes --table orders.")
        with open_snapshot(settings.out, run, store or (), group or ()) as snapshot:
            counts = export_tables(snapshot.connection, settings.export, snapshot.stores, snapshot.groups)
        return say(f"Wrote {in_words(counts, settings.export)}")

    settings, file = load_settings(config, {"out": out}), Path(target)
    name = table[0] if table else None
    if len(table or ()) > 1:
        raise InputError("A file holds one table. Give --table once, or export to a database.")
    check_export(file, name, order)
    with open_snapshot(settings.out, run, store or (), group or (), article or (), supplier or ()) as snapshot:
        refuse_input_as_target(file, settings, snapshot)
        for note in export_results(snapshot, file, clock.today(), name, order, kept_run=run is not None):
            complain(note)
    return say(f"Wrote {file}")
