"""Series from raw sales to result tables."""
