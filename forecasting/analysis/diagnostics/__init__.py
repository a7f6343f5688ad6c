"""Statistical tests and the correlogram."""
