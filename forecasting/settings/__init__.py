"""Pydantic models of the config file."""

from .method import Method
from .root import Settings

__all__ = ["Method", "Settings"]
