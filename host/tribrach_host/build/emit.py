"""Turns symbols back into Python, under the names that were chosen for them."""

import ast
import keyword
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeGuard

from tribrach.resident import ENTRIES, key
from tribrach_host.build.constants import INTERNED
from tribrach_host.build.reach import imported_prefix
from tribrach_host.build.scopes import walk
from tribrach_host.build.strip import Rewriter
from tribrach_host.build.symbols import (
    LAZY,
    PACKAGE,
    LinkError,
    is_import,
    module_of,
    read,
    references,
)

LOAD, FIND = "tribrach.resident:load", "tribrach.resident:find"
SIZE = 987_654_321  # stands for a unit's size until it is compiled
_ONE_BYTE = 127  # bytecode refers to a unit's first so many names with one byte, and then with two


def member(unit: str) -> str:
    """A unit's name in the pack: a path if it is imported by name."""
    if unit == PACKAGE:
        return f"/{PACKAGE}/__init__.mpy"
    return f"/{unit.replace('.', '/')}.mpy" if unit.partition(".")[2] in ENTRIES else unit


@dataclass
class Directory:
    """What became of the source's names. It is JSON data."""

    aliases: dict[str, str]
    constants: dict[str, int | str]
    moved: dict[str, str] = field(default_factory=dict)  # the symbols that are in pages
    methods: dict[str, str] = field(default_factory=dict)  # those that became functions there
    attributes: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)  # by module
    globals: dict[str, str] = field(default_factory=dict)  # by symbol
    labels: dict[str, str] = field(default_factory=dict)  # a unit's file name in a traceback
    functions: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # by unit and new name
    needs: dict[str, list[str]] = field(default_factory=dict)  # the units to load before a unit

    busy: list[str] = field(default_factory=list)  # the units of the fullest moments

    def needed_keys(self, unit: str) -> tuple[int, ...]:
        return tuple(key(member(other)) for other in self.needs[unit])

    def header(self, unit: str) -> str:
        """What `resident` knows of a unit."""
        return f"__name__ = {key(member(unit))}; __file__ = {(SIZE, *self.needed_keys(unit))}"


class Emitter(Rewriter):
    """names holds the unit's globals by symbol."""

    def __init__(self, directory: Directory, unit: str, names: Mapping[str, str]) -> None:
        self.directory, self.unit, self.names = directory, unit, names
        self.used: dict[str, None] = {}

    def _unit_of(self, symbol: str) -> str:
        if symbol not in self.directory.globals and not symbol.endswith(":"):
            raise LinkError(self.unit, ast.Pass(), f"the build has no {symbol.replace(':', '.')}")
        return self.directory.units[module_of(symbol)]

    def _global(self, symbol: str) -> str:
        self.used[symbol] = None
        return self.names[symbol]

    def _fetch(self, symbol: str, context: ast.expr_context) -> ast.expr:
        unit = self._unit_of(symbol)
        module: ast.expr = ast.Call(read("__import__"), [ast.Constant(PACKAGE)], [])
        if unit != PACKAGE:
            load = read(self._global(LOAD)) if self.unit else self._fetch(LOAD, ast.Load())
            module = ast.Call(load, [ast.Constant(key(member(unit)))], [])
        if symbol.endswith(":"):
            return module
        return ast.Attribute(module, self.directory.globals[symbol], context)

    def _new(self, name: str) -> str:
        if name.startswith("."):
            return self.directory.attributes.get(name[1:], name[1:])
        return self._global(name) if ":" in name else name

    def visit_Name(self, node: ast.Name) -> Any:
        symbol = self.directory.moved.get(node.id.lstrip(LAZY), node.id.lstrip(LAZY))
        if node.id.startswith(LAZY) and not (
            self.unit and self._unit_of(symbol) in (self.unit, PACKAGE)
        ):
            return self._fetch(symbol, node.ctx)
        return ast.Name(self._new(symbol), node.ctx)

    def visit_Expr(self, node: ast.Expr) -> Any:
        if is_import(node) and self._unit_of(references([node])[0].lstrip(LAZY)) in (
            self.unit,
            PACKAGE,
        ):
            return None
        return self.generic_visit(node)

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        node.attr = self._new("." + node.attr)
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> Any:
        if imported_prefix(node) and node.args[1:]:
            node = ast.Call(read(LAZY + FIND), node.args[:1], [])
        return self.generic_visit(node)

    def visit_alias(self, node: ast.alias) -> Any:
        node.asname = node.asname and self._new(node.asname)
        return node

    def _named(self, node: ast.FunctionDef | ast.ClassDef | ast.ExceptHandler) -> Any:
        node.name = self._new(node.name) if node.name else node.name
        return self.generic_visit(node)

    visit_FunctionDef = visit_ClassDef = visit_ExceptHandler = _named

    def emit(self, tree: ast.Module) -> None:
        self.visit(tree)
        others = [s for s in self.used if self._unit_of(s) not in (self.unit, PACKAGE)]
        tree.body[:0] = [
            ast.Assign([ast.Name(self.names[symbol], ast.Store())], self._fetch(symbol, ast.Load()))
            for symbol in others
        ]
        if self.unit != PACKAGE:
            tree.body[:0] = ast.parse(self.directory.header(self.unit)).body
        resident = [s for s in self.used if self._unit_of(s) == PACKAGE != self.unit]
        if resident:
            aliases = [ast.alias(self.directory.globals[s], self.names[s]) for s in resident]
            tree.body.insert(0, ast.ImportFrom(PACKAGE, aliases, 0))


def _names_in(function: ast.AST, known: set[str]) -> Iterator[str]:
    for node in walk(function):
        if isinstance(node, ast.Attribute):
            yield node.attr
        elif isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.Name) and node.id in known:
            yield node.id
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield from [node.value] * (len(node.value) <= INTERNED)


def commonest_first(tree: ast.Module) -> None:
    """Names are numbered as they first appear, so a loop that never runs mentions the commonest."""
    nodes = list(walk(tree))
    local = {n.id for f in nodes if isinstance(f, ast.FunctionDef) for n in walk(f) if _stored(n)}
    known = {node.id for node in nodes if isinstance(node, ast.Name)} - local
    counts = Counter(_names_in(tree, known))
    if len(counts) > _ONE_BYTE:
        calls = [
            f"_.{name}" if name.isidentifier() and not keyword.iskeyword(name) else f"_({name!r})"
            for name, count in counts.most_common(_ONE_BYTE)
            if count > 1
        ]
        tree.body[:0] = ast.parse(f"for _ in (): {'; '.join(calls)}").body


def _stored(node: ast.AST) -> TypeGuard[ast.Name]:
    return isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
