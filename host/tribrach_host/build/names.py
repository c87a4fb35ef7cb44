"""Chooses the names that the device sees.

MicroPython keeps every name that it has ever loaded in the heap, unless its own image has that name
already. So the firmware's names are swapped for those of the image's that it has no use for.
"""

import ast
import itertools
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from tribrach_host.build.reach import Reach, attributes
from tribrach_host.build.scopes import Scope, binds, level, parameters, rebind, walk
from tribrach_host.build.symbols import Program, name_of

# Every name in the Pico's stock image, and so every attribute of its built-in types and modules.
BUILT_IN = frozenset(Path(__file__).with_name("builtin_names.txt").read_text("ascii").split())
# MicroPython itself looks for these on an object.
_PROTOCOLS = {"args", "errno", "value", "ioctl", "readblocks", "writeblocks", "readinto"}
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


class Names:
    def __init__(self, program: Program, reach: Reach) -> None:
        self._reach = reach
        self._library = BUILT_IN.union(*map(_hardware_attributes, program.values()))
        taken = reach.words.union(_PROTOCOLS, *map(_identifiers, program.values()))
        made_up = (f"n{number}" for number in range(len(taken)))
        # Those that look least like the names of a program come first.
        spare = sorted(BUILT_IN, key=lambda n: (n.isalpha() and not n.isupper(), n))
        self.spare = [name for name in itertools.chain(spare, made_up) if name not in taken]
        nodes = [node for tree in program.values() for node in walk(tree)]
        self._keywords = {node.arg for node in nodes if isinstance(node, ast.keyword)}
        self.attributes: dict[str, str] = {}

    def fixed(self, attribute: str) -> bool:
        """Whether something other than the firmware's own `x.attribute` may reach it."""
        known = attribute in self._library or attribute.startswith("__")
        return known or self._reach.by_string(attribute)

    def choose_attributes(self, trees: Collection[ast.Module], first: list[ast.Module]) -> None:
        """One new name for each, on whatever object. The commonest share theirs with locals."""
        own = sorted({name for tree in trees for name in own_attributes(tree)})
        names = [n for n in by_use(attributes(first) + own) if n in own and not self.fixed(n)]
        self.attributes = dict(zip(names, self.spare, strict=False))

    def for_global(self, taken: Collection[str]) -> str:
        return next(name for name in self.spare[_LOCALS:] if name not in taken)

    def if_spare(self, name: str | None) -> str | None:
        return name if name in self.spare[_LOCALS:] else None

    def _by_keyword(self, name: str) -> bool:
        return name in self._keywords or (None in self._keywords and self._reach.by_string(name))

    def rename_locals(self, tree: ast.Module, taken: Collection[str]) -> None:
        """Only parameters and inner functions have names on the device."""
        spare = [name for name in self.spare[:_LOCALS] if name not in taken]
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
            return table(owner).get(name, name) if owner else name

        rebind(tree, rename)
