"""The scratch database through which the rows of databases and files are fetched."""
