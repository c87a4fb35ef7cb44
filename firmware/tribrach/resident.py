"""Which code is in RAM: the resident unit, and a cache of the others.

The build joins the resident modules into one unit, and turns every import of another into `load`.
On CPython, and in a build that is not linked, nothing comes through `load` and nothing is dropped.
"""

import gc
import sys
from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

if sys.platform == "rp2":
    from micropython import stack_use
else:
    stack_use = int  # always 0: the other ports have at least twice the stack

ENTRIES = ("boot", "remote")  # main.py and the host import these by name
SHELF = 16  # messages in a unit of them
_HEAP = 78 * 1024  # the cache takes what the rest leaves of this
_LEAST, _MOST = 13_500, 21_000  # bytes, as the build estimates them
_STACK, _LOADING = 8192, 1500  # a Pico's bytes of stack, and what it takes to load a unit

PINNED: set[str] = set()  # the modules of objects that outlive the screens
# By key. The build gives each its key as __name__, and as __file__ its size and the keys of all
# that it imports at its top.
LOADED: "dict[int, Any]" = {}


class _Cache:
    """Time is counted in calls of `load`."""

    def __init__(self) -> None:
        self.room = _MOST
        self.overfull = False  # with the code of the work in hand
        self.now = self.began = 0
        self.used: dict[int, int] = {}
        self.holders: "Sequence[Any]" = ()


_CACHE = _Cache()


def key(name: str) -> int:
    """What the pack knows a member by."""
    return crc32(name.encode()) & 0xFFFFFF


def spare_stack(least: int) -> int:
    """The bytes left. MicroPython checks them for its own calls, but littlefs does not."""
    spare = _STACK - stack_use()
    if spare < least:
        raise RuntimeError("the stack is full")
    return spare


def load(member: int) -> object:
    cache = _CACHE
    cache.now = cache.used[member] = cache.now + 1
    if member not in LOADED:
        spare_stack(_LOADING)
        __import__("__main__").fetch(member, LOADED)
        _trim(cache.room)
    return LOADED[member]


def find(name: str) -> object:
    return load(key(name))


def text(message: "Any") -> str:
    """The build may have put a number in the place of a message."""
    if isinstance(message, int):
        texts: "Any" = load(message // SHELF).__doc__
        return texts.split(b"\0")[message % SHELF].decode()
    return message


def hold(holders: "Sequence[Any]") -> None:
    """The classes of whatever is in this list stay, and those of their `part`."""
    _CACHE.holders = holders


def age() -> None:
    """New work begins, for which the code of earlier work may make way."""
    _CACHE.began = _CACHE.now
    if _CACHE.overfull:
        _trim(_CACHE.room)


def _trim(room: int) -> None:
    """Drop what has gone unused for longest, and is not needed by another or by the work in hand.

    Code that is dropped while it runs lives on, but the next import of it makes a second copy.
    """
    held: "tuple[Any, ...]" = ()
    for holder in _CACHE.holders:
        held += type(holder).__module__, type(holder.part or holder).__module__
    for name in PINNED:
        held += (key("tribrach." + name),)
    size = _size()
    while size > room:
        needed, oldest = held, (_CACHE.began + 1, 0)
        for unit in LOADED.values():
            needed += unit.__file__[1:]
        for member in LOADED:
            if member not in needed:
                oldest = min(oldest, (_CACHE.used.get(member, 0), member))
        if not oldest[1]:
            break
        size -= LOADED.pop(oldest[1]).__file__[0]
        _CACHE.used.pop(oldest[1], None)
    _CACHE.overfull = size > _CACHE.room and _CACHE.began < _CACHE.now


def _size() -> int:
    size = 0
    for unit in LOADED.values():
        size += unit.__file__[0]
    return size


def collect_early() -> None:
    """For long work on MicroPython, until the next `tidy`: collect well before the heap is full.

    What outlives a collection, such as loaded code, then stays low in the heap, and its top is one
    free piece for large buffers. In a key or a shot, a collection would only cost time.
    """
    gc.threshold(80_000)  # type: ignore[attr-defined]


def tidy() -> None:
    """For idle moments on MicroPython: collect, and fit the cache to what the job's data leaves."""
    gc.threshold(-1)  # type: ignore[attr-defined]
    gc.collect()
    size = _size()
    free = _HEAP - gc.mem_alloc()  # type: ignore[attr-defined]
    _CACHE.room = min(max(size + free, _LEAST), _MOST)
    age()
    if size > _CACHE.room:
        _trim(_CACHE.room)
        gc.collect()


def unload() -> None:
    """Forget all that can be loaded again."""
    age()
    _trim(0)
    for name in ENTRIES if sys.implementation.name == "micropython" else ():
        if sys.modules.pop("tribrach." + name, None):
            delattr(sys.modules["tribrach"], name)
