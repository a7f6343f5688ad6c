"""How each series is described."""

from .base import Section


class SmoothingSettings(Section):
    pass


class ChangePointSettings(Section):
    pass


class TrendSettings(Section):
    pass


class ArimaSettings(Section):
    pass
