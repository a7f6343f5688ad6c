"""Forecasting batches on a Dask cluster. Its workers know nothing of Prefect: the tasks are kept on this machine."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from forecasting.errors import InputError, ShelfcastError
from forecasting.formats import counted
from forecasting.pipeline.batch import Batch
from forecasting.warehouse.runs import release

from ..pool.workers import Tables, Workers

_PATIENCE = 60  # seconds for the scheduler to answer, and for a worker to join it when it has none

_resident_workers = Workers()  # a Dask worker's own; they last as long as it does


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._seen: set[str] = set()
        self.slots = sum(self._threads().values())

    def forecast(self, batch: Batch, run_id: str, series_timeout: float) -> list[Tables]:
        future = self._client.submit(_forecast_there, release(), batch, run_id, series_timeout, pure=False)
        while True:
            with suppress(TimeoutError):
                worker, tables = future.result(timeout=_PATIENCE)
                self._seen.add(worker)
                return tables
            self._threads()

    def describe(self) -> str:
        present: dict[str, int] = {}
        with suppress(OSError):  # the work is done, so a scheduler that has gone since is no failure
            present = self._client.nthreads()
        used = f"{counted(len(self._seen), 'Dask worker')} at {self._address}"
        lost = sorted(self._seen - present.keys())
        return f"{used}; lost during the run, at no cost to the forecasts: {', '.join(lost)}" if lost else used

    def _threads(self) -> dict[str, int]:
        """By worker. It fails if there is none left."""
        with _answering(self._address):
            self._client.wait_for_workers(1, timeout=_PATIENCE)
            threads = self._client.nthreads()
        self._seen.update(threads)
        return threads


@contextmanager
def join_cluster(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('run.dask_scheduler needs Dask. Install it with: pip install "dask[distributed]"') from None
    with _answering(address):
        client = Client(address, timeout=_PATIENCE, set_as_default=False)
    try:
        yield Cluster(client, address)
    finally:
        client.close()


@contextmanager
def _answering(address: str) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        raise ShelfcastError(
            f"No Dask cluster with a worker answers at {address} ({error}). "
            "Start it, or forecast on this machine with `shelfcast run --direct`."
        ) from None


def _forecast_there(version: str, batch: Batch, run_id: str, series_timeout: float) -> tuple[str, list[Tables]]:
    from distributed import get_worker

    if version != release():
        raise ShelfcastError(f"A Dask worker has Shelfcast {release()}, and this machine {version}. Install the same.")
    return get_worker().address, _resident_workers.forecast(batch, run_id, series_timeout)
