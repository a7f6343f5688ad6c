"""The job's steps as Prefect tasks, with the batches on this machine's workers or on a Dask cluster."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import Any, Generic

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import ThreadPoolTaskRunner

from forecasting.pipeline.batch import Batch
from forecasting.settings.operation import RunSettings

from ..engine import Engine, Pending, Result
from ..failures import without_causes
from ..pool.workers import Tables, Workers, core_count
from .cluster import join_cluster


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
        leaving = stack.enter_context(ExitStack())
        cluster = leaving.enter_context(join_cluster(settings.dask_scheduler)) if settings.dask_scheduler else None
        forecast = (cluster or leaving.enter_context(closing(Workers(ready=1)))).forecast
        slots = cluster.slots if cluster else settings.workers or core_count()
        runner: ThreadPoolTaskRunner[Any] = stack.enter_context(ThreadPoolTaskRunner(slots))
        stack.callback(leaving.close)  # the workers go first, since the tasks' threads wait for them

        def submit(batch: Batch, run_id: str) -> Pending:
            work = Parcel(partial(forecast, batch, run_id, settings.series_timeout))
            label = f"{batch.store.name}: {len(batch.methods)} series"
            future = runner.submit(forecast_batch, {"label": label, "work": work})

            def pending() -> list[Tables]:
                result = future.result()
                work.take()
                return result.take()

            return pending

        yield Engine(submit, slots, _step, True, lambda: cluster.describe() if cluster else None)


def _step(name: str, work: Callable[[], Result]) -> Result:
    @task(name=name, cache_policy=NO_CACHE, persist_result=False)
    def step() -> Parcel[Result]:
        try:
            return Parcel(work())
        except Exception as error:
            failure = without_causes(error)
        raise failure

    return step().take()
