"""What managers are shown."""

from pydantic import Field

from .base import Section


class ReportSettings(Section):
    nightly: bool = False  # rebuild the page after each run
    title: str = Field(default="All stores", min_length=1)


class AlertSettings(Section):
    limit: int = Field(default=12, ge=0)
    per_store: int = Field(default=5, ge=0)
    min_share: float = Field(default=0.01, ge=0, le=1)  # of a store's coming sales that must be at stake
