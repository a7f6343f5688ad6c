"""What carries out the job's steps: this process alone, or Prefect."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol, TypeVar

from forecasting.settings.operation import RunSettings

from .pool.workers import Tables, Workers, core_count

if TYPE_CHECKING:
    from forecasting.pipeline.batch import Batch

Result = TypeVar("Result")
Pending = Callable[[], list[Tables]]
"""Waits for a batch, and returns its tables."""


def _call(name: str, work: Callable[[], Result]) -> Result:
    return work()


class Step(Protocol):
    def __call__(self, name: str, work: Callable[[], Result]) -> Result: ...


@dataclass(frozen=True)
class Engine:
    submit: Callable[["Batch", str], Pending]
    slots: int  # how many batches it works on at once
    step: Step = _call
    through_prefect: bool = False
    cluster: Callable[[], str | None] = lambda: None  # says which other machines have worked for it

    def forecast(self, batches: Iterable["Batch"], run_id: str) -> Iterator[Tables]:
        """In the order of the batches. Only a few are read ahead, so memory does not grow with the chain."""
        pending: deque[Pending] = deque()
        for batch in batches:
            pending.append(self.submit(batch, run_id))
            if len(pending) > 2 * self.slots:
                yield from pending.popleft()()
        while pending:
            yield from pending.popleft()()


@contextmanager
def direct_engine(settings: RunSettings, ready: int = 1) -> Iterator[Engine]:
    """`ready` workers start at once, and the others when there is work for them."""
    slots = settings.workers or core_count()
    with ThreadPoolExecutor(slots) as threads, closing(Workers(min(ready, slots))) as workers:
        yield Engine(
            lambda batch, run_id: threads.submit(workers.forecast, batch, run_id, settings.series_timeout).result, slots
        )
