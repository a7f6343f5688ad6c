"""Dates, numbers and names."""

from datetime import date, time, timedelta

import pytest

from tests.support.sales_files import read_sales, write_workbook


def with_dates(*dates, header="date"):
    return f"{header};qty\n" + "".join(f"{text};1\n" for text in dates)


def with_numbers(*numbers):
    return "date;qty\n" + "".join(f"2025-01-{day:02};{text}\n" for day, text in enumerate(numbers, 1))


def dates_in(read):
    return [day.date().isoformat() for day in read.frame["date"]]


@pytest.mark.parametrize(
    "text",
    [
        *("2025-01-31", "2025/1/31", "2025.01.31", "20250131", "31012025", "20250131093000", "45688", "45688,75"),
        *("31.01.2025", "31/1/2025", "1/31/2025", "01-31-2025", "31. 1. 2025", "31.01.2025 г.", "Fri 31/01/2025"),
        *("31 Jan 2025", "31-JAN-2025", "January 31st, 2025", "Friday, January 31, 2025", "31JAN2025", "2025-Jan-31"),
        *("31 января 2025 г.", "31. Januar 2025", "31 janv. 2025", "viernes, 31 de enero de 2025"),
        *("2025-01-31 23:59", "2025-01-31T23:59:59.123456Z", "1/31/2025 11:59:59 PM", "31.01.2025, 9:05"),
    ],
)
def test_a_day_in_any_spelling(saved, text):
    assert dates_in(read_sales(saved(with_dates(text)))) == ["2025-01-31"]


@pytest.mark.parametrize(
    "text", ["2025-03", "2025/03", "03/2025", "202503", "2025M03", "Mar 2025", "Mar-25", "Март 2025"]
)
def test_a_month_is_dated_on_its_first_day(saved, text):
    assert dates_in(read_sales(saved(with_dates(text, header="Month")))) == ["2025-03-01"]


@pytest.mark.parametrize("text", ["2025-W05", "KW 5 2025", "2025-05", "202505", "05/2025"])
def test_a_week_is_dated_on_its_monday(saved, text):
    assert dates_in(read_sales(saved(with_dates(text, header="Week")))) == ["2025-01-27"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Year,Month,Qty\n2024,12,1\n2025,1,2\n", ["2024-12-01", "2025-01-01"]),
        ("Jahr,Monat,Menge\n2024,Dezember,1\n2025,Januar,2\n", ["2024-12-01", "2025-01-01"]),
        ("year,month,day,qty\n2024,12,3,1\n2025,1,2,2\n", ["2024-12-03", "2025-01-02"]),
        ("year,week,qty\n2020,53,1\n2021,1,2\n", ["2020-12-28", "2021-01-04"]),
    ],
)
def test_a_date_spread_over_columns(saved, text, expected):
    read = read_sales(saved(text))
    assert dates_in(read) == expected
    assert "date" not in read.findings.columns


def test_times_and_zones_are_kept(saved):
    frame = read_sales(saved(with_dates("2025-01-31T23:30:05-05:30", "2025-01-31 12:10 AM", "2025-01-31"))).frame
    assert frame["date_clock"].tolist()[:2] == [time(23, 30, 5), time(0, 10)]
    assert frame["date_offset"][0] == -330
    assert frame["date_offset"][1:].isna().all()
    assert frame["date_clock"].isna()[2]


def test_the_last_row_can_settle_the_order(saved):
    read = read_sales(saved(with_dates(*["03/04/2025"] * 5000, "04/13/2025")))
    assert set(dates_in(read)) == {"2025-03-04", "2025-04-13"}
    assert read.findings.format.date_order == "month_first"


@pytest.mark.parametrize("form", ["%d.%m.%y", "%m/%d/%y", "%y-%m-%d"])
@pytest.mark.parametrize("days", [25, 2000])
def test_two_digit_years_are_read_so_that_the_days_stay_together(saved, form, days):
    dates = [date(2019, 3, 1) + timedelta(step) for step in range(days)]
    assert dates_in(read_sales(saved(with_dates(*(f"{day:{form}}" for day in dates))))) == list(map(str, dates))


def test_dates_that_fit_two_orders_are_refused_until_one_is_set(saved, refusal):
    path = saved(with_dates("03/04/2025", "04/04/2025"))
    message = refusal(path)
    assert all(part in message for part in ("'date'", "3 Apr 2025", "4 Mar 2025", "source.format.date_order"))
    assert dates_in(read_sales(path, date_order="month_first")) == ["2025-03-04", "2025-04-04"]


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        (["2025-01-30", "2025-02-30"], "'2025-02-30' (sales.csv, row 3, column 'date') is not a date"),
        (["2025-01-30", "soon"], "'soon' (sales.csv, row 3"),
        (["2025-01-30", "2025-01-30 25:00"], "row 3"),
        (["2025-01-30", "9999-12-31"], "row 3, column 'date') lies outside the years"),
        (["13/01/2025", "01/14/2025"], "mix two orders"),
        (["2025-01-30", "Jan 2025"], "mix two kinds"),
        (["2025-01-30", "", "2025-01-31"], "row 3, has no date"),
        (["Jan 15", "Jan 16", "Jan 17"], "without its year"),
        (["24.12.23", "24.12.24", "24.12.25"], "date_order"),
    ],
)
def test_bad_dates_are_refused_with_their_row(saved, refusal, dates, expected):
    assert expected in refusal(saved(with_dates(*dates)))


