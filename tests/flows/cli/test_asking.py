"""Doubts are asked at once, and what is advised gives the right totals."""

import os
import pty
import subprocess
import tomllib
from pathlib import Path

import pytest

from forecasting.settings.loading import as_variables, load_settings
from forecasting.sources.survey.asking import OpenQuestionsError
from tests.support.commands import EXECUTABLE, PATIENCE, shelfcast
from tests.support.following import followed, totals

D, N = "2025-04-03", "2025-04-04"
ROWS = [(3, "A", "Rye", "1,500", 20), (3, "B", "Rye", 2, 20), (3, "A", "Tart", 2, 30), (3, "A", "Bun", 2, 40)]
UNKNOWN = "Päivä;Myymälä;Tuote;Määrä;Hinta\n" + "".join(
    f"0{day}/04/2025;{store};{item};{units};{price},5\n"
    for day, store, item, units, price in [*ROWS, (4, "A", "Rye", 1, 20)]
)
SOLD = {(D, "A", "Rye"): 1.5, (D, "B", "Rye"): 2, (D, "A", "Tart"): 2, (D, "A", "Bun"): 2, (N, "A", "Rye"): 1}
PLAIN = "date,store,group,"


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(text, name="my sales.csv"):
        Path(name).write_text(text, encoding="utf-8")
        return name

    return save


def test_all_doubts_come_in_one_message_whose_command_works(saved):
    said = shelfcast("check", saved(UNKNOWN)).stderr
    assert said.startswith("shelfcast: 4 questions are open.")
    assert "Column for the store: 'Myymälä' (A | B)" in said
    assert followed("check", saved(UNKNOWN), "--csv") == SOLD


@pytest.mark.parametrize(
    ("text", "sold"),
    [
        (f"{PLAIN}Ar,-Darab's\n{D},A,Rye,2.35,2\n{D},A,Rye,2.35,1\n", 3),
        (f"{PLAIN}Kind,Value\n{D},A,Rye,Revenue,7.5\n{D},A,Rye,Units,3\n", 3),
        (f"{PLAIN}Type,qty\n{D},A,Rye,Sale,5\n{D},A,Rye,Refund,2\n{D},A,Rye,Void,9\n", 3),
        (f"{PLAIN}qty\n{D},A,Rye,1\n,A,Rye,2\n", 3),
        (f"{PLAIN}qty\n{D},A,Rye,3\n{D},Total,Rye,77\n", 3),
        (f"{PLAIN}Total,Darab\n{D},A,Rye,7.5,3\n", 3),
        (f"{PLAIN}Kpl\n{D},A,Rye,3\n", 3),
    ],
)
def test_the_first_advice_gives_the_right_totals(saved, text, sold):
    assert followed("check", saved(text), "--csv") == {(D, "A", "Rye"): sold}


def test_the_command_to_paste_has_no_password(monkeypatch):
    def fail(*_):
        raise OpenQuestionsError("Open.", ["--store-column", ""])

    monkeypatch.setattr("forecasting.sources.opening.read_sales", fail)
    said = shelfcast("check", "postgresql://me:it's my Pa55@127.0.0.1/shop").stderr
    assert "Pa55" not in said and said.endswith("--store-column ''\n")


@pytest.mark.parametrize("command", [["run", "--direct"], ["backtest"], ["analyze"], ["init"]])
@pytest.mark.slow
def test_every_command_asks_once_and_takes_the_flags(saved, command):
    done = shelfcast(*command, saved(UNKNOWN), "--quantity-column", "Määrä", "--set", "source.format.decimal=,")
    assert done.returncode == 2
    assert "2 questions are open" in done.stderr
    assert done.stderr.splitlines()[-1].startswith(f"  shelfcast {command[0]} ")


def test_an_empty_flag_or_variable_says_none(saved, monkeypatch):
    path, merged = saved(f"{PLAIN}qty\n{D},A,Rye,1\n{D},B,Rye,2\n"), {(D, "all", "Rye"): 3}
    assert totals(shelfcast("check", path, "--csv", "--store-column", "")) == merged
    monkeypatch.setenv("SHELFCAST_SOURCE__COLUMNS__STORE", "")
    assert totals(shelfcast("check", path, "--csv")) == merged


def test_flags_reach_a_scheduled_run_as_variables(monkeypatch):
    flags = {"source.columns.store": "", "source.filters": [{"column": "a", "drop": ["b"]}], "source.table": "t"}
    expected = load_settings(None, flags)
    for variable, text in as_variables(flags).items():
        monkeypatch.setenv(variable, text)
    assert load_settings(None, {}) == expected


@pytest.mark.parametrize("flag", ["decimal", "source.decimal=,"])
def test_a_wrong_change_is_named(saved, flag):
    done = shelfcast("check", saved(UNKNOWN), "--set", flag)
    assert (done.returncode, "decimal" in done.stderr) == (2, True)


def typed_into_init(path, keys):
    """What a terminal shows of `init`, where each prompt is answered with the next of `keys`."""
    ours, theirs = pty.openpty()
    process = subprocess.Popen([EXECUTABLE, "init", path], stdin=theirs, stdout=theirs, stderr=theirs)
    os.close(theirs)
    shown, answered = b"", 0
    try:
        while True:
            shown += os.read(ours, 4096)
            if shown.count(b"Which one?") > answered:
                os.write(ours, keys[answered].encode())
                answered += 1
    except OSError:  # the command has ended
        return process.wait(PATIENCE), shown.decode()
    finally:
        process.kill()
        os.close(ours)


@pytest.mark.slow
def test_init_asks_at_a_terminal_and_writes_the_answers_down(saved):
    status, shown = typed_into_init(saved(UNKNOWN), ["\n", "\n", "nine\n", "2\n", "\n"])
    assert (status, "Type a number from 1 to 2." in shown) == (0, True), shown
    in_march = {("2025-03-04" if day == D else N, *names): units for (day, *names), units in SOLD.items()}
    assert totals(shelfcast("check", "--csv", "--config", "shelfcast.toml")) == in_march


@pytest.mark.slow
def test_init_offers_the_voids_and_the_articles(saved):
    text = f"{PLAIN}Item,SKU,Type,qty,Price\n{D},A,Bread,Rye,007,Sale,5,2.5\n{D},A,Bread,Rye,007,Refund,2,2.5\n"
    status, shown = typed_into_init(saved(text), ["2\n", "2\n"])
    config = tomllib.loads(Path("shelfcast.toml").read_text(encoding="utf-8"))
    assert (status, config["articles"], config["prices"]["columns"]["price"]) == (0, True, "Price"), shown
    assert (config["source"]["columns"]["article"], config["source"]["columns"]["article_name"]) == ("SKU", "Item")
    assert totals(shelfcast("check", "--csv", "--config", "shelfcast.toml")) == {(D, "A", "Bread"): 3}


@pytest.mark.slow
def test_init_writes_nothing_when_the_questions_are_broken_off(saved):
    status, shown = typed_into_init(saved(UNKNOWN), ["\x04"])
    assert (status, "not answered" in shown, Path("shelfcast.toml").exists()) == (2, True, False)
