"""One BLAS thread is faster on matrices this small, and gives the same bits on every run."""

from contextlib import AbstractContextManager
from functools import cache

from threadpoolctl import ThreadpoolController


def one_thread() -> AbstractContextManager[object]:
    return _controller().limit(limits=1)


@cache
def _controller() -> ThreadpoolController:
    """Finding the loaded libraries takes as long as forecasting a tenth of a series, so it is done once."""
    return ThreadpoolController()
