"""The usual names of columns in English, Russian, German, French and Spanish."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

_FILLERS = frozenset({"de", "du", "des", "del", "d", "la", "le", "l", "der", "of", "the"})


@lru_cache(maxsize=65536)
def plain(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


def _key(text: str) -> str:
    """The same for `Product group`, `PRODUCT_GROUP` and `ProductGroup`."""
    return "".join(word for word in plain(text).split() if word not in _FILLERS)


def _keys(names: str) -> frozenset[str]:
    return frozenset(_key(name) for name in names.split(","))


def _with(names: frozenset[str], words: frozenset[str]) -> frozenset[str]:
    return frozenset(joined for name in names for word in words for joined in (name + word, word + name))


_NAME = _keys("name, description, название, наименование, имя, bezeichnung, nom, libellé, nombre, descripción")
_CODE = _keys("id, code, no, nr, nbr, num, number, key, код, номер, nummer, numéro, n, código, cod")
_SOLD = _keys(
    "sold, sale, sales, net, total, daily, weekly, monthly, продано, проданное, продаж, проданных, verkauft, "
    "verkaufte, vendue, vendues, vendu, vendida, vendidas, pcs, kg, шт, кг, stk"
)


def _named_or_coded(names: str) -> tuple[frozenset[str], ...]:
    keys = _keys(names)
    return keys, _with(keys, _NAME), _with(keys, _CODE)


_DATE = _keys("date, дата, datum, fecha, datetime, date time, date and time, дата и время, date et heure, fecha y hora")
_OF_SALE = _keys(
    "sale, sales, business, trading, transaction, order, invoice, receipt, purchase, posting, calendar, продажи, "
    "продаж, чека, документа, операции, verkaufs, beleg, buchungs, bon, rechnungs, vente, ventes, venta, ventas"
)
DAY = _keys(
    "day, день, tag, jour, día, timestamp, ds, dt, sold at, sold on, created at, zeitstempel, zeitpunkt, horodatage"
)
WEEK = _keys(
    "week, week ending, week end, week starting, week start, week commencing, неделя, woche, kalenderwoche, kw, "
    "semaine, semana"
)
MONTH = _keys("month, месяц, monat, mois, mes")
YEAR = _keys("year, год, jahr, année, año")
_PERIOD = WEEK | MONTH | _keys("period, период, periode, zeitraum, periodo, year month")
_DATES = (_DATE, _with(_DATE | DAY, _OF_SALE), DAY, _PERIOD)

_STORES = _named_or_coded(
    "store, stores, shop, branch, outlet, магазин, магазина, филиал, филиала, торговая точка, точка продаж, filiale, "
    "filial, geschäft, laden, markt, verkaufsstelle, magasin, boutique, point de vente, succursale, tienda, "
    "sucursal, punto de venta"
) + _named_or_coded(
    "location, site, точка, тт, подразделение, склад, standort, niederlassung, établissement, establecimiento, local"
)
_GROUPS = _named_or_coded(
    "product group, group, category, product category, item group, item category, article group, группа, группы, "
    "товарная группа, группа товаров, группа товара, категория, категории, категория товара, категория товаров, "
    "номенклатурная группа, gruppe, warengruppe, warengruppen, produktgruppe, artikelgruppe, kategorie, "
    "produktkategorie, groupe, groupe de produits, groupe de produit, groupe d'articles, catégorie, "
    "catégorie de produit, catégorie de produits, grupo, grupo de productos, grupo de producto, "
    "categoría, categoría de producto, categoría de productos"
) + _named_or_coded(
    "family, product family, department, dept, product line, product type, отдел, раздел, abteilung, sortiment, "
    "famille, famille de produits, rayon, familia, departamento, sección"
)
_ARTICLE = (
    "article, product, item, sku, артикул, товар, товара, продукт, номенклатура, artikel, produkt, ware, produit, "
    "artículo, producto"
)
_QUANTITY = _keys(
    "quantity, quantities, qty, qnty, units, pieces, pcs, количество, кол-во, кол, штук, шт, продано, menge, anzahl, "
    "stück, stückzahl, stk, absatz, absatzmenge, verkaufsmenge, quantité, quantités, qté, unités, cantidad, cant, "
    "unidades, uds, sold"
)
_MONEY = _keys(
    "revenue, turnover, takings, выручка, оборот, сумма, umsatz, betrag, erlös, chiffre d'affaires, ca, montant, "
    "importe, ingresos, facturación, total, sum, summe"
)
_SALES = _keys("sales, demand, volume, count, продажи, спрос, объём, verkäufe, verkauf, ventes, ventas, venta")
_AMOUNT = _keys("amount, value, y, значение, wert, valeur, valor")
MONEY = _MONEY | _with(_MONEY, _SOLD)
_PRICE = _keys("price, unit price, цена, preis, einzelpreis, stückpreis, prix, prix unitaire, precio, precio unitario")

# For each role, its names from the most to the least telling.
_RANKS: dict[str, tuple[frozenset[str], ...]] = {
    "date": _DATES,
    "store": _STORES,
    "product_group": _GROUPS,
    "article": (*_named_or_coded(_ARTICLE), _keys("stock code, ean, upc, plu, barcode, штрихкод")),
    "quantity": (
        _QUANTITY | _with(_QUANTITY, _SOLD) | _keys("items sold, number sold, количество товара"),
        _SALES | _with(_SALES, _SOLD),
        _AMOUNT | _with(_AMOUNT, _SOLD),
        MONEY,
    ),
    "price": (_PRICE,),
    "name": (
        _keys("event, event name, holiday, событие, праздник, ereignis, feiertag, événement, fête, evento, festivo"),
        _NAME - _keys("description, descripción"),
        _keys("title, description, aktion, descripción"),
    ),
    "start": (
        _keys(
            "start, start date, from, date from, begin, first day, начало, дата начала, с, beginn, von, anfang, "
            "startdatum, début, date de début, inicio, fecha de inicio, desde"
        ),
        *_DATES,
    ),
    "end": (
        _keys(
            "end, end date, to, date to, until, last day, конец, окончание, дата окончания, по, ende, bis, "
            "enddatum, fin, date de fin, fecha de fin, hasta"
        ),
    ),
}

# Columns that exports often carry, and that are neither a store, a group nor a quantity.
_ASIDES = (
    _PRICE
    | _CODE
    | frozenset().union(
        *_named_or_coded(
            "row, line, index, receipt, transaction, order, invoice, ticket, basket, customer, cashier, till, time, "
            "hour, weekday, day of week, year, note, notes, comment, comments, remark, currency, unit, cost, "
            "discount, tax, vat, payment, promo, promotion, unnamed 0, п/п, чек, чека, касса, кассир, время, год, "
            "день недели, примечание, комментарий, валюта, ед изм, скидка, ндс, bon, beleg, kasse, kunde, zeit, "
            "uhrzeit, wochentag, jahr, bemerkung, kommentar, notiz, währung, einheit, rabatt, mwst, caisse, client, "
            "heure, année, commentaire, remarque, devise, remise, tva, caja, cliente, hora, año, nota, comentario, "
            "moneda, descuento, iva"
        )
    )
)
_KNOWN = _ASIDES.union(*(names for ranks in _RANKS.values() for names in ranks))
_MEASURES = _QUANTITY | _SALES | _AMOUNT | _MONEY | _PRICE


@lru_cache(maxsize=65536)
def _spellings(header: str) -> frozenset[str]:
    """With and without a unit: `Menge (Stk.)`, `Количество, шт`."""
    return frozenset({_key(header), _key(re.split(r"(?<=.)[(\[,][^;|\t,]{0,15}$", header)[0])}) - {""}


def is_among(header: str, names: frozenset[str]) -> bool:
    return not names.isdisjoint(_spellings(header))


def is_known(header: str) -> bool:
    return is_among(header, _KNOWN)


def speaks_of_measure(header: str) -> bool:
    return not _MEASURES.isdisjoint(plain(header).split())


def speaks_of_store(header: str) -> bool:
    return not _STORES[0].isdisjoint(re.findall(r"[^\W\d]+", plain(header)))


def is_same(header: str, name: str) -> bool:
    """Whether a header is the one that the user named, in any case and spacing."""
    return header == name or plain(header).replace(" ", "") == plain(name).replace(" ", "") != ""


def has_usual_names(role: str) -> bool:
    return role in _RANKS


def is_money(header: str) -> bool:
    return is_among(header, MONEY | _PRICE)


def rank(header: str, role: str) -> int | None:
    """0 for the role's most telling names, more for vaguer ones, and None for any other header."""
    return next((place for place, names in enumerate(_RANKS.get(role, ())) if is_among(header, names)), None)


def match_headers(headers: Sequence[str], role: str) -> list[str]:
    """The headers that fit the role best: none, one, or several that fit equally."""
    ranked = [(place, header) for header in headers if (place := rank(header, role)) is not None]
    return [header for place, header in ranked if place == min(ranked)[0]]
