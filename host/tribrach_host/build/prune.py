"""Drops the modules, globals and methods that nothing on the device can reach."""

import ast
from collections import defaultdict
from collections.abc import Callable, Iterable

from tribrach_host.build.reach import Reach, attributes
from tribrach_host.build.scopes import binds, level
from tribrach_host.build.symbols import LAZY, Program, module_of, references


def defined(statements: Iterable[ast.stmt]) -> list[str]:
    return list(dict.fromkeys(filter(None, map(binds, level(statements)))))


def only_defines(node: ast.stmt) -> bool:
    if isinstance(node, ast.Assign):
        effects = ast.Call | ast.Attribute | ast.Subscript
        found = [each for each in level([node]) if isinstance(each, effects)]
        return all(ast.unparse(each).startswith("ord(") for each in found)
    return isinstance(node, ast.FunctionDef | ast.ClassDef | ast.Import | ast.ImportFrom)


def _methods(node: ast.AST) -> list[ast.FunctionDef]:
    body = node.body if isinstance(node, ast.ClassDef) else []
    return [each for each in body if isinstance(each, ast.FunctionDef)]


def _needs(node: ast.AST) -> set[str]:
    """Symbols, and ".name" for attributes. A class needs its methods only if they are called."""
    parts = [part for part in ast.iter_child_nodes(node) if part not in _methods(node)]
    symbols = {symbol.lstrip(LAZY) for symbol in references(parts)}
    if isinstance(node, ast.ClassDef):
        symbols |= {each.id for each in level(parts) if isinstance(each, ast.Name)}
    modules = {module_of(symbol) + ":" for symbol in symbols}
    return symbols | modules | {"." + name for name in attributes(parts)}


def prune(
    program: Program, roots: Iterable[str], reach: Reach, fixed: Callable[[str], bool]
) -> None:
    """fixed tells the attributes that may be used without being written out."""
    waiting: dict[str, list[ast.stmt]] = defaultdict(list)  # by what would make them needed
    pending = [
        *roots,
        *(module_of(root) + ":" for root in roots),
        *(m + ":" for m in reach.entered),
    ]
    for module, tree in program.items():
        for node in tree.body:
            symbols = defined([node])
            pending += filter(reach.exposes, symbols)
            for symbol in symbols if only_defines(node) else [*symbols, module + ":"]:
                waiting[symbol].append(node)

    needed: set[str] = set()
    live: set[ast.AST] = set()

    def keep(node: ast.stmt) -> None:
        live.add(node)
        pending.extend(_needs(node))
        for method in _methods(node):
            if method.name in needed or fixed(method.name[1:]):
                keep(method)
            else:
                waiting[method.name].append(method)

    while pending:
        needed.add(name := pending.pop())
        for node in waiting.pop(name, []):
            if node not in live:
                keep(node)

    for module, tree in list(program.items()):
        tree.body = [node for node in tree.body if node in live]
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                dead = set(_methods(node)) - live
                node.body = [each for each in node.body if each not in dead] or [ast.Pass()]
            elif isinstance(node, ast.Import | ast.ImportFrom):
                node.names = [alias for alias in node.names if binds(alias) in needed]
        if module + ":" not in needed:
            del program[module]
