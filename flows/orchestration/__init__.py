"""Prefect's parts: its server, the tasks and the served schedule."""
