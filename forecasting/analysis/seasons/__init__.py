"""Finding, measuring and removing a season."""
