"""Puts the value of each small constant where its name stood."""

import ast
import operator
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from tribrach_host.build.scopes import binds, defined, level
from tribrach_host.build.strip import Rewriter
from tribrach_host.build.symbols import LAZY, Program

_LONGEST = 32  # of a string; each unit that uses a long one gets a copy
_SMALL = range(-(1 << 30), 1 << 30)
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.FloorDiv: operator.floordiv,
    ast.LShift: operator.lshift,
    ast.BitOr: operator.or_,
    ast.USub: operator.neg,
}


def _value(node: ast.AST, known: Mapping[str, int | str]) -> int | str:
    """Raises KeyError for anything but integers and strings, and exact arithmetic on them."""
    if isinstance(node, ast.Constant) and isinstance(node.value, int | str):
        return node.value
    if isinstance(node, ast.BinOp):
        return _OPERATORS[type(node.op)](_value(node.left, known), _value(node.right, known))
    if isinstance(node, ast.UnaryOp):
        return _OPERATORS[type(node.op)](_value(node.operand, known))
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "ord":
        return ord(str(_value(node.args[0], known)))
    return known[node.id if isinstance(node, ast.Name) else ""]


def _assignments(tree: ast.Module) -> Iterator[tuple[str, ast.expr]]:
    """The globals that one statement at the top binds, and no other."""
    count = Counter(map(binds, level(tree.body)))
    for node in tree.body:
        if not isinstance(node, ast.Assign):
            continue
        targets, values = node.targets[:1], [node.value]
        if isinstance(targets[0], ast.Tuple):
            targets, values = targets[0].elts, getattr(node.value, "elts", [])
            if isinstance(node.value, ast.Constant) and isinstance(node.value.value, str | bytes):
                values = [ast.Constant(character) for character in node.value.value]
            elif ast.unparse(node.value) == f"range({len(targets)})":
                values = [ast.Constant(number) for number in range(len(targets))]
        if len(targets) == len(values):
            for target, value in zip(targets, values, strict=True):
                if isinstance(target, ast.Name) and count[target.id] == 1:
                    yield target.id, value


def find(program: Program) -> dict[str, int | str]:
    """The small integers and short strings."""
    pending = {name: value for tree in program.values() for name, value in _assignments(tree)}
    known: dict[str, int | str] = {}
    count = -1
    while count != len(known):
        count = len(known)
        for name in [name for name in pending if name not in known]:
            try:
                known[name] = _value(pending[name], known)
            except KeyError:
                continue
    return {
        name: value
        for name, value in known.items()
        if (len(value) <= _LONGEST if isinstance(value, str) else value in _SMALL)
    }


class _Inliner(Rewriter):
    def __init__(self, constants: Mapping[str, int | str]) -> None:
        self.constants = constants

    def visit_Name(self, node: ast.Name) -> Any:
        value = self.constants.get(node.id.lstrip(LAZY))
        if value is None or not isinstance(node.ctx, ast.Load):
            return node
        if isinstance(value, int) and value < 0:  # or -1 ** 2 would be written
            return ast.UnaryOp(ast.USub(), ast.Constant(-value))
        return ast.Constant(value)


def inline(tree: ast.Module, constants: Mapping[str, int | str]) -> None:
    def stays(node: ast.stmt) -> bool:
        return not isinstance(node, ast.Assign) or not set(defined([node])) <= constants.keys()

    tree.body = [node for node in tree.body if stays(node) or not defined([node])]
    _Inliner(constants).visit(tree)
