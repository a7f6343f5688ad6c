"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk wherever Numba finds a folder that it may write to.

    Numba's cache watches only the kernel's own file, so a kernel calls no kernel of another file.
    """
    options: dict[str, Any] = {"error_model": "numpy", "fastmath": {"contract"}}  # a × b + c in one step, as BLAS does
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # a read-only install and no home folder: compile in each process
        return cast(Function, numba.njit(**options)(function))
