"""A store's sales and drivers as arrays on the run's dates."""
