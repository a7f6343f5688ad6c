"""Reading files as shops save them."""

from .reading import read_file
from .request import Findings, Role

__all__ = ["Findings", "Role", "read_file"]