def test_days_and_months_that_a_spreadsheet_swapped_are_refused(tmp_path, refusal):
    rows = [[date(2025, day, 3) if day <= 12 else f"{day}/03/2025", 1] for day in range(1, 20)]
    assert "swapped" in refusal(write_workbook(tmp_path / "sales.xlsx", {"Data": [["date", "qty"], *rows]}))


@pytest.mark.parametrize(
    ("texts", "numbers"),
    [
        (["1,5", "1,234"], [1.5, 1.234]),
        (["1,234", "1,234.5"], [1234, 1234.5]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1.234", "0.250"], [1.234, 0.25]),
        (["1 234", "1\xa0234,5", "1\u202f000", "1'000"], [1234, 1234.5, 1000, 1000]),
        (["$5", "-$5.5", "$-5", "($1,200.00)", "$(3)", "US$ 4"], [5, -5.5, -5, -1200, -3, 4]),
        (["5 €", "5,5- €", "−3 руб.", "(2,5 ₽)", "12,- €", "+4"], [5, -5.5, -3, -2.5, 12, 4]),
        (["1e3", "1.5E-1", ".5", "5."], [1000, 0.15, 0.5, 5]),
    ],
)
def test_numbers_in_any_spelling(saved, texts, numbers):
    assert read_sales(saved(with_numbers(*texts))).frame["quantity"].tolist() == numbers


def test_numbers_that_fit_two_marks_are_refused_until_one_is_set(saved, refusal):
    path = saved(with_numbers("12", "1,234"))
    assert all(part in refusal(path) for part in ("'qty'", "1234", "1.234", "source.format.decimal"))
    assert read_sales(path, decimal=".").frame["quantity"].tolist() == [12, 1234]
    assert read_sales(path, decimal=",").frame["quantity"].tolist() == [12, 1.234]


@pytest.mark.parametrize("text", ["many", "1,2,3", "12 34", "inf", "1e400", "5%", "--5", "#VALUE!", "3-4", "(-3)"])
def test_a_bad_number_is_refused_with_its_row(saved, refusal, text):
    assert f"{text!r} (sales.csv, row 4, column 'qty') is not a number" in refusal(saved(with_numbers(1, 2, text, 4)))


def test_two_decimal_marks_are_refused(saved, refusal):
    assert "mix two decimal marks" in refusal(saved(with_numbers("1.5", "2,5")))
    assert "source.format.decimal asks for" in refusal(saved(with_numbers("2,5")), decimal=".")


def test_a_decimal_mark_that_hangs_on_one_value_is_reported(saved):
    assert "row 27" in read_sales(saved(with_numbers(*["1,234"] * 25, "2,5"))).notes


def test_words_for_no_value_are_empty_and_reported(saved):
    read = read_sales(saved(with_numbers(1, "NULL", "-", "", 2)))
    assert read.frame["quantity"].isna().tolist() == [False, True, True, True, False]
    assert "'NULL' (sales.csv, row 3" in read.notes


def test_names_stay_as_they_are_written(saved):
    names = ["007", "7", "NA", "None", "null", "1e3", "=1+1", "TRUE"]
    text = "date,store,qty\n" + "".join(f"2025-01-01,{name},1\n" for name in [*names, '="042"'])
    assert read_sales(saved(text)).frame["store"].tolist() == [*names, "042"]


def test_outer_spaces_are_dropped_and_reported(saved):
    read = read_sales(saved("date,group,qty\n2025-01-01,Bread,1\n2025-01-02,Bread\xa0,1\n2025-01-03, Bread,1\n"))
    assert set(read.frame["product_group"]) == {"Bread"}
    assert "' Bread'" in read.notes


def test_a_no_break_space_in_a_name_is_a_space(saved):
    read = read_sales(saved("date,store,qty\n2025-01-01,Old Town,1\n2025-01-02,Old\xa0Town,1\n"))
    assert set(read.frame["store"]) == {"Old Town"}
    assert "Read as one store" in read.notes


def test_a_price_can_settle_the_decimal_mark(saved):
    assert read_sales(saved("Дата;Количество;Сумма\n31.01.2025;5,000;100,50\n")).frame["quantity"][0] == 5
