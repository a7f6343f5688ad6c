"""Reading a file as the commands do, and writing a table in the forms that shops save."""

import csv
import gzip
import io
import random
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, timedelta

import duckdb
import openpyxl
import pandas as pd
import xlwt

from forecasting.settings.files import FileFormat
from forecasting.sources.files import Findings, Role, read_file

KINDS = {"date": "date", "store": "text", "product_group": "text", "article": "text", "quantity": "number"}


@dataclass
class Read:
    frame: pd.DataFrame
    findings: Findings

    @property
    def sales(self):
        """The sum for each ISO date, store and group, with None for what the file lacks."""
        sums = Counter()
        for row in self.frame.astype(object).where(self.frame.notna(), None).to_dict("records"):
            if row["quantity"] is not None:
                group = row.get("product_group", row.get("article"))
                sums[row["date"].date().isoformat(), row.get("store"), group] += row["quantity"]
        return {key: round(total, 6) for key, total in sums.items()}

    @property
    def notes(self):
        return "\n".join(note.message for note in self.findings.notes)

    @property
    def lines(self):
        return "\n".join(self.findings.lines)


def read_as(location, roles, other_numbers=False, **format):
    with duckdb.connect(config={"threads": 1}) as connection:
        findings = read_file(connection, "rows", location, roles, FileFormat(**format), other_numbers=other_numbers)
        return Read(connection.table("rows").df(), findings)


def read_sales(location, columns=None, **format):
    roles = [
        Role(name, kind, (columns or {}).get(name), name == "date", f"source.columns.{name}", clock=name == "date")
        for name, kind in KINDS.items()
    ]
    return read_as(location, roles, **format)


def write_workbook(path, sheets):
    if path.suffix == ".xls":
        book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for row, cells in enumerate(rows):
                for place, cell in enumerate(cells):
                    sheet.write(row, place, cell, *[dated] * isinstance(cell, date))
    else:
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for cells in rows:
                sheet.append(cells)
    book.save(path)
    return path


@dataclass(frozen=True)
class Language:
    headers: tuple[str, str, str, str]
    total: str
    code_page: str
    stores: tuple[str, ...]
    groups: tuple[str, ...]
    months: str


