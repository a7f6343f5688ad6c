"""Bounds for a model fitted by least squares."""

import numpy as np
from scipy.special import stdtrit

from ..arrays import Floats
from ..task import LEVELS, Prediction


def student_prediction(mean: Floats, covariance: Floats, freedom: int) -> Prediction:
    scores = stdtrit(max(freedom, 1), LEVELS)
    return Prediction(mean, mean + np.outer(scores, np.sqrt(np.maximum(np.diag(covariance), 0))), covariance)
