"""What every section of the config file has in common."""

from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationInfo, field_validator


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True, hide_input_in_errors=True)


def _beside_config(path: Path, info: ValidationInfo) -> Path:
    folder = (info.context or {}).get("folder", Path())
    return Path(folder, path.expanduser()).absolute()


ConfigPath = Annotated[Path, AfterValidator(_beside_config)]
"""A path, read as relative to the config file that gives it."""


def _not_blank(name: str) -> str:
    if not name.strip():
        raise ValueError("it is empty; give a name")
    return name.strip()


Name = Annotated[str, AfterValidator(_not_blank)]


class Scoped(Section):
    """An entry for the whole chain, or only for some stores or groups."""

    stores: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()

    @field_validator("stores", "groups", mode="before")
    @classmethod
    def _not_an_empty_list(cls, names: object) -> object:
        if isinstance(names, list) and not names:
            raise ValueError("an empty list could mean all or none; leave it out for all, or remove the entry")
        return names

    def applies_to(self, store: str, group: str) -> bool:
        return (not self.stores or store in self.stores) and (not self.groups or group in self.groups)
