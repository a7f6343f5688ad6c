"""How a file is read."""

from .base import Section


class FileFormat(Section):
    pass
