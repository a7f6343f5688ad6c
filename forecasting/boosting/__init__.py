"""Gradient-boosted trees, shared by the groups and the articles: the same rows always give the same numbers."""

from forecasting.boosting.trees import Boosting, BoostingError, Trees, train

__all__ = ["Boosting", "BoostingError", "Trees", "train"]
