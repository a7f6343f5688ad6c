"""shelfcast show"""

import shutil
import sys
from datetime import date

from ..terminal import say
from .options import Config, Groups, KeptRun, Out, Stores


def show(
    *, config: Config = None, out: Out = None, store: Stores = None, group: Groups = None, run: KeptRun = None
) -> None:
    from forecasting.report.picture import open_picture
    from forecasting.report.text import week_in_text
    from forecasting.settings.loading import load_settings

    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    with open_picture(load_settings(config, {"out": out}).out, run, store or (), group or ()) as picture:
        for line in week_in_text(picture, date.today(), width):
            say(line)
