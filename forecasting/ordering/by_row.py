"""Dataclasses whose arrays hold one row for each article."""

from dataclasses import fields, replace
from typing import Any, Self

import numpy as np

from ..arrays import Ints, Mask


class ByRow:
    def __getitem__(self: Any, rows: Ints | Mask | slice) -> Self:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{name: value[rows] for name, value in values.items() if isinstance(value, np.ndarray)})

    @classmethod
    def joined(cls: Any, parts: list[Self]) -> Self:
        """What is no array is taken from the first part."""
        first: Any = parts[0]
        arrays = [field.name for field in fields(cls) if isinstance(getattr(first, field.name), np.ndarray)]
        return replace(first, **{name: np.concatenate([getattr(part, name) for part in parts]) for name in arrays})
