"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk wherever Numba finds a folder that it may write to.

    Numba's cache watches only the kernel's own file, so a kernel calls no kernel of another file.
    """
    return _compiled(function, {"contract"})  # a × b + c in one step, as BLAS does


def summing_kernel(function: Function) -> Function:
    """A kernel that may add its sums up in any order, and so several terms at a time."""
    return _compiled(function, {"contract", "reassoc"})


def _compiled(function: Function, liberties: set[str]) -> Function:
    options: dict[str, Any] = {"error_model": "numpy", "fastmath": liberties}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # a read-only install and no home folder: compile in each process
        return cast(Function, numba.njit(**options)(function))
