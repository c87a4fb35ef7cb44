"""Which modules are in RAM.

The build joins the resident modules into one, and turns every import of another into `load`. On
CPython, and in a build that is not linked, nothing comes through `load` and so nothing is dropped.
"""

import sys
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

# What every shot needs: these modules, and all that they import at their top.
RESIDENT = ("app", "ui.screen", "ui.field")
ENTRIES = ("boot", "remote")  # main.py and the host import these by name
PINNED: list[str] = []  # what the serial line has come to need
LOADED: dict[int, object] = {}


def key(name: str) -> int:
    """What the pack knows a member by."""
    return crc32(name.encode()) & 0xFFFFFF


def load(member: int) -> object:
    if member not in LOADED:
        LOADED[member] = __import__("__main__").fetch(member)
    return LOADED[member]


def find(name: str) -> object:
    return load(key(name))


def unload(keep: "Sequence[str | int]" = ()) -> None:
    """Forget the modules that are loaded on demand. Code that is still in use lives on.

    keep holds names within tribrach, or keys of LOADED.
    """
    keep = [key("tribrach." + n) if isinstance(n, str) else n for n in PINNED + list(keep)]
    for member in list(LOADED):
        if member not in keep:
            del LOADED[member]
    for name in ENTRIES if sys.implementation.name == "micropython" else ():
        if sys.modules.pop("tribrach." + name, None):
            delattr(sys.modules["tribrach"], name)
