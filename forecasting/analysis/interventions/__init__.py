"""Effects at known dates, and outliers at unknown ones."""
