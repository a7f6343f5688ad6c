"""Migrations and queries."""
