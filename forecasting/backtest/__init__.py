"""Forecasting from past origins, to compare settings and models."""
