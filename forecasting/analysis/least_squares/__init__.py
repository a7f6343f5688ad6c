"""Lines and regressions, with independent or AR(1) errors."""
