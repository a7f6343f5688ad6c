"""An error as text that may be stored or sent."""

from forecasting.errors import ShelfcastError
from forecasting.redaction import redacted


def explained(error: BaseException) -> str:
    if isinstance(error, ShelfcastError):
        return redacted(str(error))
    return redacted(f"{type(error).__name__}: {error}") if isinstance(error, Exception) else "The run was interrupted."
