"""Joins modules that are always in RAM together into units, which share their tables."""

import ast
import graphlib
from collections.abc import Collection, Iterable, Mapping

from tribrach_host.build.scopes import walk
from tribrach_host.build.symbols import LAZY, PACKAGE, LinkError, Program, module_of, references


def _imports(program: Program) -> tuple[dict[str, list[str]], set[str]]:
    """The modules that each one imports at its top, and all that some function imports."""
    eager, lazy = {}, set()
    for module, tree in program.items():
        symbols = [symbol for symbol in references([tree]) if module_of(symbol) != module]
        eager[module] = sorted({module_of(s) for s in symbols if not s.startswith(LAZY)})
        lazy |= {module_of(s) for s in symbols if s.startswith(LAZY)}
    return eager, lazy


def resident(program: Program, roots: Iterable[str]) -> set[str]:
    eager = _imports(program)[0]
    found, pending = set(), [root for root in roots if root in program]
    while pending:
        found.add(module := pending.pop())
        pending += set(eager[module]) - found
    return found


def units(program: Program, core: Collection[str], apart: Collection[str]) -> dict[str, list[str]]:
    """{unit: its modules, in the order that they run}. core becomes the unit "tribrach".

    Any other module joins the one unit that imports it, unless it is apart or loaded on demand.
    """
    eager, lazy = _imports(program)
    try:
        order = list(graphlib.TopologicalSorter(eager).static_order())
    except graphlib.CycleError as error:
        cycle = error.args[1]
        raise LinkError(cycle[0], ast.Pass(), "imports in a circle: " + ", ".join(cycle)) from None
    unit_of: dict[str, str] = {}
    for module in reversed(order):
        users = {unit for user, unit in unit_of.items() if module in eager[user]}
        if module in core:
            unit_of[module] = PACKAGE
        elif len(users) == 1 and module not in lazy and module not in apart:
            unit_of[module] = users.pop()
        else:
            unit_of[module] = module
    joined: dict[str, list[str]] = {}
    for module in order:
        joined.setdefault(unit_of[module], []).append(module)
    return joined


def needs(program: Program, joined: Mapping[str, list[str]]) -> dict[str, list[str]]:
    """For each unit, all that must be loaded before it, each after what it needs itself."""
    eager = _imports(program)[0]
    unit_of = {module: unit for unit, modules in joined.items() for module in modules}

    def before(unit: str) -> list[str]:
        direct = {unit_of[other] for module in joined[unit] for other in eager[module]}
        chains = [[*before(other), other] for other in sorted(direct - {unit, PACKAGE})]
        return list(dict.fromkeys(each for chain in chains for each in chain))

    return {unit: before(unit) for unit in joined}


def share_library_imports(program: Program, joined: Mapping[str, list[str]]) -> None:
    """A unit has one global for `json`, one for `sqrt` and so on: the core's, if that has it.

    MicroPython searches the flash before it takes its own `json`, and that costs a Pico 4 ms.
    """
    same: dict[str, str] = {}
    core: dict[tuple[str | None, str], str] = {}
    for unit in sorted(joined, key=lambda unit: unit != PACKAGE):
        first = core if unit == PACKAGE else dict(core)
        for body in [program[module].body for module in joined[unit]]:
            for node in [each for each in body if isinstance(each, ast.Import | ast.ImportFrom)]:
                for alias in list(node.names):
                    symbol = alias.asname or ""
                    origin = getattr(node, "module", None), alias.name
                    same[symbol] = first.setdefault(origin, symbol)
                    same[LAZY + symbol] = LAZY + same[symbol]
                    if same[symbol] != symbol:
                        node.names.remove(alias)
                if not node.names:
                    body.remove(node)
    for name in [each for tree in program.values() for each in walk(tree)]:
        if isinstance(name, ast.Name):
            name.id = same.get(name.id, name.id)
