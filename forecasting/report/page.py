"""Writing the managers' report: a folder of pages for the chain, each store, its articles and each of its groups."""

import shutil
from pathlib import Path

from ..errors import ShelfcastError
from ..settings.report import ReportSettings
from .folder import replacing_folder
from .snapshot import Snapshot, open_snapshot
from .web.addresses import articles_page, series_page, store_page
from .web.details import chain_timeline, series_details, store_timelines
from .web.reuse import carry_over
from .web.site import Site, read_site
from .web.templating import ASSETS


def write_report(out: Path, settings: ReportSettings, run_id: str | None = None, afresh: bool = False) -> Path:
    """The path of the first page. A kept run gets a folder of its own, so that it never passes for today's."""
    with open_snapshot(out, run_id) as snapshot:
        folder = out.absolute() / ("report" if run_id is None else f"report-{run_id}")
        try:
            with replacing_folder(folder, sign="assets/report.css") as draft:
                site = read_site(snapshot, settings.title)
                _fill(draft, snapshot, site, carry_over(site, None if afresh else folder, draft))
        except OSError as error:
            raise ShelfcastError(
                f"Cannot write {folder}: {error.strerror}. Any earlier report is as it was."
            ) from error
    return folder / "index.html"


def _fill(draft: Path, snapshot: Snapshot, site: Site, stores: list[str]) -> None:
    def write(address: str, text: str) -> None:
        (draft / address).write_text(text, encoding="utf-8")

    # Without the modes of an installed package, which may be read-only.
    for asset in (path for path in ASSETS.rglob("*") if path.is_file()):
        copy = draft / "assets" / asset.relative_to(ASSETS)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(asset, copy)
    write("index.html", site.chain_html(chain_timeline(snapshot, list(site.weeks.stores))))
    for store, timeline in zip(stores, store_timelines(snapshot, stores), strict=True):
        write(store_page(store), site.store_html(store, timeline))
        if store in site.with_articles:
            write(articles_page(store), site.articles_html(store, timeline))
    weeks = {(store, week.product_group or ""): week for store in stores for week in site.weeks.series[store]}
    for (key, week), details in zip(weeks.items(), series_details(snapshot, list(weeks)), strict=True):
        write(series_page(*key), site.series_html(week, details))
