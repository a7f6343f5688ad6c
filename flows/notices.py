"""Telling the operator of a run's outcome, through a webhook or a Prefect notification block."""

import json
import re
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from forecasting.redaction import redacted
from forecasting.settings import Settings

from .terminal import complain

if TYPE_CHECKING:
    from .summary import Summary

_PAUSES = (0, 1, 3)  # seconds before each try
_SECONDS_A_TRY = 10
_TEAMS = re.compile(r"https://[\w.-]+\.(logic\.azure|api\.powerplatform|webhook\.office)\.com[:/]", re.IGNORECASE)
_SUBJECTS = {
    "failure": "Shelfcast: the run failed",
    "stale_data": "Shelfcast: the sales data are stale",
    "success": "Shelfcast: the run is complete",
}


@dataclass(frozen=True)
class Notice:
    event: Literal["failure", "stale_data", "success"]
    body: str
    run_id: str | None = None
    subject: str | None = None  # the event's own when unset

    @classmethod
    def of(cls, summary: "Summary") -> "Notice":
        if summary.export_failure:
            return cls("failure", str(summary), summary.run_id, "Shelfcast: the export failed")
        return cls("stale_data" if summary.stale else "success", str(summary), summary.run_id)


def notify(settings: Settings, notice: Notice, through_prefect: bool = False) -> None:
    """A notice that cannot be sent is complained of, and never changes the run's outcome."""
    chosen = settings.notify
    if notice.event not in chosen.on and not (notice.event == "stale_data" and "success" in chosen.on):
        return
    subject, body = notice.subject or _SUBJECTS[notice.event], redacted(notice.body)
    if chosen.webhook:
        url = chosen.webhook.get_secret_value()
        message = {
            "event": notice.event,
            "text": f"{subject}\n{body}",
            "run_id": notice.run_id,
            "out": str(settings.out),
        }
        for_teams = chosen.format == "teams" if chosen.format else _TEAMS.match(url)
        _post(url, _card(subject, body) if for_teams else message)
    if chosen.block and through_prefect:
        _send_through_block(chosen.block, subject, body)
    elif chosen.block:
        complain(f"The notification block {chosen.block} was not used, as this run did not go through Prefect.")


def _card(subject: str, body: str) -> dict[str, Any]:
    """Microsoft Teams takes only an Adaptive Card. A TextRun, unlike a TextBlock, is not read as Markdown."""
    lines = [{"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": line}]} for line in body.splitlines()]
    heading = {"type": "TextBlock", "text": subject, "weight": "Bolder", "wrap": True}
    card = {"type": "AdaptiveCard", "version": "1.4", "body": [heading, *lines]}
    return {
        "type": "message",
        "attachments": [{"contentType": "application/vnd.microsoft.card.adaptive", "content": card}],
    }


def _post(url: str, message: dict[str, Any]) -> None:
    """The address is a secret, so neither it nor an error's text, which may hold it, is printed."""
    import httpx

    for pause in _PAUSES:
        time.sleep(pause)
        try:
            headers = {"Content-Type": "application/json"}
            response = httpx.post(url, content=json.dumps(message), headers=headers, timeout=_SECONDS_A_TRY)
        except (httpx.HTTPError, httpx.InvalidURL, ValueError) as error:
            trouble = type(error).__name__
            continue
        if response.is_success:
            return
        trouble = f"status {response.status_code}"
        if not response.is_server_error and response.status_code != httpx.codes.TOO_MANY_REQUESTS:
            break
    complain(f"The webhook did not take the notice ({trouble}). Check notify.webhook.")


def _send_through_block(name: str, subject: str, body: str) -> None:
    from prefect.blocks.core import Block

    try:
        block = Block.load(name)
        with block.raise_on_failure():  # type: ignore[union-attr]
            block.notify(body, subject=subject)  # type: ignore[union-attr]
    except Exception as error:
        complain(f"The block {name} did not take the notice ({type(error).__name__}). Check notify.block.")
