"""Runs the passes over the whole firmware, and writes the source of each unit."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from tribrach_host.build import layout, symbols, texts
from tribrach_host.build.archive import key
from tribrach_host.build.names import Names, by_use, commonest_first, field_names, found_by_name
from tribrach_host.build.scopes import defined, level
from tribrach_host.build.strip import Rewriter, strip
from tribrach_host.build.symbols import LAZY, PACKAGE, LinkError, module_of, read, references

# What main.py and the host import by name, and then call.
_CALLED = {f"{PACKAGE}.boot": "start", f"{PACKAGE}.remote": "serve"}

_BUILT_INS = "abs bool bytes dict divmod int isinstance len list max min range round str zip"
_RESIDENT = f"{PACKAGE}.app.controller"
_PUBLIC = f"{PACKAGE}.core."  # ships whole, so that the reference cases can run on what ships

# An import becomes a call of this module. `fetch` is in main.py.
_RUNTIME = f"{PACKAGE}.linked"
_LOAD, _FIND = f"{_RUNTIME}:load", f"{_RUNTIME}:find"
_RUNTIME_SOURCE = """
import sys
from binascii import crc32
def load(key):
    if key not in sys.modules:
        __import__("__main__").fetch(key, sys.modules)
    return sys.modules[key]
def find(name):
    return load(crc32(name.encode()) & 0xFFFFFF)
METHODS = "run"  # that main.py and the host call; as a string, it keeps its spelling
"""


def member(unit: str) -> str:
    """A unit's name in the pack: a path if it is imported by name."""
    if unit == PACKAGE:
        return f"/{PACKAGE}/__init__.mpy"
    return f"/{unit.replace('.', '/')}.mpy" if unit in _CALLED else unit


@dataclass
class Directory:
    """What became of the source's names. It is JSON data."""

    aliases: dict[str, str]
    attributes: dict[str, str]
    units: dict[str, str]  # by module
    needs: dict[str, list[str]]  # the units to load before a unit
    globals: dict[str, str] = field(default_factory=dict)  # by symbol
    labels: dict[str, str] = field(default_factory=dict)  # a unit's file name in a traceback
    functions: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # by unit and new name


class Emitter(Rewriter):
    """Turns symbols back into Python. names holds the unit's globals; a script has no unit."""

    def __init__(self, directory: Directory, unit: str, names: Mapping[str, str]) -> None:
        self.directory, self.unit, self.names = directory, unit, names
        self.used: dict[str, None] = {}

    def _unit_of(self, symbol: str) -> str:
        if symbol not in self.directory.globals:
            cause = f"{symbol.replace(':', '.').strip('.')} is no global of the build"
            raise LinkError(self.unit, ast.Pass(), cause)
        return self.directory.units[module_of(symbol)]

    def _fetch(self, symbol: str, context: ast.expr_context) -> ast.expr:
        module: ast.expr = ast.Call(read("__import__"), [ast.Constant(PACKAGE)], [])
        if (unit := self._unit_of(symbol)) != PACKAGE:
            load = self.visit_Name(read(LAZY + _LOAD))
            module = ast.Call(load, [ast.Constant(key(member(unit)))], [])
        return ast.Attribute(module, self.directory.globals[symbol], context)

    def _new(self, name: str) -> str:
        if name.startswith("."):
            return self.directory.attributes.get(name[1:], name[1:])
        if ":" in name:
            self.used[name] = None
        return self.names[name] if ":" in name else name

    def visit_Name(self, node: ast.Name) -> Any:
        symbol = node.id.lstrip(LAZY)
        if symbol != node.id and not (self.unit and self._unit_of(symbol) in (self.unit, PACKAGE)):
            return self._fetch(symbol, node.ctx)
        return ast.Name(self._new(symbol), node.ctx)

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        node.attr = self._new("." + node.attr)
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> Any:
        if ast.unparse(node).startswith(f"__import__('{PACKAGE}.") and node.args[1:]:
            node = ast.Call(read(LAZY + _FIND), node.args[:1], [])
        return self.generic_visit(node)

    def visit_alias(self, node: ast.alias) -> Any:
        node.asname = node.asname and self._new(node.asname)
        return node

    def _named(self, node: ast.FunctionDef | ast.ClassDef | ast.ExceptHandler) -> Any:
        node.name = self._new(node.name) if node.name else node.name
        return self.generic_visit(node)

    visit_FunctionDef = visit_ClassDef = visit_ExceptHandler = _named

    def emit(self, tree: ast.Module, reserved: list[str]) -> str:
        for name in list(field_names(ast.walk(tree))):
            name.value = self._new(f".{name.value!s}")
        self.visit(tree)
        texts.gather(tree, reserved[0], reserved[1], self.unit == PACKAGE)
        head: list[ast.stmt] = [
            ast.Assign([ast.Name(self.names[symbol], ast.Store())], self._fetch(symbol, ast.Load()))
            for symbol in list(self.used)
            if self._unit_of(symbol) not in (self.unit, PACKAGE)
        ]
        if self.unit == PACKAGE:
            # A built-in is looked for among the globals first, and here those are hundreds.
            head += ast.parse("from builtins import " + ", ".join(_BUILT_INS.split())).body
        if resident := [s for s in self.used if self._unit_of(s) == PACKAGE != self.unit]:
            aliases = [ast.alias(self.directory.globals[s], self.names[s]) for s in resident]
            head.insert(0, ast.ImportFrom(PACKAGE, aliases, 0))
        tree.body[:0] = ast.parse(f"__name__ = {self.unit!r}").body + head
        commonest_first(tree)
        return ast.unparse(ast.fix_missing_locations(tree))


