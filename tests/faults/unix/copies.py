"""Looks for objects whose class is no longer the one that an import would give."""

import sys

from support.unix_board import follow

_MODULE = type(sys)


def assert_one_copy(controller):
    loaded = {module.__name__: module for module in sys.modules.values()}
    pending, seen = [controller], set()
    while pending:
        thing = pending.pop()
        if id(thing) in seen or callable(thing) or isinstance(thing, _MODULE):
            continue
        seen.add(id(thing))
        home = getattr(type(thing), "__module__", "")
        if home.startswith("tribrach"):
            classes = loaded[home].__dict__.values() if home in loaded else ()
            assert any(each is type(thing) for each in classes), (home, controller.top.view())
            pending += thing.__dict__.values()
        elif isinstance(thing, (list, tuple, dict)):
            pending += thing.values() if isinstance(thing, dict) else thing


def follow_watching(controller, script, end):
    for time, what in script:
        controller = follow(controller, [(time, what)], time)
        assert_one_copy(controller)
    return follow(controller, [], end)
