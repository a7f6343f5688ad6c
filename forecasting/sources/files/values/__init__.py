"""From cells to dates, names and numbers."""
