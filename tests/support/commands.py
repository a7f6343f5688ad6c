"""Running the shelfcast command, in this process or in one of its own."""

import io
import os
import socket
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from forecasting.flows.cli import invoke

EXECUTABLE = str(Path(sys.executable).with_name("shelfcast"))
PATIENCE = 600  # seconds; only a broken test waits this long


def shelfcast(*arguments):
    """The command's returncode, stdout and stderr, without the cost of a new interpreter."""
    words = [str(argument) for argument in arguments]
    out, err = (io.TextIOWrapper(io.BytesIO(), encoding="utf-8", write_through=True) for _ in range(2))
    with redirect_stdout(out), redirect_stderr(err):
        status = invoke(words)
    return subprocess.CompletedProcess(words, status, out.buffer.getvalue().decode(), err.buffer.getvalue().decode())


def start_shelfcast(*arguments, env=None, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
    return subprocess.Popen([EXECUTABLE, *map(str, arguments)], env=os.environ | (env or {}), **pipes | options)


def finish(process):
    try:
        stdout, stderr = process.communicate(timeout=PATIENCE)
    finally:
        process.kill()
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def shelfcast_process(*arguments, env=None, **options):
    return finish(start_shelfcast(*arguments, env=env, **options))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, patience=PATIENCE):
    """The first true value that `condition` returns."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value
