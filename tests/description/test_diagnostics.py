import subprocess
import sys

import pytest

from tests.support.shops import Draw, age, demand, run, shop


def test_trend_tests_find_a_slope_and_say_so():
    truth = demand()
    table = run(shop(Draw(0.05, 0).sales(truth * (1 - age(truth) / 1000)))).diagnostics
    assert table.verdict.str.endswith(".").all()
    sales = table[table.subject == "sales"].set_index("test")
    assert sales.rejected[["split_half_t", "runs"]].all()
    assert "lies above" in sales.verdict["split_half_t"]
    assert table[table.subject == "trend"].test.tolist() == ["turning_points", "durbin_watson", "breusch_godfrey"]


def test_outliers_are_dated_mistyped_days_among_them():
    truth = demand()
    sales = Draw(0.05, 0).sales(truth)
    days = sales.index[[100, 200, 300]]
    sales[days] *= [1.6, 30, 0.5]
    sales.iloc[250] = 0  # closed
    found = run(shop(sales)).outliers
    assert found.date.tolist() == days.tolist()
    assert found.actual.to_numpy() == pytest.approx(sales[days])
    assert found.expected.to_numpy() == pytest.approx(truth[days], rel=0.1)
    assert ["above" in verdict for verdict in found.verdict] == [True, True, False]


def test_the_critical_value_is_a_setting():
    frame = shop(Draw(0.05, 0).sales(demand()))
    assert set(run(frame, settings={"outliers": {"critical": 2.5}}).outliers.threshold) == {2.5}


@pytest.mark.slow
def test_the_default_run_loads_nothing_costly(pytestconfig):
    script = (
        "import sys; from tests.support.shops import *; run(shop(Draw(0.1, 0).sales(demand())));"
        "print([name for name in ('statsmodels', 'scipy.stats', 'scipy.signal') if name in sys.modules])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=pytestconfig.rootpath, text=True) == "[]\n"
