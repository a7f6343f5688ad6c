"""Fetched rows, whatever they came from: their types, their sums, and keeping them store by store."""
