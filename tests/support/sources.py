"""Filling a database of any kind, and reading a source back."""

import csv
import io
from dataclasses import dataclass
from datetime import date, timedelta

import sqlalchemy as sa

from forecasting.settings.loading import settings_from
from forecasting.sources.opening import open_chain, read_sales
from forecasting.sources.survey.overview import write_daily

PLAIN = "date DATE, store VARCHAR(40), product_group VARCHAR(40), quantity DOUBLE PRECISION"
DAY = date(2025, 3, 3)  # a Monday


@dataclass
class Database:
    kind: str
    url: str

    def execute(self, *statements, rows=None):
        """Names in double quotes are quoted as the database wants them."""
        engine = sa.create_engine(self.url, poolclass=sa.NullPool)
        with engine.begin() as connection:
            for statement in statements:
                connection.execute(sa.text(statement.replace('"', "`") if self.kind == "mariadb" else statement), rows)

    def table(self, name, columns, rows):
        self.execute(f"CREATE TABLE {name} ({columns})")
        if rows:
            values = [{f"v{at}": str(v) if isinstance(v, date) else v for at, v in enumerate(row)} for row in rows]
            self.execute(f"INSERT INTO {name} VALUES ({', '.join(f':{key}' for key in values[0])})", rows=values)

    def daily(self, **source):
        return daily(self.url, **source)


def daily(url, **source):
    """The daily table as {(date, store, group): quantity}, and the notes by kind."""
    text = io.StringIO()
    with read_sales(settings_from({"source": {"url": url, **source}}).source) as reading:
        write_daily(reading, None, text)
    rows = list(csv.reader(io.StringIO(text.getvalue())))[1:]
    return {tuple(row[:3]): float(row[3]) for row in rows}, by_kind(reading.understood.notes)


def opened(url, as_of=None, settings=None, **source):
    return open_chain(settings_from({"source": {"url": url, **source}, **(settings or {})}), as_of)


def by_kind(notes):
    return {note.kind: " ".join(other.message for other in notes if other.kind == note.kind) for note in notes}


def steady_rows(last, days=70, stores=("A", "B"), groups=("bread", "milk")):
    return [
        (last - timedelta(back), store, group, 100 + back % 5)
        for back in range(days)
        for store in stores
        for group in groups
    ]


def write_csv(path, rows, header="date,store,product_group,quantity"):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path
