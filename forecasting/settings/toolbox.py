"""Settings of the classical methods."""

from .base import Scoped, Section


class ExponentialSmoothingSettings(Section):
    pass


class OutlierSettings(Section):
    pass


class Intervention(Scoped):
    pass
