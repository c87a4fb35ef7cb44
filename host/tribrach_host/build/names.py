"""Chooses the names that the device sees.

MicroPython keeps every name that it has ever loaded in the heap, unless its own image has that name
already. So the firmware's names are swapped for those of the image's that it has no use for.
"""

import ast
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from tribrach_host.build.prune import defined
from tribrach_host.build.reach import Reach, attributes
from tribrach_host.build.scopes import Scope, binds, level, parameters, rebind, walk
from tribrach_host.build.symbols import Program, name_of

# Every name in the Pico's stock image, and so every attribute of its built-in types and modules.
BUILT_IN = frozenset(Path(__file__).with_name("builtin_names.txt").read_text("ascii").split())
# Those that the .mpy format knows by number, so that loading them takes no search.
_STATIC = frozenset(Path(__file__).with_name("static_names.txt").read_text("ascii").split())
# MicroPython itself looks for these on an object.
_PROTOCOLS = {
    "args", "errno", "value", "ioctl", "readblocks", "writeblocks", "readinto", "read", "readline",
    "write", "close", "keys", "send", "throw",
}  # fmt: skip
UNNAMED = "_0"  # ends the name of a local variable, which the device never sees
_LOCALS = 24  # the first so many spare names never go to a global


def _identifiers(tree: ast.AST) -> Iterator[str]:
    for node in walk(tree):
        name = node.id if isinstance(node, ast.Name) else binds(node) or getattr(node, "attr", "")
        yield name_of(name) or name.lstrip(".")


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


def by_use(names: Iterable[str]) -> list[str]:
    return [name for name, _ in Counter(names).most_common()]


def _built_ins(program: Program) -> tuple[set[str], set[str]]:
    """The built-ins that the program uses, and those of them that a class body uses."""
    used: set[str] = set()
    in_classes: set[str] = set()

    def look(name: str, owner: Scope | None, place: Scope) -> str:
        if owner is None:
            used.add(name)
            in_classes.update([name] * place.is_class)
        return name

    for tree in program.values():
        rebind(tree, look)
    return used | {"super", "AssertionError"}, in_classes


class Names:
    """Attributes and variables do not meet: an attribute may be `len`, and a global `append`."""

    def __init__(self, program: Program, reach: Reach) -> None:
        self._reach = reach
        self._library = BUILT_IN.union(*map(_hardware_attributes, program.values()))
        nodes = [node for tree in program.values() for node in walk(tree)]
        self._keywords = {node.arg for node in nodes if isinstance(node, ast.keyword)}
        built_ins, in_classes = _built_ins(program)
        written = reach.words.union(*map(_identifiers, program.values()))
        made_up = [f"n{number}" for number in range(len(written))]
        shortest = sorted(sorted(BUILT_IN - _STATIC - _PROTOCOLS), key=len)
        others = [name for name in shortest + made_up if name not in written]
        taken = reach.words | reach.attributes | in_classes | _PROTOCOLS
        taken.update(*map(own_attributes, program.values()))
        symbols = [symbol for tree in program.values() for symbol in defined(tree.body)]
        self._exposed = set(map(name_of, filter(reach.exposes, symbols)))
        variables = _STATIC - built_ins - self._keywords - self._exposed
        both = sorted(variables - taken)
        self._for_attributes = both + sorted(_STATIC - taken - variables) + others
        self._for_variables = both + sorted(variables & taken) + others
        self.attributes: dict[str, str] = {}

    def fixed(self, attribute: str) -> bool:
        """Whether something other than the firmware's own `x.attribute` may reach it."""
        known = attribute in self._library or attribute.startswith("__")
        return known or self._reach.by_string(attribute)

    def labels(self) -> list[str]:
        """Names to tell the units apart by."""
        return self._for_variables

    def choose_attributes(self, program: Program) -> None:
        """One new name for each, on whatever object. The commonest share theirs with locals."""
        own = sorted({name for tree in program.values() for name in own_attributes(tree)})
        used = [name for tree in program.values() for name in dict.fromkeys(attributes([tree]))]
        free, as_globals = list(self._for_attributes), self._for_variables[_LOCALS:]
        for name in [name for name in by_use(used + own) if name in own and not self.fixed(name)]:
            new = next(n for n in free if name not in self._exposed or n in as_globals)
            self.attributes[name] = new
            free.remove(new)

    def for_global(self, taken: Collection[str]) -> str:
        return next(name for name in self._for_variables[_LOCALS:] if name not in taken)

    def if_spare(self, name: str | None) -> str | None:
        return name if name in self._for_variables[_LOCALS:] else None

    def _by_keyword(self, name: str) -> bool:
        return name in self._keywords or (None in self._keywords and self._reach.by_string(name))

    def rename_locals(self, tree: ast.Module) -> None:
        """Only parameters and inner functions have names on the device."""
        spare = self._for_variables[:_LOCALS]
        chosen: dict[Scope, dict[str, str]] = {}

        def table(scope: Scope) -> dict[str, str]:
            if scope not in chosen:
                outer, used = scope.parent, 0
                while outer:
                    used += len(table(outer))
                    outer = outer.parent
                old = [arg.arg for arg in parameters(scope.node)]
                if isinstance(scope.node, ast.FunctionDef):
                    inner = level(scope.node.body)
                    old += [n.name for n in inner if isinstance(n, ast.FunctionDef)]
                old = [n for n in dict.fromkeys(old) if n in scope.bound]
                old = [n for n in old if not self._by_keyword(n)]
                chosen[scope] = dict(zip(old, spare[used:], strict=False))
            return chosen[scope]

        def rename(name: str, owner: Scope | None, place: Scope) -> str:
            if not owner or not owner.parent or owner.is_class:
                return name
            is_parameter = name in [arg.arg for arg in parameters(owner.node)]
            out_of_the_way = name if is_parameter and self._by_keyword(name) else name + UNNAMED
            return table(owner).get(name, out_of_the_way)

        rebind(tree, rename)
