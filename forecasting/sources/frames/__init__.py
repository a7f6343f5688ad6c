"""Sales and side tables from DataFrames."""
