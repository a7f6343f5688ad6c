"""Pages, workbooks and terminal views of the results."""
