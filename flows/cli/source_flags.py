"""Flags that say how a source is read, so that a file needs no config."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from cyclopts import Parameter

from forecasting.errors import InputError

_COLUMN = Parameter(metavar="NAME")
_CHANGES = Parameter(json_list=False, metavar="SETTING=VALUE")


@Parameter(name="*", group="Reading the source")
@dataclass(frozen=True, kw_only=True)
class SourceFlags:
    date_column: Annotated[str | None, _COLUMN, Parameter(help="The column of dates.")] = None
    store_column: Annotated[str | None, _COLUMN, Parameter(help="The column of stores; '' for one shop.")] = None
    group_column: Annotated[str | None, _COLUMN, Parameter(help="The column of product groups; '' for none.")] = None
    article_column: Annotated[str | None, _COLUMN, Parameter(help="The column of articles; '' for none.")] = None
    quantity_column: Annotated[str | None, _COLUMN, Parameter(help="The column to sum; '' counts the rows.")] = None
    set: Annotated[
        list[str] | None, _CHANGES, Parameter(help="Any setting, as source.table=lines; may be repeated.")
    ] = None

    def over(self, flags: Mapping[str, Any]) -> dict[str, Any]:
        """The settings that these and a command's other flags give, by dotted name."""
        from forecasting.settings.loading import decoded

        if wrong := [text for text in self.set or () if not text.partition("=")[0] or "=" not in text]:
            raise InputError(f"--set takes a setting and its value, as source.table=lines, and {wrong[0]!r} is none.")
        changes = {name.strip(): decoded(text) for name, _, text in (text.partition("=") for text in self.set or ())}
        columns = {
            "date": self.date_column,
            "store": self.store_column,
            "product_group": self.group_column,
            "article": self.article_column,
            "quantity": self.quantity_column,
        }
        given = {**flags, **{f"source.columns.{role}": name for role, name in columns.items()}}
        return changes | {name: value for name, value in given.items() if value is not None}


NO_FLAGS = SourceFlags()
