"""Runs the passes over the whole firmware, and writes the source of each unit."""

import ast
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from tribrach.resident import ENTRIES
from tribrach_host.build import constants, layout, messages, paging, reach, symbols
from tribrach_host.build.emit import FIND, LOAD, Directory, Emitter, commonest_first
from tribrach_host.build.names import Names, by_use
from tribrach_host.build.prune import defined, prune
from tribrach_host.build.scopes import Scope, level, rebind, walk
from tribrach_host.build.strip import strip
from tribrach_host.build.symbols import (
    LAZY,
    PACKAGE,
    LinkError,
    Program,
    module_of,
    name_of,
    references,
)

# What main.py and the host call by name.
_CALLED = ("tribrach.boot:start", "tribrach.remote:serve")
_CALLED_METHODS = {"run"}
_LOADER = "tribrach.resident"


def _within(modules: Iterable[str]) -> set[str]:
    return {f"{PACKAGE}.{module}" for module in modules}


@dataclass
class _Unit:
    name: str
    tree: ast.Module
    globals: dict[str, str] = field(default_factory=dict)  # by symbol, its own and imported

    def __post_init__(self) -> None:
        self.own = defined(self.tree.body)
        used = references([self.tree])
        if self.name != PACKAGE:
            used += [LOAD, FIND] if any(map(reach.imported_prefix, walk(self.tree))) else [LOAD]
        self.used = by_use(used)
        classes = [node for node in walk(self.tree) if isinstance(node, ast.ClassDef)]
        names = [n for c in classes for n in level(c.body) if isinstance(n, ast.Name)]
        self._in_classes = {name.id for name in names}
        self._class_names = {name[1:] for c in classes for name in defined(c.body)}

    def name_global(self, symbol: str, wanted: str | None, names: Names) -> None:
        taken = set(self.globals.values())
        if symbol in self._in_classes:  # where a method or class attribute would hide it
            taken |= {names.attributes.get(name, name) for name in self._class_names}
        if symbol not in self.globals:
            free = wanted and wanted not in taken
            self.globals[symbol] = wanted if wanted and free else names.for_global(taken)

    def check(self, names: Names) -> None:
        """No new name may hide a built-in, or be hidden by a local."""
        chosen = set(self.globals.values())

        def look(name: str, owner: Scope | None, place: Scope) -> str:
            new = self.globals.get(name.lstrip(LAZY))
            clash = owner is None and name in chosen
            scope = place
            while new and scope.parent:
                clash = clash or new in scope.bound
                scope = scope.parent
            if new and place.is_class:
                clash = clash or new in {names.attributes.get(n[1:], n[1:]) for n in place.bound}
            if clash:
                raise LinkError(self.name, place.node, f"{name} would be hidden: rename it")
            return name

        rebind(self.tree, look)


def _is_exception(node: ast.stmt) -> bool:
    bases = map(ast.unparse, getattr(node, "bases", ()))
    return any(base.endswith(("Error", "Exception")) for base in bases)


def _name_own_globals(
    unit: _Unit, core: _Unit, wanted: list[str], names: Names, found: reach.Reach
) -> None:
    """wanted holds the globals that other units use most, which get the cheapest names."""
    for symbol in filter(found.exposes, unit.own):
        unit.globals[symbol] = names.attributes.get(name_of(symbol), name_of(symbol))
    # The user may be shown an exception's name.
    for symbol in [*_CALLED, *defined(filter(_is_exception, unit.tree.body))]:
        if symbol in unit.own:
            unit.name_global(symbol, name_of(symbol), names)
    for symbol in [symbol.lstrip(LAZY) for symbol in unit.used]:
        if symbol in core.globals:
            unit.name_global(symbol, names.if_spare(core.globals[symbol]), names)
    for symbol in [*wanted, *unit.used, *unit.own]:
        if symbol in unit.own:
            unit.name_global(symbol, None, names)


