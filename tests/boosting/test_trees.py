import subprocess
import sys

import numpy as np
import pytest

from forecasting.boosting import Boosting, BoostingError, Trees, train


@pytest.fixture(scope="module")
def rows():
    """Counts whose mean is a known base, doubled where the first feature is high."""
    rng = np.random.default_rng(0)
    features, base = rng.random((3000, 3)), rng.uniform(5, 50, 3000)
    return features, rng.poisson(base * np.where(features[:, 0] > 0.5, 2, 1)), np.log(base)


def test_the_trees_learn_what_the_offset_leaves(rows):
    features, sold, offset = rows
    trees = train(features, sold, Boosting(leaves=4), offset=offset)
    assert np.exp(trees.predict(np.array([[0.2, 0.5, 0.5], [0.8, 0.5, 0.5]]))) == pytest.approx([1, 2], rel=0.04)
    assert trees.gains().argmax() == 0


def test_the_same_rows_give_the_same_text_and_the_text_is_the_whole_model(rows):
    features, sold, offset = rows
    boosting = Boosting(rounds=10, extra={"bagging_fraction": 0.5, "bagging_freq": 1})
    first, second = (train(features, sold, boosting, offset=offset) for _ in range(2))
    assert first == second
    assert np.array_equal(Trees(first.text).predict(features), first.predict(features))
    assert first.predict(features[:0]).shape == (0,)


def test_too_few_rows_for_a_split_leave_the_offset_as_it_is(rows):
    features, sold, offset = (column[:5] for column in rows)
    assert train(features, sold, Boosting(), offset=offset).predict(features) == pytest.approx(0)


@pytest.mark.parametrize("sold", [np.zeros(0), np.zeros(50), np.full(50, -1.0)])
def test_rows_that_cannot_be_learnt_from_raise_one_kind_of_error(sold):
    with pytest.raises(BoostingError):
        train(np.ones((len(sold), 2)), sold, Boosting())


def test_a_missing_library_is_named_with_the_way_out(rows, monkeypatch):
    monkeypatch.setitem(sys.modules, "lightgbm", None)
    with pytest.raises(BoostingError, match="libomp"):
        train(rows[0], rows[1], Boosting())


def test_importing_the_package_does_not_load_lightgbm():
    code = "import sys, forecasting.boosting; sys.exit('lightgbm' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
