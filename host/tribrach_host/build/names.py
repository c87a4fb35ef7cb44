"""Chooses the names that the device sees.

MicroPython keeps every name that it has ever loaded in the heap, unless its own image has that name
already. So the firmware's names are swapped for those of the image's that it has no use for. A name
that a string could hand to getattr keeps its spelling.
"""

import ast
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from tribrach_host.build.scopes import Scope, binds, defined, level, parameters, rebind, walk
from tribrach_host.build.symbols import PACKAGE, Program, name_of

# Every name in the Pico's stock image, and so every attribute of its built-in types and modules.
BUILT_IN = frozenset(Path(__file__).with_name("builtin_names.txt").read_text("ascii").split())
# Those that the .mpy format knows by number, so that loading them takes no search.
_STATIC = frozenset(Path(__file__).with_name("static_names.txt").read_text("ascii").split())
# MicroPython itself looks for these on an object.
_PROTOCOLS = {
    "args", "errno", "value", "ioctl", "readblocks", "writeblocks", "readinto", "read", "readline",
    "write", "close", "keys", "send", "throw",
}  # fmt: skip
_ONE_BYTE = 125
_LOCALS = 24  # the first so many spare names never go to a global


def by_use(names: Iterable[str]) -> list[str]:
    return [name for name, _ in Counter(names).most_common()]


def commonest_first(tree: ast.Module) -> None:
    """The compiler numbers a unit's names as it meets them, and a number below 128 is one byte.

    So a large unit starts by naming those that it uses most, in a branch that is never taken.
    """
    nodes = walk(*[node for node in walk(tree) if isinstance(node, ast.FunctionDef)])
    local = {node.id for node in nodes if isinstance(node, ast.Name) and binds(node)}
    used = [node.attr for node in nodes if isinstance(node, ast.Attribute)]
    used += [node.arg for node in nodes if isinstance(node, ast.arg)]
    local.update(node.arg for node in nodes if isinstance(node, ast.arg))
    used += [node.id for node in nodes if isinstance(node, ast.Name) and node.id not in local]
    if len(set(used)) > _ONE_BYTE:
        chain = ".".join(by_use(used)[:_ONE_BYTE])
        tree.body[:0] = ast.parse(f"if not __name__: __name__.{chain}").body


def field_names(nodes: Iterable[ast.AST]) -> Iterator[ast.Constant]:
    """The strings of a State's FIELDS and SHAPES. They name attributes, and change with them."""
    for body in (node.body for node in nodes if isinstance(node, ast.ClassDef)):
        for node in body:
            if isinstance(node, ast.Assign) and binds(node.targets[0]) in (".FIELDS", ".SHAPES"):
                parts = getattr(node.value, "elts", None) or getattr(node.value, "keys", [])
                yield from (part for part in parts if isinstance(part, ast.Constant))


def _strings(nodes: list[ast.AST]) -> set[str]:
    """All but the messages, which have blanks, and the names of fields."""
    fields = set(field_names(nodes))
    texts = (n.value for n in nodes if isinstance(n, ast.Constant) and n not in fields)
    return {text for text in texts if isinstance(text, str) and " " not in text}


def own_attributes(tree: ast.AST) -> Iterator[str]:
    """Those that the tree sets, or defines in a class."""
    for node in walk(tree):
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.attr
        elif (name := binds(node) or "").startswith("."):
            yield name[1:]


def _hardware_attributes(tree: ast.Module) -> Iterator[str]:
    """Other chips have names that the Pico lacks."""
    imports = [node for node in tree.body if isinstance(node, ast.Import | ast.ImportFrom)]
    if any("machine" in ast.unparse(node) for node in imports):
        for node in walk(tree):
            if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") != "self":
                yield node.attr


def found_by_name(program: Program) -> dict[str, list[str]]:
    """The modules that `__import__("tribrach.a." + x)` may lead to, and what is taken from them.

    Such a module is in that package, and a string ends in a dot and its name or its class's, or is
    its name, a dot and its function's.
    """
    nodes = walk(*program.values())
    texts = _strings(nodes)
    prefixes = tuple(text for text in texts if re.fullmatch(rf"{PACKAGE}\.(\w+\.)*", text))
    ends = {text.rpartition(".")[2] for text in texts if "." in text}
    attributes = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    found = {}
    for module, tree in program.items():
        classes = [n.name for n in tree.body if isinstance(n, ast.ClassDef)]
        taken = [symbol for symbol in classes if name_of(symbol) in ends]
        last = module.rpartition(".")[2]
        functions = [n.name for n in tree.body if isinstance(n, ast.FunctionDef)]
        taken += [symbol for symbol in functions if f"{last}.{name_of(symbol)}" in texts]
        if last in ends:
            taken += [symbol for symbol in defined(tree.body) if name_of(symbol) in attributes]
        if taken and module.startswith(prefixes):
            found[module] = taken
    return found


