"""Holidays, feasts and the time of year, as columns on a run's dates."""