def _functions(nodes: Iterable[ast.AST], outer: str = "") -> Iterator[tuple[ast.FunctionDef, str]]:
    for node in level(nodes):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            name = f"{outer}.{node.name.lstrip('.')}" if outer else node.name
            if isinstance(node, ast.FunctionDef):
                yield node, name
            yield from _functions(node.body, name)


def _is_exception(node: ast.stmt) -> bool:
    """The user may be shown its name."""
    return any(ast.unparse(b).endswith(("Error", "Exception")) for b in getattr(node, "bases", ()))


def link(trees: Mapping[str, ast.Module]) -> tuple[dict[str, str], Directory]:
    """From the tree of each module to the source of each unit, and what became of the names."""
    trees = {**trees, _RUNTIME: ast.parse(_RUNTIME_SOURCE)}
    program = {module: strip(tree) for module, tree in sorted(trees.items())}
    aliases = symbols.aliases(program)
    for module, tree in program.items():
        symbols.resolve(module, tree, aliases)
    entries = found_by_name(program) | {m: [f"{m}:{f}"] for m, f in _CALLED.items() if m in program}
    exposed = [symbol for taken in entries.values() for symbol in taken]
    exposed += defined(n for tree in program.values() for n in tree.body if _is_exception(n))
    names = Names(program, exposed)

    resident = [PACKAGE, _RUNTIME, _RESIDENT]
    reached = {m for modules in layout.units(program, resident, entries).values() for m in modules}
    public = [module for module in program if module.startswith(_PUBLIC) and module not in reached]
    joined = layout.units(program, resident, [*entries, *public])
    layout.share_library_imports(program, joined)
    unit_of = {module: unit for unit, modules in joined.items() for module in modules}
    directory = Directory(aliases, names.attributes, unit_of, layout.needs(program, joined))

    units, tables = {}, dict[str, dict[str, str]]()
    for unit, modules in joined.items():
        tree = units[unit] = ast.Module([n for m in modules for n in program[m].body], [])
        own = defined(tree.body)
        used = by_use([symbol.lstrip(LAZY) for symbol in references([tree])] + own + [_LOAD, _FIND])
        tables[unit] = names.globals(tree, used, tables.get(PACKAGE, {}))
        directory.globals |= {symbol: tables[unit][symbol] for symbol in own}
    sources = {}
    for label, (unit, tree) in zip(names.variables, units.items(), strict=False):
        functions = list(_functions(tree.body))
        names.rename_locals(tree)
        sources[unit] = Emitter(directory, unit, tables[unit]).emit(tree, names.reserved)
        directory.labels[unit], directory.functions[unit] = label, {}
        for node, name in functions:
            directory.functions[unit].setdefault(node.name, []).append(name)
    return sources, directory
