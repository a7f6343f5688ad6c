"""Forecasters, one a file, all behind one protocol."""