class Names:
    """Attributes and variables do not meet: an attribute may be `len`, and a global `append`."""

    def __init__(self, program: Program, exposed: Iterable[str]) -> None:
        """`exposed` holds the globals that keep their names."""
        nodes = walk(*program.values())
        self._exposed = {symbol: name_of(symbol) for symbol in exposed}
        self._keywords = {node.arg for node in nodes if isinstance(node, ast.keyword) and node.arg}
        texts = _strings(nodes)
        words = {word for text in texts for word in re.findall(r"\w+", text)}
        prefixes = ("__", *(text for text in texts if re.fullmatch(r"\w*[a-z]_", text)))
        library = BUILT_IN.union(*map(_hardware_attributes, program.values()))
        fixed = library | words | set(self._exposed.values())
        own = {name for tree in program.values() for name in own_attributes(tree)}
        used = [node.attr for node in nodes if isinstance(node, ast.Attribute)]
        # These are the built-ins, and locals.
        variables = {node.id for node in nodes if isinstance(node, ast.Name)} | {"super"}

        image = sorted(_STATIC) + sorted(sorted(BUILT_IN - _STATIC), key=len)
        spare = [name for name in image + [f"n{i}" for i in range(2000)] if name not in _PROTOCOLS]
        taken = variables | self._keywords | set(self._exposed.values())
        self.variables = [name for name in spare if name not in taken]
        self.reserved = [self.variables.pop(_LOCALS), self.variables.pop(_LOCALS)]  # for `texts`
        taken = words | own | set(used) | variables | set(self.reserved)
        free = (name for name in spare if name not in taken)
        self.attributes = {
            name: next(free)
            for name in by_use(used + sorted(own))
            if name in own and name not in fixed and not name.startswith(prefixes)
        }

    def globals(
        self, tree: ast.Module, symbols: Iterable[str], like: Mapping[str, str]
    ) -> dict[str, str]:
        """A name for each of a unit's symbols: that in `like`, where there is no reason against."""
        bodies = [node.body for node in walk(tree) if isinstance(node, ast.ClassDef)]
        # In the body of a class, its own attributes would hide a global.
        taken = {self.attributes.get(n[1:], n[1:]) for body in bodies for n in defined(body)}
        own, symbols = defined(tree.body), list(symbols)
        table = {s: like[s] for s in symbols if s in like and like[s] not in taken}
        table |= {symbol: name for symbol, name in self._exposed.items() if symbol in own}
        taken.update(table.values())
        free = (name for name in self.variables[_LOCALS:] if name not in taken)
        return table | {symbol: next(free) for symbol in symbols if symbol not in table}

    def rename_locals(self, tree: ast.Module) -> None:
        """Only parameters and inner functions have names on the device."""
        chosen: dict[Scope, dict[str, str]] = {}

        def table(scope: Scope) -> dict[str, str]:
            if scope not in chosen:
                outer, used = scope.parent, 0
                while outer:
                    used, outer = used + len(table(outer)), outer.parent
                old = [arg.arg for arg in parameters(scope.node)]
                if isinstance(scope.node, ast.FunctionDef):
                    old += [
                        n.name for n in level(scope.node.body) if isinstance(n, ast.FunctionDef)
                    ]
                old = [
                    n for n in dict.fromkeys(old) if n in scope.bound and n not in self._keywords
                ]
                chosen[scope] = dict(zip(old, self.variables[used:_LOCALS], strict=False))
            return chosen[scope]

        def rename(name: str, owner: Scope | None, place: Scope) -> str:
            if not owner or not owner.parent or owner.is_class:
                return name
            by_keyword = name in self._keywords and name in [a.arg for a in parameters(owner.node)]
            return table(owner).get(name, name if by_keyword else name + "_0")

        rebind(tree, rename)
