"""What `shelfcast analyze` says of one series, for the terminal and as a page."""

from pathlib import Path

from ...analysis.checks import attempt
from ...backtest.one_series import AnalyzedSeries
from ..folder import replacing_file
from ..web.addresses import series_page
from ..web.templating import render
from . import course, fits, seasons
from .sheet import Findings, Sheet

_STEPS = {
    "The series": course.overview,
    "Is there a trend?": course.trend,
    "Decomposition": seasons.decomposition,
    "Periodogram": seasons.cycles,
    "Change points": course.changes,
    "Trend curves": fits.curves,
    "ARIMA": fits.arima,
    "Are the residuals noise?": fits.residuals,
    "Outliers": fits.outliers,
    "Models on a holdout": course.contest,
}


def analyze(series: AnalyzedSeries) -> Sheet:
    """A step that the series does not suit says why, and costs no other."""
    found = {title: attempt(step, series) for title, step in _STEPS.items()}
    steps = {title: Findings([one]) if isinstance(one, str) else one for title, one in found.items()}
    return Sheet(series.name, steps)


def write_page(sheet: Sheet, out: Path) -> Path:
    """One file that needs no other."""
    page = out / "analysis" / Path(series_page("", sheet.title)).name
    page.parent.mkdir(parents=True, exist_ok=True)
    with replacing_file(page) as draft:
        draft.write_text(render("classical.html", {"sheet": sheet}), encoding="utf-8")
    return page
