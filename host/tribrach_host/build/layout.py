"""Joins the modules that are always in RAM together into units, which share their tables."""

import ast
import graphlib
from collections.abc import Iterable, Mapping

from tribrach_host.build.scopes import walk
from tribrach_host.build.symbols import LAZY, PACKAGE, LinkError, Program, module_of, references

Graph = Mapping[str, list[str]]


def imports(program: Program) -> dict[str, list[str]]:
    """The modules that each one uses through the imports at its top."""
    graph = {}
    for module, tree in program.items():
        used = {module_of(symbol) for symbol in references([tree]) if symbol[0] != LAZY}
        graph[module] = sorted(used - {module})
    return graph


def reached(graph: Graph, roots: Iterable[str]) -> list[str]:
    """These, and all that they import; each comes after what it imports itself."""
    found, pending = {}, list(roots)
    while pending:
        if (name := pending.pop()) not in found:
            found[name] = graph[name]
            pending += graph[name]
    try:
        return list(graphlib.TopologicalSorter(found).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1]
        raise LinkError(cycle[0], ast.Pass(), "imports in a circle: " + ", ".join(cycle)) from None


def units(program: Program, resident: list[str], entries: Iterable[str]) -> dict[str, list[str]]:
    """{unit: its modules, in the order that they run}. `resident` becomes the unit "tribrach".

    Loading starts at an entry, or at a module that a function imports. Modules that the same starts
    lead to make one unit, named after its last. Those that none leads to are left out.
    """
    graph, starts, pending = imports(program), set[str](), {*resident, *entries}
    while pending - starts:
        starts |= pending
        trees = [program[module] for module in reached(graph, sorted(starts))]
        pending = {module_of(symbol) for symbol in references(trees) if symbol[0] == LAZY}
    below = {start: set(reached(graph, [start])) for start in sorted(starts)}
    core, groups = reached(graph, resident), dict[tuple[str, ...], list[str]]()
    for module in reached(graph, below):
        if module not in core:
            users = tuple(start for start, modules in below.items() if module in modules)
            groups.setdefault(users, []).append(module)
    return {PACKAGE: core} | {modules[-1]: modules for modules in groups.values()}


def needs(program: Program, joined: Graph) -> dict[str, list[str]]:
    """For each unit, all that must be loaded before it, each after what it needs itself."""
    graph = imports(program)
    unit_of = {module: unit for unit, modules in joined.items() for module in modules}
    direct = {
        unit: sorted({unit_of[other] for module in modules for other in graph[module]} - {unit})
        for unit, modules in joined.items()
    }
    return {u: [n for n in reached(direct, [u]) if n not in (u, PACKAGE)] for u in joined}


def share_library_imports(program: Program, joined: Graph) -> None:
    """A unit has one global for `json`, `sqrt` and so on: the resident unit's, if that has it.

    MicroPython searches the flash before it takes its own `json`, and that costs a Pico 4 ms.
    """
    same: dict[str, str] = {}
    core: dict[tuple[str | None, str], str] = {}
    for unit, modules in joined.items():
        first = core if unit == PACKAGE else dict(core)
        for body in [program[module].body for module in modules]:
            for node in [each for each in body if isinstance(each, ast.Import | ast.ImportFrom)]:
                for alias in list(node.names):
                    symbol, origin = alias.asname or "", (getattr(node, "module", None), alias.name)
                    same[symbol] = first.setdefault(origin, symbol)
                    if same[symbol] != symbol:
                        node.names.remove(alias)
                if not node.names:
                    body.remove(node)
    for name in walk(*program.values()):
        if isinstance(name, ast.Name):
            name.id = same.get(name.id, name.id)
