"""The managers' workbook."""
