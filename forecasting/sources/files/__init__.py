"""Reading files as shops save them."""

from .headers import match_headers
from .reading import read_file
from .request import Findings, Role

__all__ = ["Findings", "Role", "match_headers", "read_file"]
