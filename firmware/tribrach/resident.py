"""Which modules are in RAM.

The build joins the resident modules into one, and turns every import of another into `load`. On
CPython, and in a build that is not linked, nothing comes through `load` and so nothing is dropped.
"""

import sys
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

# What every shot needs: these modules, and all that they import at their top.
RESIDENT = ("app", "ui.screen", "ui.field")
# What no shot and no ordinary key needs. The build marks these with __seldom__.
SELDOM = (
    "audit", "startup", "store.repair", "survey.corrections", "survey.entries", "survey.jobs",
    "survey.options", "survey.replay", "survey.traverse_actions", "survey.traverse_carry",
    "ui.last_shot", "ui.sight_details", "ui.traverse_list", "ui.traverse_more",
    "ui.traverse_review", "ui.traverse_setup", "ui.traverse_steps", "ui.traverse_why",
    "core.traverse_blunders", "survey.traverse_suspects", "survey.traverse_near", "ui.tall",
    "survey.doubts", "ui.doubts",
)  # fmt: skip
ENTRIES = ("boot", "remote")  # main.py and the host import these by name
PINNED: list[str] = []  # what the serial line has come to need
LOADED: "dict[int, Any]" = {}  # each has in __needs__ the keys of all that it imports at its top


def key(name: str) -> int:
    """What the pack knows a member by."""
    return crc32(name.encode()) & 0xFFFFFF


def load(member: int) -> object:
    if member not in LOADED:
        __import__("__main__").fetch(member, LOADED)
    return LOADED[member]


def find(name: str) -> object:
    return load(key(name))


def _keep(members: "Sequence[int]") -> None:
    """Code that is still in use lives on, but the next import of it makes a second copy."""
    needed = [n for m in members if m in LOADED for n in LOADED[m].__needs__ + (m,)]
    for member in list(LOADED):
        if member not in needed:
            del LOADED[member]


def tidy() -> None:
    """For idle moments: forget the modules that are seldom used."""
    _keep([member for member in LOADED if not hasattr(LOADED[member], "__seldom__")])


def unload(keep: "Sequence[str | int]" = ()) -> None:
    """Forget all that was loaded on demand. keep holds names within tribrach, or keys."""
    _keep([key("tribrach." + n) if isinstance(n, str) else n for n in PINNED + list(keep)])
    for name in ENTRIES if sys.implementation.name == "micropython" else ():
        if sys.modules.pop("tribrach." + name, None):
            delattr(sys.modules["tribrach"], name)
