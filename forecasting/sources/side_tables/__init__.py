"""The tables beside the sales, checked and kept in one way whatever they were fetched from."""
