"""The HTML pages: their templates, charts and scripts."""
