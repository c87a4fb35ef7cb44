"""Which code is in RAM, where MicroPython runs it from.

There is one rule: a module stays while something that the controller holds has come from it, or
from a module that imports it. So a workflow goes when its last screen closes, and a step that a
function has imported goes when that is done. The next import loads it again.

Nothing is dropped while it could still be in use, which would leave two copies of its classes.
On CPython nothing is dropped at all.
"""

import gc
import sys

from tribrach.app.intake import Intake
from tribrach.app.workflows import WORKFLOWS
from tribrach.job.job import Job

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Collection, Sequence
    from typing import Any

    from tribrach.ui.screen import Screen

_DROPS = sys.implementation.name == "micropython"
_MODULE = type(sys)
_ROOMY = 100_000  # bytes that are free with only the resident code: a Pico has 150,000
_LONG_WORK, _CRAMPED = 80_000, 8000  # bytes between two collections


def _home(thing: "Any") -> "Any":
    """The name of the module that a function, a class or an object has come from."""
    names = getattr(thing, "__globals__", None)
    if names:
        return names["__name__"]
    return getattr(thing, "__name__" if isinstance(thing, _MODULE) else "__module__", None)


def needed(holders: "Sequence[object]", anyway: "Collection[str]") -> set[str]:
    """The modules that these objects and their parts need, with those that stay anyway."""
    modules = {_home(module): module for module in sys.modules.values()}
    names, seen = set(anyway), set()
    pending = list(holders)
    for holder in holders:
        if not (callable(holder) or isinstance(holder, _MODULE)):
            pending += holder.__dict__.values()
    while pending:
        thing = pending.pop()
        if isinstance(thing, (list, tuple, dict)):
            pending += thing.values() if isinstance(thing, dict) else thing
            continue
        name = "" if isinstance(thing, (str, int)) else _home(thing)
        if name in anyway or name not in modules or id(thing) in seen:
            continue
        if name not in names:
            names.add(name)
            pending += modules[name].__dict__.values()
        if not (callable(thing) or isinstance(thing, _MODULE)):
            seen.add(id(thing))
            pending += getattr(thing, "__dict__", {}).values()
    return names


def _keep_only(names: set[str], job: Job) -> None:
    job.put_away(lambda state: _home(state) in names)
    for key, module in list(sys.modules.items()):
        if _home(module) not in names:
            del sys.modules[key]
            package, _, child = str(key).rpartition(".")
            if hasattr(sys.modules.get(package), child):
                delattr(sys.modules[package], child)


class Memory:
    def __init__(self, resident: "Sequence[object]", line: Intake) -> None:
        """What `resident` needs now always stays. `line` holds the instrument's protocol."""
        self._resident = needed(resident, ()) if _DROPS else set()
        self._line = line
        self._settled: object = None

    def release(self, screens: "Sequence[Screen]", ready: list[object], job: Job) -> None:
        """Drop what is not needed. Call it only from the main loop, between two pieces of work."""
        routes = [screen.route for screen in screens]
        # A dialog has callbacks, and nothing shows what those hold.
        if _DROPS and "" not in routes and self._settled != (routes, len(ready), len(sys.modules)):
            top, setup = screens[-1], job.setup
            # An ordinary shot is checked by a workflow that may still move its setup.
            owner = setup.workflow if setup and setup.caveat and top.measures else ""
            rules = WORKFLOWS.rules_behind(routes + ([owner] if owner and not top.aim() else []))
            holders: list[object] = [self._line]
            holders += list(screens) + rules + ready
            holders += [job.points] if screens[1:] else []  # for what it has worked out
            _keep_only(needed(holders, self._resident), job)
            self._settled = routes, len(ready), len(sys.modules)

    def visit(self) -> "Callable[[Job, str], None]":
        """For a replay, which passes through one kind of work after another.

        What was loaded before it may be in use, and stays; but an idle protocol is let go, and the
        main loop connects it again. The result drops what the replay has added, but for the rules
        of a workflow that goes on.
        """
        before = {_home(module) for module in sys.modules.values()} if _DROPS else set()
        link = self._line.link
        if link and link.is_idle:
            self._line.link = None
            if _DROPS:
                before -= needed([link], self._resident) - self._resident
        del link
        self._settled = None

        def leave(job: Job, coming: str) -> None:
            if _DROPS and len(sys.modules) > len(before):
                rules = WORKFLOWS.rules_behind([coming]) if coming == job.workflow else []
                _keep_only(needed([self._line] + list(rules), before), job)

        return leave


class Collector:
    """Says when to collect garbage.

    What outlives an early collection stays low in the heap, and the top is one free piece for large
    buffers. A small heap always needs that. In a roomy one it would only slow a key or a shot.
    """

    def __init__(self) -> None:
        self._usual, self._long = -1, _LONG_WORK
        self.tidy()
        if _DROPS and gc.mem_free() < _ROOMY:  # type: ignore[attr-defined]
            self._usual = self._long = _CRAMPED
            self.tidy()

    def expect_long_work(self) -> None:
        """Until the next `tidy`."""
        if _DROPS:
            gc.threshold(self._long)  # type: ignore[attr-defined]

    def tidy(self) -> None:
        """Collect now, so that it does not happen in the middle of a shot."""
        if _DROPS:
            gc.threshold(self._usual)  # type: ignore[attr-defined]
            gc.collect()
