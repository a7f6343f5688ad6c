"""The scratch database in which a source's rows are summed and kept."""
