"""A file that says which product group each article belongs to."""

from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from duckdb import DuckDBPyConnection

from ...errors import InputError
from ...formats import counted
from ...settings.source import Articles
from ..checks.remarks import some
from ..files import Role, read_file
from .scratch import one_row
from .staging import Understood


def load_mapping(connection: DuckDBPyConnection, file: Path, articles: Articles, by_article: bool) -> Understood:
    """Fills the table `mapping`: `article, product_group`. Where articles are forecast, the file may only name them."""
    required = {"article": True, "product_group": not by_article} | ({"article_name": False} if by_article else {})
    roles = [
        Role(role, "text", getattr(articles, role), must, f"source.articles.{role}") for role, must in required.items()
    ]
    found = read_file(connection, "mapping_rows", file, roles, articles.format, "source.articles.format")
    settings = {"articles": found.columns}
    if "product_group" not in found.roles:
        return Understood((), found.notes, settings=settings)
    connection.execute("""
        CREATE TABLE mapping AS SELECT DISTINCT article, product_group FROM mapping_rows
        WHERE trim(article) <> '' AND trim(product_group) <> ''""")
    doubled = connection.execute("SELECT article FROM mapping GROUP BY 1 HAVING count(*) > 1 ORDER BY 1").fetchall()
    if doubled:
        refuse_two_groups(str(file), [article for (article,) in doubled])
    count, groups = one_row(connection, "SELECT count(*), count(DISTINCT product_group) FROM mapping")
    line = f"Groups: {file} puts {counted(count, 'article')} in {counted(groups, 'group')}."
    return Understood((line,), found.notes, {role: role for role in found.roles}, settings=settings)


def refuse_two_groups(where: str, articles: Sequence[object]) -> NoReturn:
    raise InputError(
        f"In {where}, these articles belong to more than one group, so their sales would count twice: "
        f"{some([repr(str(article)) for article in articles])}. Keep one group for each."
    )
