"""shelfcast report"""

from ..terminal import say
from .options import Config, KeptRun, Out


def report(*, config: Config = None, out: Out = None, run: KeptRun = None) -> None:
    from forecasting.report.page import write_report
    from forecasting.settings.loading import load_settings

    settings = load_settings(config, {"out": out})
    say(f"Open {write_report(settings.out, settings.report, run, afresh=True).as_uri()}")
