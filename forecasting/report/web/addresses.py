"""Where each page lies in the report's folder. An address stays the same from night to night, for bookmarks."""

import re
import unicodedata
from hashlib import sha256


def store_page(store: str) -> str:
    return f"stores/{_file_name(store)}/index.html"


def articles_page(store: str) -> str:
    return f"stores/{_file_name(store)}/articles.html"


def series_page(store: str, group: str) -> str:
    return f"stores/{_file_name(store)}/{_file_name(group)}.html"


def _file_name(name: str) -> str:
    """Safe on any file system and in a link. The digest keeps apart names that differ only in what is dropped."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    words = "-".join(re.findall(r"[a-z0-9]+", plain))[:30].rstrip("-")
    return f"{words}-{sha256(name.encode()).hexdigest()[:10]}".lstrip("-")
