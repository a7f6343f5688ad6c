"""Dataclasses whose arrays hold one row for each article."""

from collections.abc import Sequence
from typing import Self

import numpy as np

from ..arrays import Ints, Mask


class ByRow:
    def __getitem__(self, rows: Ints | Mask | slice) -> Self:
        return self._with({name: values[rows] for name, values in self._arrays().items()})

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """What is no array is taken from the first part."""
        first = parts[0]
        return first._with({name: np.concatenate([getattr(part, name) for part in parts]) for name in first._arrays()})

    def _arrays(self) -> dict[str, np.ndarray]:
        return {name: value for name, value in vars(self).items() if isinstance(value, np.ndarray)}

    def _with(self, arrays: dict[str, np.ndarray]) -> Self:
        return type(self)(**vars(self) | arrays)
