"""Forecasting batches in worker processes, so that a hang or a crash costs only the series that causes it."""

import os
import pickle
import signal
import subprocess
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any

from forecasting.errors import ShelfcastError

from .children import start_child
from .worker import PULSE_SECONDS

if TYPE_CHECKING:  # the first worker is started before anything heavy is imported, and loads meanwhile
    import pyarrow as pa

    from forecasting.pipeline.batch import Batch

Tables = dict[str, "pa.Table"]

_ONE_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)
_STARTUP_SECONDS = 600  # the first start compiles the kernels
_STARTS = 3
_FALLBACK_SECONDS = 60


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class _LostError(Exception):
    """The worker gave no result. The text completes 'The worker ...'."""


class _Worker:
    def __init__(self) -> None:
        pipe = subprocess.PIPE
        self._process = start_child(f"{__package__}.worker", stdin=pipe, stdout=pipe, env=os.environ | _ONE_THREAD)
        assert self._process.stdin and self._process.stdout
        self._requests, self._answers = self._process.stdin, self._process.stdout
        self._ready = False

    def wait_until_ready(self) -> None:
        if not self._ready:
            with self._within(_STARTUP_SECONDS):
                trouble = pickle.load(self._answers)
            if trouble:
                raise _LostError(f"failed ({trouble})")
            self._ready = True

    def ask(self, request: object, seconds: float) -> Tables:
        """`seconds` is the longest silence: the worker speaks up before a series, unless it has only just done so."""
        with self._within(max(seconds, 1)):
            pickle.dump(request, self._requests, pickle.HIGHEST_PROTOCOL)
            self._requests.flush()
        answer: Any = ""
        while isinstance(answer, str):
            with self._within(seconds):
                answer = pickle.load(self._answers)
        if isinstance(answer, Exception):
            raise _LostError(f"failed ({answer})")
        return answer

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        self.kill()
        self._process.wait()
        for pipe in (self._requests, self._answers):
            with suppress(OSError):
                pipe.close()

    @contextmanager
    def _within(self, seconds: float) -> Iterator[None]:
        """Killing the worker is what ends a read or write that is stuck."""
        expired = threading.Event()

        def expire() -> None:
            expired.set()
            self.kill()

        timer = threading.Timer(min(seconds + PULSE_SECONDS, threading.TIMEOUT_MAX), expire)
        timer.daemon = True
        timer.start()
        try:
            yield
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.kill()
            if expired.is_set():
                raise _LostError(f"hung, and was stopped after {seconds:g} s") from None
            raise _LostError(f"died ({_ending(self._process.wait())})") from None
        finally:
            timer.cancel()


def _ending(status: int) -> str:
    return f"signal {-status}: {signal.strsignal(-status)}" if status < 0 else f"exit status {status}"


class Workers:
    """Each thread that calls `forecast` borrows a process, so there are as many processes as threads at work."""

    def __init__(self, ready: int = 0) -> None:
        self._idle = [_Worker() for _ in range(ready)]
        self._all = set(self._idle)
        self._lock = threading.Lock()
        self._closed = False

    def forecast(self, batch: "Batch", run_id: str, series_timeout: float) -> list[Tables]:
        """If the batch loses its worker, each series gets a second try alone, and after that a simple forecast."""
        with suppress(_LostError):
            return [self._ask((batch, run_id, None), series_timeout)]
        return [self._forecast_alone(single, run_id, series_timeout) for single in batch.split()]

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for worker in self._all:
                worker.kill()  # the thread that has borrowed it closes it
            while self._idle:
                self._idle.pop().close()

    def _forecast_alone(self, single: "Batch", run_id: str, series_timeout: float) -> Tables:
        try:
            return self._ask((single, run_id, None), series_timeout)
        except _LostError as loss:
            reason = f"The worker {loss}."
        try:
            return self._ask((single, run_id, reason), max(series_timeout, _FALLBACK_SECONDS))
        except _LostError as loss:
            store, group = single.keys[0]
            raise ShelfcastError(
                f"Even the simplest forecast of {store} / {group} failed: the worker {loss}."
            ) from None

    def _ask(self, request: object, seconds: float) -> Tables:
        worker = self._borrow()
        try:
            tables = worker.ask(request, seconds)
        except BaseException:
            self._discard(worker)
            raise
        with self._lock:
            self._idle.append(worker)
        return tables

    def _borrow(self) -> _Worker:
        for _ in range(_STARTS):
            with self._lock:
                if self._closed:
                    raise ShelfcastError("The run was stopped.")
                while self._idle and not self._idle[-1].alive:
                    self._idle.pop().close()
                worker = self._idle.pop() if self._idle else _Worker()
                self._all.add(worker)
            try:
                worker.wait_until_ready()
                return worker
            except _LostError as loss:
                self._discard(worker)
                trouble = str(loss)
        raise ShelfcastError(f"No worker process would start: it {trouble}. Check the installation and free memory.")

    def _discard(self, worker: _Worker) -> None:
        worker.close()
        with self._lock:
            self._all.discard(worker)
