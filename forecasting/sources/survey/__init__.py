"""What `check` and `init` find out about a source."""
