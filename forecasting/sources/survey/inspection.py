"""What `check` and `init` look for beyond what a run reads: articles, their names and prices, and voids."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ...settings.source import SourceSettings
from ..chain import Note
from ..columns.contents import examples
from ..columns.scoring import details_of
from ..locations import is_database
from ..opening import Reading
from ..workspace.scratch import open_workspace

if TYPE_CHECKING:
    from ..database.survey.schema import Schema


@dataclass(frozen=True)
class Inspection:
    lines: list[str]
    notes: list[Note]
    has_articles: bool
    prices: dict[str, Any] | None  # the config's section, where the sales have the prices too


@contextmanager
def opened(source: SourceSettings) -> Iterator["Schema"]:
    from ..database import open_database  # SQLAlchemy is slow to import
    from ..database.survey.schema import Schema

    with open_workspace() as workspace:
        yield Schema(
            open_database(str(source.url), source.password_env, source.retries, workspace.folder, source.timeout)
        )


def inspect(source: SourceSettings, reading: Reading, articles: bool) -> Inspection:
    columns = reading.understood.columns
    if is_database(str(source.url)):
        return _in_database(source.model_copy(update={"columns": source.columns.model_copy(update=columns)}), articles)
    seen, prices = {**columns, **reading.understood.seen}, None
    if "unit_price" in seen and "date" in seen:
        own = {role: seen.get(role, "") for role in ("date", "store", "article")} | {"price": seen["unit_price"]}
        prices = {"url": source.url, "format": source.format.model_dump(exclude_none=True), "columns": own}
    return Inspection(_article_lines(seen, articles), [], "article" in seen, prices)


def _in_database(source: SourceSettings, articles: bool) -> Inspection:
    from ..database import find_relation
    from ..database.columns import headings, likely_columns
    from ..database.survey.supply import prices_in_sales
    from ..database.survey.voids import void_doubts

    with opened(source) as schema:
        sales = find_relation(schema.database, source.table, source.query, "source.")
        seen = {role: header for role, header in source.columns if header in sales.sample}
        lines = [f"Values of {header!r}: {examples(sales.sample[header])}" for header in dict.fromkeys(seen.values())]
        if source.columns.article is None and (likely := likely_columns(sales, "article", guess=False)):
            seen["article"] = likely[0]
        if "article" in seen:
            seen |= details_of(headings(sales), seen)
        if source.articles and source.articles.table and "article_name" not in seen:
            listed = find_relation(schema.database, source.articles.table, None, "source.articles.")
            if likely := likely_columns(listed, "article_name", guess=False):
                seen["article_name"] = likely[0]
        prices = prices_in_sales(sales, source, seen["unit_price"]) if articles and "unit_price" in seen else None
        return Inspection(
            lines + _article_lines(seen, articles), [*void_doubts(sales, source)], "article" in seen, prices
        )


def _article_lines(seen: Mapping[str, str], articles: bool) -> list[str]:
    if "article" not in seen:
        return []
    details = {"article_name": "names", "unit_price": "prices"}
    found = "".join(f", their {noun} in {seen[role]!r}" for role, noun in details.items() if role in seen)
    way = "" if articles else " To forecast each of them, give --articles, or set articles = true."
    return [f"The source has articles, in {seen['article']!r}{found}.{way}"]
