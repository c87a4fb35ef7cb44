"""What each pass of the build saves: run `python -m bench.passes`."""

import json
import re
from concurrent.futures import ProcessPoolExecutor
from unittest import mock

from support.pico import Pico
from tribrach_host import build, resources
from tribrach_host.build import firmware, layout, linker, names, texts
from tribrach_host.build.archive import key

_TRAVERSE = [f"tribrach.workflows.traverse.screens.{name}" for name in ("station", "review")]
# Every unit comes and goes, as in a day, and then those of a traverse's closure stay.
_LOAD = """
import gc, sys, loader
fetch = loader.fetch
loader.mount()
__import__("tribrach")
for key in %r:
    fetch(key, sys.modules)
stay = list(sys.modules)
for key in %r:
    fetch(key, sys.modules)
    for name in [name for name in sys.modules if name not in stay]:
        del sys.modules[name]
gc.collect()
print("heap", gc.mem_alloc(), "bytes")
"""


class OwnNames(names.Names):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.attributes = {}

    def globals(self, tree, symbols, like):
        """Their own, with a number where two modules of a unit use the same."""
        table = {}
        for symbol in sorted(symbols, key=lambda symbol: symbol not in self._exposed):
            name = symbol.rpartition(":")[2] or "module"
            while name in table.values():
                name += "_2"
            table[symbol] = name
        return table

    def rename_locals(self, tree):
        pass


def _apart(program, resident, entries, joined=layout.units):
    modules = [module for unit in joined(program, resident, entries).values() for module in unit]
    core = ["tribrach", "tribrach.linked"]
    return {"tribrach": core} | {module: [module] for module in modules if module not in core}


WITHOUT = {
    "nothing": (texts, "gather", texts.gather),
    "layout": (layout, "units", _apart),
    "names": (linker, "Names", OwnNames),
    "texts": (texts, "gather", lambda *arguments: None),
}


def measure(left_out):
    """(KB of flash, KB of heap)"""
    uncached = mock.patch.object(firmware, "cached", lambda summary, make: make())
    with uncached, mock.patch.object(*WITHOUT[left_out]):
        linked = build.linked()
    units = linked.directory.units
    held = [units[module] for module in ("tribrach.app.controller", *_TRAVERSE)]
    others = [unit for unit in linked.members if unit[0] != "/" and ".drivers." not in unit]
    code = _LOAD % ([key(u) for u in held if u != "tribrach"], [key(u) for u in others])
    pack = build.pack(linked.members)
    files = {"tribrach.pack": pack, "loader.py": resources.MAIN.read_bytes()}
    pico = Pico(files | {"main.py": code.encode()})
    pico.run_until(lambda: b">>>" in pico.usb.received, 100_000)
    heap = re.search(rb"heap (\d+) bytes", pico.usb.received)
    assert heap, bytes(pico.usb.received)
    return len(pack) / 1024, int(heap[1]) / 1024


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        found = dict(zip(WITHOUT, pool.map(measure, WITHOUT), strict=True))
    print(json.dumps({name: [round(value, 1) for value in pair] for name, pair in found.items()}))
