"""An error as text that may be stored or sent."""

from forecasting.errors import InputError, ShelfcastError
from forecasting.redaction import redacted


def explained(error: BaseException) -> str:
    if isinstance(error, ShelfcastError):
        return redacted(str(error))
    return redacted(f"{type(error).__name__}: {error}") if isinstance(error, Exception) else "The run was interrupted."


def without_causes(error: Exception) -> ShelfcastError:
    """Prefect logs an error's causes, and they may hold a password."""
    return (InputError if isinstance(error, InputError) else ShelfcastError)(explained(error))
