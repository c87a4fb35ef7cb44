"""Keeps what has been compiled, under a hash of all that went into it."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Callable

import platformdirs


def cached(inputs: bytes, make: Callable[[], bytes]) -> bytes:
    path = platformdirs.user_cache_path("tribrach") / "mpy" / hashlib.sha256(inputs).hexdigest()
    with contextlib.suppress(OSError):
        kept = path.read_bytes()
        if hashlib.sha256(kept[32:]).digest() == kept[:32]:
            return kept[32:]
    made = make()
    with contextlib.suppress(OSError):  # the cache only saves time
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
            file.write(hashlib.sha256(made).digest() + made)
        os.replace(file.name, path)
    return made