LANGUAGES = [
    Language(
        ("Date", "Shop", "Category", "Qty"),
        "Total",
        "cp1252",
        ("007", "7a", "North, upper", 'The "Big" One'),
        ("NA", "None", "Fruit; veg", "Total Care", "0042"),
        "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
    ),
    Language(
        ("Дата", "Магазин", "Группа", "Количество"),
        "Итого",
        "cp1251",
        ("Центр", "№ 12", "Южный"),
        ("Хлеб", "Молоко и сыр", "Овощи"),
        "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    ),
    Language(
        ("Datum", "Filiale", "Warengruppe", "Menge"),
        "Summe",
        "cp1252",
        ("Köln", "Süd", "01"),
        ("Gemüse", "Süßwaren", "Öl"),
        "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    ),
    Language(
        ("Date", "Magasin", "Catégorie", "Quantité"),
        "Sous-total",
        "cp1252",
        ("Orléans", "L'Étoile", "Nîmes"),
        ("Œufs", "Pâtes", "Thé | café"),
        "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    ),
    Language(
        ("Fecha", "Tienda", "Categoría", "Cantidad"),
        "Total general",
        "cp1252",
        ("León", "Málaga", "A Coruña"),
        ("Lácteos", "Jamón", "Piñas"),
        "ene feb mar abr may jun jul ago sep oct nov dic",
    ),
]
DATE_FORMS = [
    *("{0:%Y-%m-%d}", "{0:%Y/%m/%d}", "{0:%Y%m%d}", "{0:%d.%m.%Y}", "{0:%m/%d/%Y}", "{0:%d/%m/%y}", "{0:%m-%d-%y}"),
    *("{0.day}.{0.month}.{0.year}", "{0.month}/{0.day}/{0:%y}", "{0.day} {month} {0.year}", "{0:%b %d, %Y}"),
    *("{0:%d-%b-%y}", "{serial}", "{0:%Y-%m-%dT%H:%M:%S}", "{0:%d.%m.%Y %H:%M}", "{0:%m/%d/%Y %I:%M %p}"),
]


def write_random_sales(folder, seed):
    """A random table in a random form. Returns where it lies, and what it holds."""
    rng = random.Random(seed)
    language = rng.choice(LANGUAGES)
    first = date(2019, 1, 1) + timedelta(rng.randrange(2400))
    days = [first + timedelta(step) for step in range(rng.randint(16, 40))]  # enough to pass a 12th
    stores = rng.sample(language.stores, rng.randint(1, 3)) if rng.random() < 0.8 else [None]
    groups = rng.sample(language.groups, rng.randint(2, 3))
    layout = rng.choice(["long", "long", "long", "counted", "dates_across", "groups_across"])
    sales = {
        (day, store, group): rng.randint(1, 3) if layout == "counted" else _quantity(rng)
        for day in days
        for store in stores
        for group in groups
    }
    kind = rng.choice(["csv"] * 6 + ["xlsx", "xls", "parquet", "folder"])
    typed = kind in ("xlsx", "xls", "parquet") and rng.random() < 0.7
    dated = (lambda day: day) if typed else _date_writer(rng, language)
    number = (lambda value: value) if typed else _number_writer(rng, language)
    halves = [days[:8], days[8:]] if kind == "folder" else [days]
    for place, half in enumerate(halves):
        rows = _laid_out(rng, language, layout, sales, (half, stores, groups), dated, number, plain=kind == "parquet")
        path = _saved(rng, language, rows, folder / f"sales {place}.{'csv' if kind == 'folder' else kind}")
    return folder if kind == "folder" else path, {(day.isoformat(), *key): q for (day, *key), q in sales.items()}


def _quantity(rng):
    return rng.choice([rng.randint(1, 99), rng.randint(-900, 900) / 4, rng.randint(1000, 3_000_000) / 2])


def _date_writer(rng, language):
    form = rng.choice(DATE_FORMS)

    def write(day):
        moment = datetime(day.year, day.month, day.day, rng.randrange(24), rng.randrange(60))
        month = language.months.split()[day.month - 1]
        return form.format(moment, month=month, serial=(day - date(1899, 12, 30)).days)

    return write


def _number_writer(rng, language):
    mark = rng.choice(".,")
    split = rng.choice(["", " ", "\xa0", "," if mark == "." else "."])
    currency = rng.choice(["{}", "{}", "${}", "{} €", "{} руб." if language.code_page == "cp1251" else "£{}"])
    negative = rng.choice(["-{}", "({})", "{}-"])

    def write(value):
        text = currency.format(f"{abs(value):,.2f}".translate({ord(","): split, ord("."): mark}))
        return negative.format(text) if value < 0 else text

    return write


def _laid_out(rng, language, layout, sales, keys, dated, number, plain):
    days, stores, groups = keys
    respell = rng.choice([str, str.upper, str.lower, " {} ".format])
    on, at, of, quantity = map(respell, language.headers)
    sums = not plain and rng.random() < 0.4
    if layout == "dates_across":
        header = [at, of, *map(dated, days)]
        body = [[s, g, *(number(sales[d, s, g]) for d in days)] for s in stores for g in groups]
        totals = [sum(sales[d, s, g] for s in stores for g in groups) for d in days]
        body += [["", language.total, *map(number, totals)]] * sums
    elif layout == "groups_across":
        header = [at, on, *groups, *[language.total] * sums]
        body = [
            [s, dated(d), *map(number, (row := [sales[d, s, g] for g in groups]) + [sum(row)] * sums)]
            for d in days
            for s in stores
        ]
    elif layout == "counted":
        header = [at, on, of]
        body = [[s, dated(d), g] for (d, s, g), count in sales.items() if d in days for _ in range(count)]
    else:
        header, body = [at, on, of, quantity], []
        for d in days:
            for s in stores:
                body += [[s, dated(d), g, number(sales[d, s, g])] for g in groups]
                body += [[s, dated(d), language.total, number(sum(sales[d, s, g] for g in groups))]] * sums
        body += [["", language.total, "", number(sum(q for key, q in sales.items() if key[0] in days))]] * sums
    order = list(range(stores == [None], len(header)))
    if layout in ("long", "counted"):
        rng.shuffle(order)
    rows = [[row[place] for place in order] for row in [header, *body]]
    return rows if plain else _cluttered(rng, rows)


def _cluttered(rng, rows):
    for extra in ([], [""] * len(rows[0]), rows[0]):
        if rng.random() < 0.3:
            rows.insert(rng.randint(2, len(rows)), extra)
    if rng.random() < 0.3:
        place = rng.randint(0, 2)
        rows = [[*row[:place], "", *row[place:]] for row in rows]
    title = [["Sales report, all stores"], ["Printed", "05.02.2025"], []] * (rng.random() < 0.3)
    return title + rows + [[], ["End of report"]] * (rng.random() < 0.2)


def _saved(rng, language, rows, path):
    if path.suffix == ".parquet":
        pd.DataFrame(rows[1:], columns=list(map(str, rows[0]))).to_parquet(path)
    elif path.suffix != ".csv":
        write_workbook(path, ({"About": [["Exported from the till"]]} if rng.random() < 0.5 else {}) | {"Data": rows})
    else:
        separator, ending, text = rng.choice(",;\t|"), rng.choice(["\n", "\r\n", "\r"]), io.StringIO()
        text.write(f"sep={separator}{ending}" * (rng.random() < 0.15))
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
        encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", language.code_page])
        path.write_bytes(text.getvalue().encode(encoding))
    if rng.random() < 0.15:
        path.write_bytes(gzip.compress(path.read_bytes(), mtime=0))
        return path.rename(path.with_name(f"{path.name}.gz"))
    return path
