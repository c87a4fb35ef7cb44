"""Writing a file so that a crash leaves the old one or the new one."""

import os
import secrets
import time
from pathlib import Path

_EPOCH = 946_684_800


def replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


def clock() -> int:
    """Seconds since 2000-01-01 UTC, as the controller counts them."""
    return int(time.time()) - _EPOCH


def now() -> str:
    """The time field of an entry."""
    return f"{clock():x}"
