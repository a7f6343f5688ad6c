"""Doing what a message of the command says, as a user who pastes it would."""

import csv
import io
import re
import shlex

from tests.support.commands import shelfcast


def totals(done):
    """The table of `check --csv`, as {(date, store, group): quantity}."""
    assert done.returncode == 0, done.stderr
    return {tuple(row[:3]): float(row[3]) for row in list(csv.reader(io.StringIO(done.stdout)))[1:]}


def followed(*arguments):
    """The totals after pasting the command that a refusal ends with, or else adding the first flags of a doubt."""
    done = shelfcast(*arguments)
    if done.returncode:
        program, *words = shlex.split(done.stderr.rpartition(" right:")[2])
        assert program == "shelfcast", done.stderr
    else:
        words = [*arguments, *shlex.split(re.search(r"^ +(--.*)", done.stdout + done.stderr, re.MULTILINE)[1])]
    return totals(shelfcast(*words, *["--csv"] * ("--csv" not in words)))
