"""The job's steps as Prefect tasks, with the batches on this machine's workers or on a Dask cluster."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from typing import Any, Generic

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectFuture
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from forecasting.errors import InputError, ShelfcastError
from forecasting.pipeline.batch import Batch
from forecasting.settings.operation import RunSettings
from forecasting.warehouse.migrations import release

from ..engine import Engine, Pending, Result
from ..failures import without_causes
from ..pool.workers import Tables, Workers, core_count

_DASK_SECONDS = 60  # for the scheduler to answer, and for a worker to join it when it has none

_resident_workers = Workers()  # a Dask worker's own; they last as long as it does


class Parcel(Generic[Result]):
    """Prefect walks through a task's arguments and result, and keeps them until the flow ends. It skips this."""

    def __init__(self, content: Result) -> None:
        self.content = content

    def take(self) -> Result:
        return vars(self).pop("content")


@task(name="forecast batch", task_run_name="{label}", cache_policy=NO_CACHE, persist_result=False)
def forecast_batch(label: str, work: Parcel[Callable[[], list[Tables]]]) -> Parcel[list[Tables]]:
    return Parcel(work.content())


@contextmanager
def prefect_engine(settings: RunSettings) -> Iterator[Engine]:
    with ExitStack() as stack:
        runner: TaskRunner[Any]
        if settings.dask_scheduler:
            runner, slots, wait = _join_cluster(stack, settings.dask_scheduler)
            forecast: Callable[..., list[Tables]] = partial(_forecast_on_cluster, release())
        else:
            slots, wait = settings.workers or core_count(), lambda future: future.result()
            runner = stack.enter_context(ThreadPoolTaskRunner(slots))
            forecast = stack.enter_context(closing(Workers(ready=1))).forecast

        def submit(batch: Batch, run_id: str) -> Pending:
            work = Parcel(partial(forecast, batch, run_id, settings.series_timeout))
            label = f"{batch.store.name}: {len(batch.methods)} series"
            future = runner.submit(forecast_batch, {"label": label, "work": work})

            def pending() -> list[Tables]:
                result = wait(future)
                work.take()
                return result.take()

            return pending

        yield Engine(submit, slots, _step)


def _step(name: str, work: Callable[[], Result]) -> Result:
    @task(name=name, cache_policy=NO_CACHE, persist_result=False)
    def step() -> Parcel[Result]:
        try:
            return Parcel(work())
        except Exception as error:
            failure = without_causes(error)
        raise failure

    return step().take()


def _forecast_on_cluster(version: str, batch: Batch, run_id: str, series_timeout: float) -> list[Tables]:
    if version != release():
        raise ShelfcastError(f"A Dask worker has Shelfcast {release()}, and this machine {version}. Install the same.")
    return _resident_workers.forecast(batch, run_id, series_timeout)


def _join_cluster(stack: ExitStack, address: str) -> tuple[TaskRunner[Any], int, Callable[[PrefectFuture[Any]], Any]]:
    """The task runner, its number of threads, and a way to wait for a task that ends if no worker is left."""
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError:
        raise InputError("run.dask_scheduler needs Dask. Install it with: pip install prefect-dask") from None
    runner = stack.enter_context(DaskTaskRunner(address=address, client_kwargs={"timeout": _DASK_SECONDS}))

    def count_threads() -> int:
        try:
            runner.client.wait_for_workers(1, timeout=_DASK_SECONDS)
            return sum(runner.client.nthreads().values())
        except (OSError, ValueError) as error:
            raise ShelfcastError(
                f"No Dask cluster with a worker answers at {address} ({error}). "
                "Start it, or forecast on this machine with `shelfcast run --direct`."
            ) from None

    def wait(future: PrefectFuture[Any]) -> Any:
        while True:
            with suppress(TimeoutError):
                return future.result(timeout=_DASK_SECONDS)
            count_threads()

    return runner, count_threads(), wait
