"""Recorded frames. They are the pictures in docs/screens, so the manual shows the real screens.

TRIBRACH_RECORD=1 records them again; look at each before committing it.
"""

import io
import os
from pathlib import Path

from PIL import Image

from tribrach_host.sim import pixels

FOLDER = Path(__file__).resolve().parents[2] / "docs" / "screens"


def assert_recorded(name, *frames):
    path, now = FOLDER / f"{name}.png", io.BytesIO()
    pixels.save_picture(frames, now, zoom=2)
    if os.environ.get("TRIBRACH_RECORD"):
        FOLDER.mkdir(exist_ok=True)
        path.write_bytes(now.getvalue())
    shown = "\n\n".join("\n".join(pixels.read(frame)) for frame in frames)
    with Image.open(path) as old, Image.open(now) as new:
        same = old.size == new.size and old.convert("L").tobytes() == new.convert("L").tobytes()
    assert same, f"{path.name} differs from the display, which shows:\n{shown}"
