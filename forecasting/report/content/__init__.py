"""What the page, the workbook and the terminal all show, read from the results."""
