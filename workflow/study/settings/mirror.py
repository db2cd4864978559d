"""The mirror. Jobs read it from the config and not from params: a new one is no reason to fetch again."""

from typing import Any
from urllib.parse import quote


def mirrored(url: str, path: str, config: dict[str, Any]) -> str:
    """Where to get a file under resources/. A data set's own URL is never mirrored."""
    mirror, inner = config.get("mirror"), path.removeprefix("resources/")
    if not mirror or inner.startswith("urls/"):
        return url
    return f"{mirror.rstrip('/')}/{quote(inner) if '://' in mirror else inner}"
