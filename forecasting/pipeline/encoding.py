"""Shelfcast's own dataclasses as plain data: JSON and arrays in one archive. Unlike a pickle it can run no code."""

import io
import json
from dataclasses import fields, is_dataclass
from datetime import date
from enum import Enum
from importlib import import_module
from typing import Any

import numpy as np

_PACKAGE = __name__.partition(".")[0]


def encode(value: object) -> bytes:
    """A field that is left out of comparisons is a cache, and is left out here too."""
    arrays: list[np.ndarray] = []
    outline = json.dumps(_plain(value, arrays)).encode()
    buffer = io.BytesIO()
    np.savez_compressed(buffer, *arrays, outline=np.frombuffer(outline, np.uint8), allow_pickle=False)
    return buffer.getvalue()


def decode(data: bytes) -> Any:
    with np.load(io.BytesIO(data), allow_pickle=False) as arrays:
        return _rebuilt(json.loads(arrays["outline"].tobytes()), arrays)


def _plain(value: Any, arrays: list[np.ndarray]) -> Any:
    """Whatever is no JSON scalar becomes a pair: its kind, and its content."""
    kind = f"{type(value).__module__}:{type(value).__name__}"
    match value:
        case Enum():
            return [kind, value.name]
        case np.ndarray() if value.dtype == object:
            return ["objects", _plain(value.tolist(), arrays)]
        case np.ndarray() | np.generic():
            arrays.append(np.asarray(value))
            return ["array" if isinstance(value, np.ndarray) else "scalar", f"arr_{len(arrays) - 1}"]
        case None | bool() | int() | float() | str():
            return value
        case date():
            return ["date", value.isoformat()]
        case dict():
            return ["dict", _plain(list(value.items()), arrays)]
        case tuple() if hasattr(value, "_fields"):
            names = list(value._fields)
        case tuple() | list() | frozenset():
            return [type(value).__name__, [_plain(item, arrays) for item in value]]
        case _ if is_dataclass(value):
            names = [field.name for field in fields(value) if field.compare]
        case _:
            raise TypeError(f"A {kind} cannot be stored.")
    return [kind, {name: _plain(getattr(value, name), arrays) for name in names}]


def _rebuilt(plain: Any, arrays: Any) -> Any:
    if not isinstance(plain, list):
        return plain
    kind, content = plain
    match kind:
        case "array":
            return arrays[content]
        case "scalar":
            return arrays[content][()]
        case "objects":
            return np.array(_rebuilt(content, arrays), dtype=object)
        case "date":
            return date.fromisoformat(content)
        case "dict":
            return dict(_rebuilt(content, arrays))
        case "tuple" | "list" | "frozenset":
            return {"tuple": tuple, "list": list, "frozenset": frozenset}[kind](_rebuilt(i, arrays) for i in content)
    own = _own_class(kind)
    if issubclass(own, Enum):
        return own[content]
    return own(**{name: _rebuilt(item, arrays) for name, item in content.items()})


def _own_class(kind: str) -> type:
    module, _, name = kind.partition(":")
    found = getattr(import_module(module), name) if module.partition(".")[0] == _PACKAGE else None
    if (
        isinstance(found, type)
        and found.__module__ == module
        and (is_dataclass(found) or issubclass(found, Enum | tuple))
    ):
        return found
    raise ValueError(f"{kind} is not one of Shelfcast's plain classes.")
