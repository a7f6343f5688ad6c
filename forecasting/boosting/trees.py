"""LightGBM behind two calls. It is imported on first use, since it is slow to load and may lack its OpenMP library."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal

import numpy as np

# LightGBM repeats its numbers only with all of these, and with the rows in the same order.
_REPEATABLE = {"seed": 0, "deterministic": True, "force_row_wise": True, "num_threads": 1, "verbosity": -1}


class BoostingError(RuntimeError):
    """LightGBM cannot be loaded, or refuses the rows. The forecast should go on without the trees."""


@dataclass(frozen=True)
class Boosting:
    """How trees are grown. `extra` holds further parameters, by LightGBM's names."""

    objective: Literal["poisson", "tweedie", "cross_entropy", "l2", "l1", "huber"] = "poisson"
    rounds: int = 100
    learning_rate: float = 0.1
    leaves: int = 31
    min_leaf_rows: int = 20
    bins: int = 63
    extra: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Trees:
    """A trained model, as LightGBM's text, so that it can be stored and sent to a worker."""

    text: str

    def predict(self, features: np.ndarray) -> np.ndarray:
        """The raw score of each row, without the offset. For `poisson` and `tweedie` it is a logarithm."""
        if not len(features):
            return np.zeros(0)
        return _booster(self.text).predict(_rows(features), raw_score=True, num_threads=1)

    def gains(self) -> np.ndarray:
        """By how much the splits on each feature lowered the loss."""
        return _booster(self.text).feature_importance("gain")


def train(
    features: np.ndarray,
    target: np.ndarray,
    boosting: Boosting,
    *,
    weight: np.ndarray | None = None,
    offset: np.ndarray | None = None,
) -> Trees:
    """Fit trees to rows × features, in which NaN is unknown. `offset` is the raw score that each row starts from."""
    if not len(features):
        raise BoostingError("there are no rows to learn from")
    lightgbm = _lightgbm()
    parameters = {
        "objective": boosting.objective,
        "learning_rate": boosting.learning_rate,
        "num_leaves": boosting.leaves,
        "min_data_in_leaf": boosting.min_leaf_rows,
        "max_bin": boosting.bins,
        "feature_pre_filter": False,  # it would drop every feature of a small sample, and then fail
        **boosting.extra,
        **_REPEATABLE,
    }
    rows = lightgbm.Dataset(_rows(features), target, weight=weight, init_score=offset, params=parameters)
    try:
        booster = lightgbm.train(parameters, rows, boosting.rounds, keep_training_booster=True)
    except lightgbm.basic.LightGBMError as error:
        raise BoostingError(f"LightGBM could not learn from the sales: {str(error).strip()}") from error
    return Trees(booster.model_to_string())


def _rows(features: np.ndarray) -> np.ndarray:
    """One precision in training and prediction, so that a value on a split falls to the same side in both."""
    return np.asarray(features, dtype=np.float32)


@lru_cache(maxsize=8)
def _booster(text: str) -> Any:
    return _lightgbm().Booster(model_str=text)


def _lightgbm() -> Any:
    try:
        import lightgbm
    except (ImportError, OSError) as error:
        raise BoostingError(
            f"LightGBM cannot be loaded ({error}). It needs OpenMP: `brew install libomp` or `apt install libgomp1`"
        ) from error
    return lightgbm
