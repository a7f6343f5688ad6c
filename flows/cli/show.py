"""shelfcast show"""

import shutil
import sys

from ..terminal import say
from .options import Config, Groups, KeptRun, Out, Stores


def show(
    *, config: Config = None, out: Out = None, store: Stores = None, group: Groups = None, run: KeptRun = None
) -> None:
    from forecasting import clock
    from forecasting.report.snapshot import open_snapshot
    from forecasting.report.terminal.week import week_in_text
    from forecasting.settings.loading import load_settings

    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    with open_snapshot(load_settings(config, {"out": out}).out, run, store or (), group or ()) as snapshot:
        for line in week_in_text(snapshot, clock.today(), width):
            say(line)
