"""Errors whose text is meant for the user: what happened, and the way out."""


class ShelfcastError(Exception):
    """The work failed. The command exits with status 1."""


class InputError(ShelfcastError, ValueError):
    """The usage, the settings or the input are wrong. The command exits with status 2."""


class CannotFitError(InputError):
    """A method was given too few points, or values outside its domain."""
