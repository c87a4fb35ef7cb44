"""Runs the passes over the whole firmware, and writes the source of each unit."""

import ast
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from tribrach.resident import ENTRIES, RESIDENT, SELDOM
from tribrach_host.build import constants, layout, reach, symbols
from tribrach_host.build.emit import FIND, LOAD, Directory, Emitter, commonest_first
from tribrach_host.build.names import Names, by_use
from tribrach_host.build.prune import defined, prune
from tribrach_host.build.scopes import Scope, level, rebind, walk
from tribrach_host.build.strip import strip
from tribrach_host.build.symbols import LAZY, PACKAGE, LinkError, Program, name_of, references

# What main.py and the host call by name.
_CALLED = ("tribrach.boot:start", "tribrach.remote:serve")
_CALLED_METHODS = {"run"}
_POLICY = "tribrach.resident"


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


def _name_own_globals(unit: _Unit, core: _Unit, names: Names, found: reach.Reach) -> None:
    for symbol in filter(found.exposes, unit.own):
        unit.globals[symbol] = names.attributes.get(name_of(symbol), name_of(symbol))
    # The user may be shown an exception's name.
    for symbol in [*_CALLED, *defined(filter(_is_exception, unit.tree.body))]:
        if symbol in unit.own:
            unit.name_global(symbol, name_of(symbol), names)
    for symbol in [symbol.lstrip(LAZY) for symbol in unit.used]:
        if symbol in core.globals:
            unit.name_global(symbol, names.if_spare(core.globals[symbol]), names)
    for symbol in [*unit.used, *unit.own]:
        if symbol in unit.own:
            unit.name_global(symbol, None, names)


def _functions(nodes: Iterable[ast.AST], outer: str = "") -> Iterator[tuple[ast.FunctionDef, str]]:
    for node in level(nodes):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            name = f"{outer}.{node.name.lstrip('.')}" if outer else node.name
            if isinstance(node, ast.FunctionDef):
                yield node, name
            yield from _functions(node.body, name)


def _shrink(program: Program) -> tuple[Directory, Names, reach.Reach, set[str]]:
    aliases = symbols.aliases(program)
    for module, tree in program.items():
        symbols.resolve(module, tree, aliases)
    # The lists that only the build reads would count as strings that reach those modules.
    lists, policy = {f"{_POLICY}:RESIDENT", f"{_POLICY}:SELDOM"}, program[_POLICY]
    policy.body = [node for node in policy.body if lists.isdisjoint(defined([node]))]
    found = reach.survey(program)
    values = constants.find(program)
    for tree in program.values():
        constants.inline(tree, values)
    roots = {PACKAGE, _POLICY, *_within(RESIDENT)}
    found.open -= layout.resident(program, roots)
    found.words |= _CALLED_METHODS
    names = Names(program, found)
    prune(program, [*_CALLED, LOAD, FIND], found, names.fixed)
    return Directory(aliases, values), names, found, layout.resident(program, roots)


def link(trees: Mapping[str, ast.Module]) -> tuple[dict[str, str], Directory]:
    """From the tree of each module to the source of each unit, and what became of the names."""
    program = {module: strip(tree) for module, tree in sorted(trees.items())}
    directory, names, found, resident = _shrink(program)
    names.choose_attributes(program.values(), [program[module] for module in sorted(resident)])
    directory.attributes = names.attributes

    apart = found.open | _within(ENTRIES)
    units = {}
    joined = layout.units(program, resident, apart)
    layout.share_library_imports(program, joined.values())
    directory.needs = layout.needs(program, joined)
    for name, modules in joined.items():
        body = [node for module in modules for node in program[module].body]
        units[name] = _Unit(name, ast.Module(body, []))
        directory.units |= dict.fromkeys(modules, name)
    core = units[PACKAGE]
    for unit in [core, *(unit for unit in units.values() if unit is not core)]:
        _name_own_globals(unit, core, names, found)
        directory.globals |= {symbol: unit.globals[symbol] for symbol in unit.own}

    sources = {}
    for label, unit in zip(names.spare, units.values(), strict=False):
        for symbol in unit.used:
            if not symbol.startswith(LAZY):
                unit.name_global(symbol, names.if_spare(directory.globals.get(symbol)), names)
        functions = list(_functions(unit.tree.body))
        names.rename_locals(unit.tree, unit.globals.values())
        unit.check(names)
        Emitter(directory, unit.name, unit.globals).emit(unit.tree, unit.name in _within(SELDOM))
        commonest_first(unit.tree)
        sources[unit.name] = ast.unparse(ast.fix_missing_locations(unit.tree))
        directory.labels[unit.name] = label
        table = directory.functions[unit.name] = {}
        for node, name in functions:
            table.setdefault(node.name, []).append(name)
    return sources, directory
