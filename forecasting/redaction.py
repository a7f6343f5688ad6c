"""The last guard on text that is about to be printed, stored or sent."""

import re

_IN_URL = re.compile(r"(://[^\s:/@]*:)\S*@")
_AS_PARAMETER = re.compile(r"((?<![A-Za-z_])(?:password|passwd|pwd|sslpassword)=)[^\s&;]+", re.IGNORECASE)


def redacted(text: str) -> str:
    """`text` with the password of any URL in it starred out."""
    return _AS_PARAMETER.sub(r"\1***", _IN_URL.sub(r"\1***@", text))
