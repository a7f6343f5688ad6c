"""The job's steps as Prefect tasks, with the batches on this machine's workers or on a Dask cluster."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any, Generic

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner

from forecasting.errors import InputError, ShelfcastError
from forecasting.pipeline.batch import Batch
from forecasting.settings.operation import RunSettings

from .engine import Engine, Pending, Result
from .failures import explained
from .workers import Tables, Workers, core_count

_DASK_SECONDS = 30  # for the scheduler to answer, and then for a first worker to join it

_resident_workers = Workers()  # a Dask worker's own; they last as long as it does


class Parcel(Generic[Result]):
    """Prefect walks through a task's arguments and result, and keeps them until the flow ends. It skips this."""

    def __init__(self, content: Result) -> None:
        self._content = [content]

    def take(self) -> Result:
        return self._content.pop()


@task(name="forecast batch", task_run_name="{label}", cache_policy=NO_CACHE, persist_result=False)
def forecast_batch(label: str, order: Parcel[tuple[Workers | None, Batch, str, float]]) -> Parcel[list[Tables]]:
    workers, batch, run_id, series_timeout = order.take()
    return Parcel((workers or _resident_workers).forecast(batch, run_id, series_timeout))


@contextmanager
def prefect_engine(settings: RunSettings) -> Iterator[Engine]:
    with ExitStack() as stack:
        runner: TaskRunner[Any]
        if settings.dask_scheduler:
            runner, slots = _join_cluster(stack, settings.dask_scheduler)
            workers = None
        else:
            slots = settings.workers or core_count()
            runner = stack.enter_context(ThreadPoolTaskRunner(slots))
            workers = stack.enter_context(closing(Workers(ready=1)))

        def submit(batch: Batch, run_id: str) -> Pending:
            label = f"{batch.store.name}: {len(batch.methods)} series"
            order = Parcel((workers, batch, run_id, settings.series_timeout))
            future = runner.submit(forecast_batch, {"label": label, "order": order})
            return lambda: future.result().take()

        yield Engine(submit, slots, _step)


def _step(name: str, work: Callable[[], Result]) -> Result:
    @task(name=name, cache_policy=NO_CACHE, persist_result=False)
    def step() -> Parcel[Result]:
        try:
            return Parcel(work())
        except Exception as error:
            kind, message = InputError if isinstance(error, InputError) else ShelfcastError, explained(error)
        raise kind(message)  # without its causes, which Prefect would log, and which may hold a password

    return step().take()


def _join_cluster(stack: ExitStack, address: str) -> tuple[TaskRunner[Any], int]:
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError:
        raise InputError("run.dask_scheduler needs Dask. Install it with: pip install 'shelfcast[dask]'") from None
    try:
        runner = stack.enter_context(DaskTaskRunner(address=address, client_kwargs={"timeout": _DASK_SECONDS}))
        runner.client.wait_for_workers(1, timeout=_DASK_SECONDS)
    except (OSError, ValueError) as error:
        raise ShelfcastError(
            f"No Dask cluster with a worker answers at {address} ({error}). "
            "Start it, or forecast on this machine with `shelfcast run --direct`."
        ) from None
    return runner, sum(runner.client.nthreads().values())
