"""shelfcast runs"""

import json
from typing import Any

from ..terminal import complain, say
from .options import Config, Out

_LINE = "{:<20}  {:<16}  {:>7}  {:<10}  {:<9}  {:>7}  {:>7}  {:<10}  {}"


def runs(*, config: Config = None, out: Out = None) -> None:
    from forecasting.settings.loading import load_settings
    from forecasting.warehouse.reading import list_runs

    rows, busy = list_runs(load_settings(config, {"out": out}).out)
    if busy:
        complain("The archive is in use, so these are the runs as of the last publishing.")
    if not rows:
        say("There are no runs yet. Make one with `shelfcast run`.")
        return
    say(_LINE.format("run", "started (UTC)", "seconds", "as of", "status", "series", "current", "kept", "").rstrip())
    for row in rows:
        say(_line(row))


def _line(run: dict[str, Any]) -> str:
    return _LINE.format(
        run["run_id"],
        f"{run['started_at']:%Y-%m-%d %H:%M}",
        f"{(run['finished_at'] - run['started_at']).total_seconds():,.1f}" if run["finished_at"] else "-",
        str(run["as_of"] or "-"),
        run["status"],
        f"{run['series_count'] or 0:,}",
        f"{run['current'] or 0:,}",
        run["kept"],
        " ".join((run["error"] or _selection(run["selection"])).split()),
    ).rstrip()


def _selection(text: str | None) -> str:
    return "; ".join(f"{noun}: {', '.join(names)}" for noun, names in json.loads(text or "{}").items() if names)
