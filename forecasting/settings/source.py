"""Where the sales and the drivers come from."""

from .base import Section


class SourceSettings(Section):
    pass


class DriverSource(Section):
    pass
