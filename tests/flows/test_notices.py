import pytest
from forecasting.flows.notices import Notice, notify

from forecasting.settings.loading import settings_from
from tests.support.commands import free_port, shelfcast
from tests.support.runs import database, days_ago, sales


@pytest.fixture(autouse=True)
def _no_pauses(monkeypatch):
    monkeypatch.setattr("forecasting.flows.notices._PAUSES", (0, 0, 0))


def send(url, event="failure", **chosen):
    notify(settings_from({"notify": {"webhook": url, **chosen}}), Notice(event, "words"), through_prefect=False)


def test_a_failure_is_posted_without_the_password(webhook, tmp_path, monkeypatch):
    monkeypatch.setenv("SHELFCAST_NOTIFY__WEBHOOK", webhook.url)
    monkeypatch.setenv("SHELFCAST_SOURCE__RETRIES", "0")
    source = f"postgresql+psycopg://till:hunter2@127.0.0.1:{free_port()}/shop"
    done = shelfcast("run", source, "--direct", "--out", tmp_path)
    [post] = webhook.posts
    assert post["event"] == "failure"
    assert done.stderr.removeprefix("shelfcast: ").strip() in post["text"]
    assert "hunter2" not in f"{post} {done.stdout} {done.stderr} {shelfcast('runs', '--out', tmp_path)}"
    assert b"hunter2" not in (tmp_path / "archive.duckdb").read_bytes()


@pytest.mark.slow
def test_stale_sales_are_posted_and_still_published(webhook, tmp_path, monkeypatch):
    monkeypatch.setenv("SHELFCAST_NOTIFY__WEBHOOK", webhook.url)
    source = database(tmp_path / "old.duckdb", sales(last=days_ago(6)))
    assert shelfcast("run", source, "--direct", "--out", tmp_path).returncode == 0
    [post] = webhook.posts
    assert post["event"] == "stale_data"
    assert post["run_id"] in post["text"]


def test_success_is_posted_only_when_asked_for(webhook):
    send(webhook.url, "success")
    assert webhook.posts == []
    send(webhook.url, "success", on=["success"])
    send(webhook.url, "stale_data", on=["success"])
    assert [post["event"] for post in webhook.posts] == ["success", "stale_data"]


@pytest.mark.slow
@pytest.mark.parametrize(("statuses", "tries", "complaint"), [([503], 2, ""), ([404], 1, "404"), ([500] * 3, 3, "500")])
def test_only_passing_trouble_is_retried(webhook, capsys, statuses, tries, complaint):
    webhook.statuses += statuses
    send(webhook.url)
    said = capsys.readouterr().err
    assert (len(webhook.posts), bool(said)) == (tries, bool(complaint))
    assert complaint in said


def test_a_dead_webhook_is_complained_of_without_its_address(capsys):
    send(f"http://127.0.0.1:{free_port()}/s3cret")
    said = capsys.readouterr().err
    assert "The webhook did not take the notice" in said
    assert "s3cret" not in said


def test_microsoft_teams_gets_a_card_in_which_names_stay_text(webhook):
    settings = settings_from({"notify": {"webhook": webhook.url, "format": "teams"}})
    notify(settings, Notice("failure", "No store [x](y).\nTry again."))
    [post] = webhook.posts
    [attachment] = post["attachments"]
    assert (post["type"], attachment["contentType"]) == ("message", "application/vnd.microsoft.card.adaptive")
    heading, *lines = attachment["content"]["body"]
    assert heading["text"] == "Shelfcast: the run failed"
    assert [line["inlines"] for line in lines] == [
        [{"type": "TextRun", "text": text}] for text in ("No store [x](y).", "Try again.")
    ]


@pytest.mark.parametrize(
    ("host", "key"),
    [
        ("prod-12.westeurope.logic.azure.com:443", "attachments"),
        ("a1.0b.environment.api.powerplatform.com", "attachments"),
        ("hooks.slack.com", "text"),
    ],
)
def test_teams_is_known_by_its_address(monkeypatch, host, key):
    sent = []
    monkeypatch.setattr("forecasting.flows.notices._post", lambda url, message: sent.append(message))
    send(f"https://{host}/workflows/1")
    assert {"attachments", "text"} & sent[0].keys() == {key}
