"""Databases and files in, the daily table out."""
