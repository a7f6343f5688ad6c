"""The template environment and the static files that every page shares."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from pydantic_core import to_json

from ... import formats

ASSETS = Path(__file__).with_name("assets")


def render(template: str, context: dict[str, object]) -> str:
    """A page as text, with every value escaped. It holds its styles and scripts unless `root` is in the context."""
    return _environment().get_template(template).render(context)


class _RowsFirst(Environment):
    """Jinja tries `row.name` as an attribute first, and the exception is dear on thousands of pages."""

    def getattr(self, obj: Any, attribute: str) -> Any:
        return obj[attribute] if type(obj) is dict and attribute in obj else super().getattr(obj, attribute)


def _json(value: object) -> str:
    """Several times as quick on floats as the standard library. NaN becomes null."""
    return to_json(value, inf_nan_mode="null").decode()


@cache
def _environment() -> Environment:
    environment = _RowsFirst(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.policies |= {"json.dumps_function": _json, "json.dumps_kwargs": {}}
    environment.globals["asset"] = lambda name: Markup((ASSETS / name).read_text(encoding="utf-8"))
    for name in ("amount", "counted", "dated", "day", "exact", "figure", "percent"):
        environment.filters[name] = getattr(formats, name)
    environment.filters["change"] = lambda share: formats.change(share).replace("-", "−")
    environment.filters["words"] = lambda name: name.replace("_", " ")
    environment.filters["part"] = lambda segment: f"Segment {segment}" if segment else "Whole history"
    environment.filters["from_json"] = json.loads
    return environment
