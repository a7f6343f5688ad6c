"""A run: its plan, its batches, and the function that takes a batch through the steps."""
