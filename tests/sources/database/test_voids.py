import pytest

from forecasting.settings.loading import settings_from
from forecasting.sources.survey.discovery import discover
from tests.support.sources import DAY, PLAIN, steady_rows


@pytest.mark.slow
def test_init_reports_voids_and_returns_that_would_count_as_sales(database):
    rows = [(*row, "paid", False, 0) for row in steady_rows(DAY)]
    rows += [(DAY, "A", "bread", 2, "Void", False, 1)] * 2
    rows += [(DAY, "A", "bread", 3, "paid", True, 4), (DAY, "A", "bread", -3, "refund", True, 0)]
    database.table("sales", f"{PLAIN}, status VARCHAR(9), is_return BOOLEAN, refunds INTEGER", rows)

    def doubts(**source):
        found = discover(settings_from({"source": {"url": database.url, **source}}).source)[2]
        return [doubt for doubt in found if doubt.startswith("Counted as sales")]

    flag, status = doubts()
    assert "1 row with" in flag and "'is_return'" in flag
    assert "2 rows with 'Void' in column 'status'" in status
    assert doubts(filters=[{"column": "status", "drop": ["Void"]}]) == [flag]
