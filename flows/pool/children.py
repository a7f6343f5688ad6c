"""Child processes that do not outlive this one, even if it is killed outright."""

import ctypes
import os
import runpy
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

_PR_SET_PDEATHSIG = 1

# Linux ends a tied child with the thread that started it, so all are started by one that lasts.
_starter = ThreadPoolExecutor(1, thread_name_prefix="child-starter")


def start_child(module: str, *arguments: str, **options: Any) -> subprocess.Popen[bytes]:
    """Like `python -m module`, with the options of `Popen`. Ctrl-C reaches only the parent, which tidies up."""
    command = [sys.executable, "-P", "-m", __name__, str(os.getpid()), module, *arguments]
    return _starter.submit(lambda: subprocess.Popen(command, start_new_session=True, **options)).result()


def _tie_to(parent: int) -> None:
    if sys.platform == "linux":  # this ends even a child that is stuck in compiled code
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_watch, args=(parent,), daemon=True).start()


def _watch(parent: int) -> None:
    if sys.platform == "win32":  # there an orphan keeps its parent's id
        import _winapi

        with suppress(OSError):  # it has gone already
            _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(1)
    os._exit(1)


if __name__ == "__main__":
    _tie_to(int(sys.argv.pop(1)))
    runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
