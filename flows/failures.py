"""An error as text that may be stored or sent."""

from forecasting.errors import InputError, ShelfcastError
from forecasting.redaction import redacted

from .stopping import stop_reason


def explained(error: BaseException) -> str:
    if reason := stop_reason():
        return reason
    if isinstance(error, ShelfcastError):
        return redacted(str(error))
    if isinstance(error, Exception) and not is_interrupt(error):
        return redacted(f"{type(error).__name__}: {error}")
    return "The run was interrupted: it was cancelled, or its process was told to stop."


def is_interrupt(error: BaseException) -> bool:
    """DuckDB turns one into an error of its own."""
    return not isinstance(error, Exception) or bool(stop_reason()) or str(error) == "Query interrupted"


def without_causes(error: Exception) -> ShelfcastError:
    """Prefect logs an error's causes, and they may hold a password."""
    return (InputError if isinstance(error, InputError) else ShelfcastError)(explained(error))
