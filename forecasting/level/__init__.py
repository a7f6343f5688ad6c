"""Forecasting sales that have had their pattern divided out."""
