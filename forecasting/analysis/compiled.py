"""How the inner loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, and keep the result on disk wherever Numba finds a folder that it may write to.

    Numba's cache watches only the kernel's own file, so a kernel calls no kernel of another file.
    """
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:  # a read-only install and no home folder: compile in each process
        return cast(Function, numba.njit(error_model="numpy")(function))
