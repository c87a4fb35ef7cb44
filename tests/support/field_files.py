"""Real instruments' files, which are not part of the project."""

import os
from pathlib import Path

import pytest


def field_file(name):
    folder = os.environ.get("TRIBRACH_FIELD_FILES")
    if not folder or not Path(folder, name).is_file():
        pytest.skip(f"$TRIBRACH_FIELD_FILES names no folder with {name}")
    return Path(folder, name)
