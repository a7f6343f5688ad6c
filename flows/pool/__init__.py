"""The worker processes that forecast the batches."""
