"""Serving the nightly deployment."""

import asyncio
import os
import subprocess
import threading
from pathlib import Path
from zlib import crc32

from prefect import serve
from prefect.client.schemas.schedules import CronSchedule
from prefect.settings import get_current_settings
from prefect.types.entrypoint import EntrypointType
from pydantic import ValidationError
from tzlocal import get_localzone_name

from forecasting.errors import InputError
from forecasting.settings import Settings
from forecasting.settings.operation import ScheduleSettings

from ..nightly import nightly, remember_recipients
from ..terminal import complain, say, warnings_shown
from .server import prefect_server


def serve_nightly(settings: Settings, config: Path | None) -> None:
    """Until it is interrupted. Each run is a process of its own, which reads the config afresh."""
    schedule = _schedule(settings.schedule)
    first_run = _first_run(schedule)
    remember_recipients(settings)
    with prefect_server(settings.schedule.port) as local, warnings_shown("prefect.runner"):
        # Named after the results folder, so that two chains on one server do not replace each other's deployment.
        name = f"nightly-{crc32(bytes(settings.out)):08x}"
        deployment = nightly.to_deployment(
            name,
            schedules=[schedule],
            parameters={"config": config and str(config.absolute())},
            description=f"Forecasts into {settings.out}",
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        say(f'Serving {nightly.name}/{name} at "{schedule.cron}", {schedule.timezone} time. First run: {first_run}.')
        say(f"Prefect's page: {str(get_current_settings().api.url).rstrip('/').removesuffix('/api')}")
        stopping = threading.Event()
        if local:
            threading.Thread(target=_stop_with, args=(local, stopping), daemon=True).start()
        try:
            serve(deployment, limit=1, print_starting_message=False)  # type: ignore[arg-type]
        finally:
            stopping.set()


def _schedule(settings: ScheduleSettings) -> CronSchedule:
    try:
        return CronSchedule(cron=settings.cron, timezone=settings.timezone or get_localzone_name() or "UTC")
    except ValidationError:
        raise InputError(
            f'Cannot read the cron time "{settings.cron}". Give minute, hour, day, month and weekday: "0 3 * * *".'
        ) from None


def _first_run(schedule: CronSchedule) -> str:
    from prefect.server.schemas.schedules import CronSchedule as ServerSchedule

    try:
        [first] = asyncio.run(ServerSchedule(cron=schedule.cron, timezone=schedule.timezone).get_dates(n=1))
    except Exception:
        raise InputError(f'The cron time "{schedule.cron}" never comes. Check its day and month.') from None
    return f"{first:%Y-%m-%d %H:%M}"


def _stop_with(server: subprocess.Popen[bytes], stopping: threading.Event) -> None:
    """Without its server the schedule would seem alive and never fire. Stopping lets systemd start both again."""
    server.wait()
    if not stopping.is_set():
        complain("The local Prefect server has stopped, and the schedule with it. Start it again.")
        os._exit(1)  # an orderly exit would try for minutes to reach the server
