"""Ending a run that is told to stop or has had its time: in good order if it will, and by force if not."""

import _thread
import faulthandler
import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from typing import Any

GRACE_SECONDS = 30  # to tidy up: longer spares a slow rollback, shorter frees the folder sooner
_LAST_WORDS_SECONDS = 90  # for the notice of a run that would not stop
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_ALARM = getattr(signal, "SIGALRM", None)  # unlike Python's own interrupt, it also ends a wait on a socket

# Drivers turn an interrupt into errors of their own, so the cause is kept here. Signals belong to the whole process.
_causes: list[tuple[str, int | None]] = []


def stop_reason() -> str | None:
    return _causes[0][0] if _causes else None


@contextmanager
def stoppable(seconds: float, last_words: Callable[[str], None]) -> Iterator[None]:
    """A signal or the time limit acts in the block like Ctrl-C, at which the drivers cancel their queries.

    If the block does not end then, `last_words` hears why, and the process ends. So it does after a signal.
    """
    woken, ended = threading.Event(), threading.Event()

    def on_signal(number: int, _: Any) -> None:
        _causes.append((f"The run was stopped by {signal.Signals(number).name}.", number))
        if not woken.is_set():  # a second one must not cut the notice short
            woken.set()
            raise KeyboardInterrupt

    def watch() -> None:
        if not woken.wait(seconds):
            woken.set()
            _causes.append((_overtime(seconds), None))
            if on_main_thread:
                _interrupt()
        if not ended.wait(GRACE_SECONDS):
            try:
                last_words(_causes[0][0])
            finally:
                os._exit(1)

    on_main_thread = threading.current_thread() is threading.main_thread()
    try:
        with ExitStack() as stack:
            if on_main_thread:
                for number in _STOP_SIGNALS:
                    if signal.getsignal(number) == signal.SIG_DFL:  # else Prefect or nohup has its own use for it
                        stack.callback(signal.signal, number, signal.signal(number, on_signal))
                if _ALARM:
                    stack.callback(signal.signal, _ALARM, signal.signal(_ALARM, signal.default_int_handler))
            # This one needs no interpreter, and so ends a run that is stuck in compiled code.
            faulthandler.dump_traceback_later(seconds + GRACE_SECONDS + _LAST_WORDS_SECONDS, exit=True, file=2)
            stack.callback(faulthandler.cancel_dump_traceback_later)
            watchdog = threading.Thread(target=copy_context().run, args=(watch,), daemon=True)
            watchdog.start()
            for step in (watchdog.join, woken.set, ended.set):
                stack.callback(step)
            yield
    finally:
        received = [number for _, number in _causes if number]
        _causes.clear()
        if received:
            signal.raise_signal(received[0])


def _overtime(seconds: float) -> str:
    return (
        f"The run was stopped after {seconds:g} s, the limit that run.timeout sets. "
        "Look for a locked table or a stalled machine, or raise the limit."
    )


def _interrupt() -> None:
    if _ALARM:
        signal.pthread_kill(threading.main_thread().ident or 0, _ALARM)
    else:
        _thread.interrupt_main()
