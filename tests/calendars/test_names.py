"""What the days are called, in every country that `holidays` knows."""

import re
from datetime import date

import holidays
import numpy as np
import pytest

from forecasting.calendars.occasions import occasions_of
from forecasting.calendars.public_holidays import IN_LIEU, public_holidays
from forecasting.settings.calendar import Region

YEARS = range(2021, 2028)


def dates_of(name, country):
    found = occasions_of(Region(country=country), YEARS)
    return [str(day) for day in (found.feasts | found.observances | found.holidays)[name]]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
def test_no_country_loses_a_day_or_keeps_a_name_that_holds_for_one_year():
    for country in holidays.list_supported_countries(include_aliases=False):
        listed = {
            day
            for day, name in holidays.country_holidays(country, years=YEARS, language="en_US").items()
            if name != "Sunday"
        }
        _, named = public_holidays(Region(country=country), YEARS)
        assert {day for dates in named.values() for day in dates} == listed, country
        for name, dates in named.items():
            assert not re.search(
                r"estimated|observed|in lieu|substitute[d ] ?(day|from)|; |\d/\d", name.removesuffix(IN_LIEU)
            ), country
            assert dates == sorted(dates), (country, name)


@pytest.mark.parametrize(
    ("country", "name"),
    [
        ("PK", "Eid al-Adha"),  # estimated in the last years
        ("CO", "Epiphany"),  # listed only as observed, on a Monday
        ("NZ", "King's Birthday"),  # the Queen's before
        ("KY", "King's Birthday"),  # and a week later now
        ("AW", "Monday before Ash Wednesday"),
        ("GH", "Labor Day"),
        ("KE", "Mazingira Day"),
    ],
)
def test_a_holiday_has_one_name_in_all_years(country, name):
    years = range(2019, 2029)
    assert {day.year for day in public_holidays(Region(country=country), years)[1][name]} == set(years)


def test_a_day_off_in_lieu_is_told_from_its_holiday():
    named = public_holidays(Region(country="US"), range(2026, 2027))[1]
    assert named["Independence Day"] == [date(2026, 7, 4)]
    assert named["Independence Day (observed)"] == [date(2026, 7, 3)]


@pytest.mark.parametrize(
    ("country", "day"),
    [
        ("ES", "2025-05-04"),
        ("PT", "2025-05-04"),
        ("FR", "2025-05-25"),
        ("FR", "2023-06-04"),
        ("SE", "2023-05-28"),
        ("GB", "2025-03-30"),
        ("NO", "2025-02-09"),
        ("MX", "2025-05-10"),
        ("PL", "2025-05-26"),
        ("AR", "2025-10-19"),
        ("DE", "2025-05-11"),
        (None, "2025-05-11"),
    ],
)
def test_mothers_day_is_the_countrys_own(country, day):
    assert [one for one in dates_of("Mother's Day", country) if one[:4] == day[:4]] == [day]


@pytest.mark.parametrize("country", ["CN", "HK", "KR", "MY", "SG", "TW", "VN"])
def test_the_lunar_new_year_falls_on_its_first_day_whatever_the_country_lists(country):
    expected = ["2021-02-12", "2022-02-01", "2023-01-22", "2024-02-10", "2025-01-29", "2026-02-17"]
    assert dates_of("the Lunar New Year", country)[:6] == expected


def test_without_a_subdivision_the_largest_regions_holidays_are_known():
    known = np.concatenate(list(occasions_of(Region(country="US"), YEARS).observances.values())).astype(str)
    assert {"2025-03-31", "2025-04-21", "2025-02-12"} <= set(known)  # of California, Texas and New York
