"""From dated rows to whole days, weeks or months."""
