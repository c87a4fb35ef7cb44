"""Decides which strings go into the device's table of names, and fills that at power-on.

A string there takes 8 bytes more than its text, and on the heap about 29. But the table never
shrinks, and MicroPython would put every short string of every unit there. So the build picks a
fixed number, and keeps all others out: the heap then does not depend on what has been used before.

The format is that of MicroPython's "MicroPython .mpy files", version 6. Its loader reuses a name
for any string constant that equals it.
"""

import ast
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping

from tribrach_host.build import compiler
from tribrach_host.build.constants import INTERNED
from tribrach_host.build.names import BUILT_IN, UNNAMED
from tribrach_host.build.scopes import binds, walk
from tribrach_host.build.symbols import PACKAGE

# A Pico's table grows by 4.5 KB at its 621st name. main.py, a sync and the letters that are typed
# bring up to 65.
_MOST = 555
_HEADER = 4
_STAYS = PACKAGE, f"{PACKAGE}.drivers.board"
_FIRST = f"{PACKAGE}.boot"


def _read(code: bytes, at: int) -> tuple[int, int]:
    """A number in groups of 7 bits, and where it ends."""
    value = 0
    while True:
        value, at = value << 7 | code[at] & 0x7F, at + 1
        if code[at - 1] < 0x80:
            return value, at


def _write(value: int, more: int = 0) -> bytes:
    return (_write(value >> 7, 0x80) if value > 0x7F else b"") + bytes([value & 0x7F | more])


def _add_names(code: bytes, added: Iterable[str]) -> bytes:
    """After the last, so that none changes its index."""
    count, objects = _read(code, _HEADER)
    at = _read(code, objects)[1]
    names = set()
    for _ in range(count):
        size, at = _read(code, at)
        if not size & 1:  # an odd number stands for a name that every MicroPython has
            names.add(code[at : at + size // 2])
            at += size // 2 + 1
    new = sorted(set(map(str.encode, added)) - names)
    table = b"".join(_entry(text, 2) for text in new)
    return code[:_HEADER] + _write(count + len(new)) + code[objects:at] + table + code[at:]


def _entry(text: bytes, factor: int = 1) -> bytes:
    return _write(factor * len(text)) + text + b"\0"


def _identifiers(tree: ast.AST) -> Iterator[str]:
    for node in walk(tree):
        name = binds(node) or getattr(node, "id", "") or getattr(node, "attr", "")
        if name and not name.endswith(UNNAMED):
            yield name


def _strings(tree: ast.AST) -> list[ast.Constant]:
    return [n for n in walk(tree) if isinstance(n, ast.Constant) and isinstance(n.value, str)]


def _in_image(name: str) -> bool:
    return name in BUILT_IN or name.startswith("__") or name in ("", " ", "\n", "*", "/")


class NameTable:
    """keys are strings that the firmware will always hold, whatever its units say. The strings of
    the units in `first` count threefold."""

    def __init__(
        self, sources: Mapping[str, str], keys: Iterable[str], first: Collection[str]
    ) -> None:
        trees = {unit: ast.parse(source) for unit, source in sources.items()}
        needed, users = set(keys), Counter[str]()
        for unit, tree in trees.items():
            texts = sorted({str(node.value) for node in _strings(tree)})
            needed.update(texts if unit in _STAYS else [text for text in texts if len(text) == 1])
            if unit not in _STAYS and ".drivers." in unit:
                continue  # each board has only some, and loads those at power-on
            weight = 3 if unit in first else 1
            users.update({text: weight for text in texts if len(text) <= INTERNED})
            needed.update(_identifiers(tree))
            places = [node.slice for node in walk(tree) if isinstance(node, ast.Subscript)]
            needed.update(str(node.value) for node in _strings(tree) if node in places)
        self.names = {name for name in needed if not _in_image(name)}
        others = [text for text, _ in users.most_common() if not _in_image(text)]
        others = [text for text in others if text not in self.names]
        self.names.update(others[: max(_MOST - len(self.names), 0)])

    def heap_size(self, unit: str, source: str, label: str) -> int:
        """About what the unit takes of a Pico's heap."""
        tree = ast.parse(source)
        texts = {n.value for n in walk(tree) if isinstance(n, ast.Constant)} - self.names
        objects = [text for text in texts if isinstance(text, str | bytes)]
        classes = [node for node in tree.body if isinstance(node, ast.ClassDef)]
        return len(self.compile(unit, source, label)) + 28 * len(objects) + 160 * len(classes) + 120

    def compile(self, unit: str, source: str, label: str) -> bytes:
        """A string is kept out of the table by a long stand-in, which is put right afterwards."""
        tree, stand_ins = ast.parse(source), dict[str, str]()
        for node in _strings(tree):
            text = str(node.value)
            if len(text) <= INTERNED and not (text in self.names or _in_image(text)):
                node.value = stand_ins.setdefault(text, f"\0stand-in {len(stand_ins)}\0")
        code = compiler.bytecode(ast.unparse(tree).encode(), unit, "-O3", "-s", label)
        if code[:2] != b"M\x06" or code[2] >> 2:
            raise ValueError("mpy-cross has written a format that the build does not know")
        for text, stand_in in stand_ins.items():
            code = code.replace(_entry(stand_in.encode()), _entry(text.encode()))
        if unit == PACKAGE:  # it runs before _FIRST
            code = _add_names(code, self.names & {str(node.value) for node in _strings(tree)})
        return _add_names(code, self.names) if unit == _FIRST else code
