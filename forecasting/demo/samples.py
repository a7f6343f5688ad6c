"""A sample chain's database and config, written into a folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import duckdb
import pandas as pd

from .. import clock
from ..errors import InputError
from .bakery import CREDIT, read_bakery
from .generated import GROUPS, STORES, generate_chain
from .goods import with_goods

_GENERATED = """\
articles = true

[source]
url = "duckdb:///sample.duckdb"
table = "sales"
columns = { date = "sold_on", store = "shop", article = "article_id", quantity = "units" }
articles = { table = "articles", product_group = "category" }
unit = "pcs"

[prices]
table = "prices"

[stock]
table = "stock"

[deliveries]
table = "deliveries"

[terms]
table = "terms"

[[drivers]]
table = "promotions"
columns = { date = "day", product_group = "category" }

[calendar]
country = "GB"
subdivision = "ENG"
"""
_BAKERY = """
[source]
url = "duckdb:///sample.duckdb"

[[drivers]]
table = "sales"
values = ["promotion"]

[calendar]
country = "DE"
subdivision = "BW"
"""


@dataclass(frozen=True)
class Sample:
    config: Path
    last_day: date
    description: str
    store: str | None  # whose orders to show, if the sample has stock and terms


def write_sample(data: str, folder: Path) -> Sample:
    """`data` is `generated` or `bakery`."""
    config, heading = (
        folder / "demo.toml",
        f"# Written by `shelfcast demo --data {data}`, and again by each new demo.\n",
    )
    _refuse_other_results(folder, config, heading)
    if data == "bakery":
        sales = read_bakery()
        tables, text, last_day, description = {"sales": sales}, _BAKERY, sales["date"].max().date(), CREDIT
    else:
        last_day = clock.today() - timedelta(days=1)
        tables, text = with_goods(generate_chain(last_day), last_day), _GENERATED
        description = (
            f"Generated sales of {len(STORES)} stores and {len(GROUPS)} product groups, by article, with prices, "
            "stock and terms of supply. "
            "The table `planted` lists the changes that were put in."
        )
    folder.mkdir(parents=True, exist_ok=True)
    config.write_text(f'{heading}# {description}\nout = "."\n{text}\n[report]\nnightly = true\n', encoding="utf-8")
    _write_database(tables, folder / "sample.duckdb")
    return Sample(config, last_day, description, None if data == "bakery" else STORES[0].name)


def _refuse_other_results(folder: Path, config: Path, heading: str) -> None:
    """Sample stores must never turn up among real ones."""
    if config.is_file() and config.read_bytes().startswith(heading.strip().encode()):
        return
    for name in ("archive.duckdb", "forecasts.duckdb", "sample.duckdb", config.name):
        if (folder / name).exists():
            raise InputError(f"{folder} holds a {name} that is not from this demo. Give the demo its own --out folder.")


def _write_database(tables: Mapping[str, pd.DataFrame], path: Path) -> None:
    draft = path.with_name(f"new_{path.name}")
    for leftover in (draft, Path(f"{draft}.wal"), Path(f"{path}.wal")):
        leftover.unlink(missing_ok=True)
    with duckdb.connect(draft) as connection:
        for name, frame in tables.items():
            days = set(frame.select_dtypes("datetime").columns)
            columns = (f'"{column}"::DATE AS "{column}"' if column in days else f'"{column}"' for column in frame)
            connection.from_df(frame).select(", ".join(columns)).create(name)
    draft.replace(path)
