"""The whole config file."""

from pathlib import Path
from typing import Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from .base import ConfigPath, Name
from .calendar import CalendarSettings
from .method import Method, Override
from .operation import ArchiveSettings, ExportSettings, NotifySettings, RunSettings, ScheduleSettings
from .report import AlertSettings, ReportSettings
from .side_tables import DeliverySource, PriceSource, StockSource, TermsSource
from .source import DriverSource, SourceSettings
from .toolbox import Intervention


class Settings(Method):
    out: ConfigPath = Field(Path("results"), validate_default=True)
    horizon: int | None = Field(None, ge=1, le=730)  # the frequency's default when unset
    holdout: int | None = Field(None, ge=0, le=730)  # likewise; 0 turns it off
    articles: bool = False  # forecast every article too
    pretrained: Name | None = None  # a Chronos-2 model or its folder, to join the groups' forecast
    source: SourceSettings = SourceSettings()
    drivers: tuple[DriverSource, ...] = ()
    prices: PriceSource | None = None
    stock: StockSource | None = None
    deliveries: DeliverySource | None = None
    terms: TermsSource | None = None
    calendar: CalendarSettings = CalendarSettings()
    interventions: tuple[Intervention, ...] = ()
    overrides: tuple[Override, ...] = ()
    run: RunSettings = RunSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    notify: NotifySettings = NotifySettings()
    archive: ArchiveSettings = ArchiveSettings()
    export: ExportSettings = ExportSettings()
    report: ReportSettings = ReportSettings()
    alerts: AlertSettings = AlertSettings()

    @field_validator("pretrained")
    @classmethod
    def _folder_beside_config(cls, name: str | None, info: ValidationInfo) -> str | None:
        if name is None:
            return None
        folder = Path((info.context or {}).get("folder", ""), Path(name).expanduser()).absolute()
        return str(folder) if folder.is_dir() or name.startswith((".", "~")) else name

    @model_validator(mode="after")
    def _overrides_are_methods(self) -> Self:
        for override in self.overrides:
            override.laid_over(self)
        return self

    def method_for(self, store: str, group: str) -> Method:
        """The chain's method with the matching overrides laid over it, later ones last."""
        method: Method = self
        for override in self.overrides:
            if override.applies_to(store, group):
                method = override.laid_over(method)
        return method
