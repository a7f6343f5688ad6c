import pytest
from scipy import stats

from forecasting.analysis import split_half


def checked(case):
    found = split_half(case["y"], case["n1"])
    case.check(means=found.means, variances=found.variances, F=found.f.statistic, t=found.t.statistic)
    case.check(t_critical=stats.t.isf(case["alpha"] / 2, len(case["y"]) - 2))
    assert not found.t.rejected
    assert not found.f.rejected
    return found


def test_split_half_trend_test(case):
    found = checked(case)
    case.check(F_bounds=stats.f.ppf([0.025, 0.975], 9, 9))
    assert found.f.p_value == pytest.approx(2 * stats.f.sf(case.expected["F"], 9, 9), abs=2e-3)


def test_split_half_trend_test_unequal_parts(case):
    found = checked(case)
    case.check(F_p=found.f.p_value / 2, t_p=found.t.p_value, F_critical=stats.f.isf(case["alpha"], 6, 7))
