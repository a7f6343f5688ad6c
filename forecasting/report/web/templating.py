"""The template environment and the static files that every page shares."""

import json
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from ... import formats

ASSETS = Path(__file__).with_name("assets")


def render(template: str, context: dict[str, object]) -> str:
    """A page as text, with every value escaped. It holds its styles and scripts unless `root` is in the context."""
    return _environment().get_template(template).render(context)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals["asset"] = lambda name: Markup((ASSETS / name).read_text(encoding="utf-8"))
    for name in ("amount", "counted", "dated", "day", "figure", "percent"):
        environment.filters[name] = getattr(formats, name)
    environment.filters["change"] = lambda share: formats.change(share).replace("-", "−")
    environment.filters["from_json"] = json.loads
    return environment
