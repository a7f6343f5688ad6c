"""What `init` and `check` find out about a database. A nightly run does none of it."""
