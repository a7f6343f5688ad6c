"""How runs are carried out, scheduled and kept."""

from .base import Section


class RunSettings(Section):
    pass


class ScheduleSettings(Section):
    pass


class NotifySettings(Section):
    pass


class ArchiveSettings(Section):
    pass
