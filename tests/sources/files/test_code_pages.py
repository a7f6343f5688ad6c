"""Text that is not UTF-8, and the headers of each language."""

import pytest

from tests.support.sales_files import read_sales


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *(("cp1250", names) for names in ("Bułka", "Chleb żytni", "Mąka;Śledź", "Wędliny", "Łódź;Kraków", "Gdańsk")),
        *(
            ("cp1250", names)
            for names in ("Pečivo", "Rohlík;Řízek", "Čaj;Káva", "Plzeň", "Tejföl;Szőlő", "Brânză;Ouă;Făină")
        ),
        *(("cp1254", names) for names in ("Yoğurt;Süt", "Fırın;Şeker", "İçecek;Çay")),
        *(("cp1252", names) for names in ("Crème;Plátano", "Bière;Pêche;Bœuf", "Caffè;Tiramisù", "Jalapeño;Müsli")),
        *(("cp1252", names) for names in ("Brød;Æble;Smør", "Pão;Limões;Maçã", "Nº 5;£5 box", "Brûlée;Goût", "Fløte")),
        *(("cp1251", names) for names in ("ХЛЕБ", "МОЛОКО;ХЛЕБ;СЫР", "Ряжанка;Олія")),
        *(("gbk", names) for names in ("面包;牛奶;鸡蛋;蔬菜", "矿泉水;全麦面包")),
    ],
)
def test_a_code_page_is_told_by_the_spelling(saved, encoding, names):
    text = "date,group,qty\n" + "".join(f"2025-01-31,{name},1\n" for name in names.split(";"))
    assert read_sales(saved(text, encoding=encoding)).frame["product_group"].tolist() == names.split(";")


def test_korean_is_not_taken_for_chinese(saved, refusal):
    assert "encoding" in refusal(saved("date,group,qty\n2025-01-31,우유,1\n2025-01-31,계란빵,1\n", encoding="euc-kr"))


@pytest.mark.parametrize(
    ("encoding", "header", "day", "total"),
    [
        ("cp1252", "Data di vendita;Negozio;Categoria;Quantità;Importo", "31 gennaio 2025", "Totale"),
        ("cp1252", "Data da venda;Loja;Nome do produto;Qtde;Valor total", "31 de janeiro de 2025", "Total geral"),
        ("cp1252", "Verkoopdatum;Winkel;Productgroep;Aantal;Omzet", "31 januari 2025", "Totaal"),
        ("cp1250", "Data sprzedaży;Sklep;Nazwa towaru;Ilość;Wartość brutto", "31 stycznia 2025 r.", "Razem"),
        ("cp1250", "Datum;Prodejna;Zboží;Množství;Tržba", "31. 1. 2025", "Celkem"),
        ("cp1254", "TARİH;Mağaza Adı;Ürün Adı;Satış Adedi;Tutar", "31 Ocak 2025", "Genel Toplam"),
        ("ascii", "Tanggal;Nama Toko;Nama Barang;Jumlah;Total Harga", "31 Januari 2025", "Jumlah"),
        ("gbk", "销售日期;门店;商品名称;销售数量;金额", "2025年1月31日", "合计"),
    ],
)
def test_headers_dates_and_totals_in_each_language(saved, encoding, header, day, total):
    path = saved(f"{header}\n{day};A;Rye;5;12,50\n{day};A;Rye;2;5,00\n{total};;;7;17,50\n", encoding=encoding)
    assert read_sales(path).sales == {("2025-01-31", "A", "Rye"): 7}
