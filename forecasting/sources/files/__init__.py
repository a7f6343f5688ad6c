"""Reading files as shops save them."""

from .reading import EmptyError, read_file
from .request import Findings, Role

__all__ = ["EmptyError", "Findings", "Role", "read_file"]
