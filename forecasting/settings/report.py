"""What managers are shown."""

from .base import Section


class ReportSettings(Section):
    pass


class AlertSettings(Section):
    pass
