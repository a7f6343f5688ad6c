"""Telling the days that show demand from those that do not."""