def _functions(nodes: Iterable[ast.AST], outer: str = "") -> Iterator[tuple[ast.FunctionDef, str]]:
    for node in level(nodes):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            name = f"{outer}.{node.name.lstrip('.')}" if outer else node.name
            name = ":".join(name.split(":")[-2:])  # without its page
            if isinstance(node, ast.FunctionDef):
                yield node, name
            yield from _functions(node.body, name)


def _policy(tree: ast.Module) -> dict[str, Any]:
    """The tables in pages.py, which only the build reads."""
    assignments = [node for node in tree.body if isinstance(node, ast.Assign)]
    return {ast.unparse(n.targets[0]): ast.literal_eval(n.value) for n in assignments}


def _shrink(program: Program) -> tuple[Directory, Names, reach.Reach, set[str], dict[str, bytes]]:
    policy = _policy(program.pop(paging.TABLE))
    aliases = symbols.aliases(program)
    for module, tree in program.items():
        symbols.resolve(module, tree, aliases)
    found = reach.survey(program)
    values = constants.find(program)
    for tree in program.values():
        constants.inline(tree, values)
    roots = {PACKAGE, _LOADER, *_within(policy["RESIDENT"])}
    for module in layout.resident(program, roots):
        found.open.discard(module)
        found.named.pop(module, None)
    found.words |= _CALLED_METHODS
    names = Names(program, found)
    prune(program, [*_CALLED, LOAD, FIND, messages.TEXT], found, names.fixed)
    resident = layout.resident(program, roots)
    directory = Directory(aliases, values)
    directory.busy = sorted(_within(policy["FULLEST"]))
    texts = messages.shelve(program)
    paging.load_on_call(program, _within(policy["ON_CALL"]))
    directory.moved, directory.methods = paging.cut(program, policy["PAGES"], found, names.fixed)
    paging.check_identities(program)
    return directory, names, found, resident, texts


def link(trees: Mapping[str, ast.Module]) -> tuple[dict[str, str], Directory]:
    """From the tree of each module to the source of each unit, and what became of the names."""
    program = {module: strip(tree) for module, tree in sorted(trees.items())}
    directory, names, found, resident, texts = _shrink(program)
    names.choose_attributes(program)
    directory.attributes = names.attributes

    # An object holds the unit of its class, which therefore must not become part of a page.
    homes = {module_of(symbol) for symbol in directory.moved}
    with_class = {m for m in homes if any(isinstance(n, ast.ClassDef) for n in program[m].body)}
    apart = found.entered | _within(ENTRIES) | with_class
    units = {}
    joined = layout.units(program, resident, apart)
    layout.share_library_imports(program, joined)
    directory.needs = layout.needs(program, joined)
    for name, modules in joined.items():
        body = [node for module in modules for node in program[module].body]
        units[name] = _Unit(name, ast.Module(body, []))
        directory.units |= dict.fromkeys(modules, name)
    core = units[PACKAGE]
    shared = Counter(symbol.lstrip(LAZY) for unit in units.values() for symbol in unit.used)
    wanted = [symbol for symbol, count in shared.most_common() if count > 2]
    for unit in [core, *(unit for unit in units.values() if unit is not core)]:
        _name_own_globals(unit, core, wanted, names, found)
        directory.globals |= {symbol: unit.globals[symbol] for symbol in unit.own}

    sources = {}
    for label, unit in zip(names.labels(), units.values(), strict=False):
        for symbol in unit.used:
            if not symbol.startswith(LAZY):
                unit.name_global(symbol, names.if_spare(directory.globals.get(symbol)), names)
        functions = list(_functions(unit.tree.body))
        names.rename_locals(unit.tree)
        unit.check(names)
        Emitter(directory, unit.name, unit.globals).emit(unit.tree)
        commonest_first(unit.tree)
        sources[unit.name] = ast.unparse(ast.fix_missing_locations(unit.tree))
        directory.labels[unit.name] = label
        table = directory.functions[unit.name] = {}
        for node, name in functions:
            table.setdefault(node.name, []).append(name)
    for name, text in texts.items():
        directory.needs[name], directory.labels[name] = [], "_"
        sources[name] = f"{directory.header(name)}; __doc__ = {text!r}"
    return sources, directory
