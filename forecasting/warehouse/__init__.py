"""The archive of runs and the readers' file."""
