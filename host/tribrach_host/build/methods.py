"""Turns a method into a function, so that it can go into a page without its class."""

import ast
import copy
from collections import Counter
from collections.abc import Mapping

from tribrach_host.build.reach import Reach
from tribrach_host.build.scopes import binds, parameters, walk
from tribrach_host.build.symbols import Program, name_of, read


def can_move(method: ast.FunctionDef) -> bool:
    """It takes a fixed number of arguments, and does not use `super`."""
    varies = method.args.vararg or method.args.kwonlyargs or method.args.kwarg
    return not varies and "super" not in [getattr(node, "id", "") for node in walk(method)]


def as_function(method: ast.FunctionDef, symbol: str) -> ast.FunctionDef:
    function = copy.copy(method)
    function.name, function.decorator_list = symbol, []
    return function


def make_stub(method: ast.FunctionDef, function: ast.FunctionDef) -> None:
    """The method keeps its signature, and only calls the function."""
    names = [arg.arg for arg in parameters(method)]
    function.args = ast.arguments([], [ast.arg(name) for name in names], None, [], [], None, [])
    method.body = [ast.Return(ast.Call(read(function.name), [read(name) for name in names], []))]


def unmistakable(program: Program, reach: Reach) -> set[str]:
    """The names that only one definition has, and that are only ever called."""
    nodes = walk(*program.values())
    called = {node.func for node in nodes if isinstance(node, ast.Call)}
    bound = Counter(name for name in map(binds, nodes) if name)
    names = {name[1:] for name, count in bound.items() if name[0] == "." and count == 1}
    names -= {name_of(symbol) for symbol in bound if ":" in symbol and reach.exposes(symbol)}
    return names - {n.attr for n in nodes if isinstance(n, ast.Attribute) and n not in called}


def call_directly(tree: ast.AST, functions: Mapping[str, str], prefix: str = "") -> None:
    """x.method(a) becomes function(x, a). functions holds each one's symbol."""
    for node in walk(tree):
        match node:
            case ast.Call(func=ast.Attribute(value=owner, attr=name)) if name in functions:
                node.args.insert(0, owner)
                node.func = read(prefix + functions[name])
