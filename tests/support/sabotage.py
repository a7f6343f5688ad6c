"""Faults planted in real processes of shelfcast, through a sitecustomize module on their path."""

import os

import psutil

from tests.support.commands import wait_for

HANG = "ctypes.PyDLL(None).sleep(3600)"  # in compiled code that keeps the interpreter's lock
DIE = "os.kill(os.getpid(), signal.SIGKILL)"
DIE_ONCE = f"(here / 'died').exists() or ((here / 'died').touch(), {DIE})"
WAIT = "wait()"  # until `release` is called

_HEAD = """
import ctypes, importlib, os, pathlib, signal, sys, time
here = pathlib.Path(__file__).parent

def wait():
    while not (here / "released").exists():
        time.sleep(0.02)

def strike():
    (here / f"struck-{{os.getpid()}}").touch()
    {fault}
"""
_IN_WORKER = """
if "forecasting.flows.pool.worker" in sys.orig_argv:
    from forecasting.pipeline import process
    real = process.process_batch

    def process_batch(batch, run_id, started):
        def starting(group):
            started(group)
            if (batch.store.name, group) == {series!r}:
                strike()
        return real(batch, run_id, starting)

    process.process_batch = process_batch
"""
_BEFORE_CALL = """
if "run" in sys.orig_argv or "export" in sys.orig_argv:
    module = importlib.import_module({module!r})
    real = getattr(module, {function!r})
    setattr(module, {function!r}, lambda *args, **named: (strike(), real(*args, **named))[1])
"""


class Sabotage:
    def __init__(self, folder):
        self.folder = folder / "sabotage"
        self.folder.mkdir()

    def in_worker(self, store, group, fault):
        """The environment of a run whose worker meets the fault as it comes to that series."""
        return self._plant(fault, _IN_WORKER.format(series=(store, group)))

    def before(self, target, fault):
        module, _, function = target.rpartition(".")
        return self._plant(fault, _BEFORE_CALL.format(module=module, function=function))

    def victim(self, process):
        """Waits until the fault has struck, in `process` or a worker, and returns the process that it struck."""
        wait_for(lambda: any(self.folder.glob("struck-*")) or process.poll() is not None)
        assert process.poll() is None, process.communicate()
        return psutil.Process(int(next(self.folder.glob("struck-*")).name.removeprefix("struck-")))

    def release(self):
        (self.folder / "released").touch()

    def _plant(self, fault, code):
        (self.folder / "sitecustomize.py").write_text(_HEAD.format(fault=fault) + code, encoding="utf-8")
        return {"PYTHONPATH": os.pathsep.join(filter(None, [str(self.folder), os.environ.get("PYTHONPATH")]))}


def assert_all_end(processes):
    def ended(process):
        try:
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    assert processes
    wait_for(lambda: all(map(ended, processes)), patience=60)
