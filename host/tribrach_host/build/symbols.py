"""Replaces the firmware's imports of its own modules by names that hold across all of them.

Afterwards a name in a tree is one of:

- `tribrach.core:M`, a global of that module, and `tribrach.core:` the module itself;
- the same after `?`, when the import stood in a function and so loads only as that runs;
- `.title`, which a class body binds;
- a local or a built-in, as it was.
"""

import ast
import re
from collections.abc import Iterable, Mapping
from typing import Any

from tribrach_host.build.scopes import Scope, level, rebind, walk
from tribrach_host.build.strip import Rewriter

Program = dict[str, ast.Module]
PACKAGE = "tribrach"
LAZY = "?"


class LinkError(Exception):
    """The source does something that the build cannot follow."""

    def __init__(self, module: str, node: ast.AST, cause: str) -> None:
        super().__init__(cause)
        self.module, self.line = module, getattr(node, "lineno", None)


def read(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def module_of(symbol: str) -> str:
    return symbol.lstrip(LAZY).partition(":")[0]


def name_of(symbol: str) -> str:
    return symbol.rpartition(":")[2] if ":" in symbol else ""


def references(nodes: Iterable[ast.AST]) -> list[str]:
    """The symbols that are read, each as often as it is."""
    names = (n for node in nodes for n in walk(node) if isinstance(n, ast.Name))
    return [n.id for n in names if ":" in n.id and isinstance(n.ctx, ast.Load)]


def _imported(node: ast.AST) -> dict[str, str]:
    """{bound name: "module:name"} if the node imports from the firmware."""
    if isinstance(node, ast.ImportFrom) and re.match(rf"{PACKAGE}\b", node.module or ""):
        return {alias.asname or alias.name: f"{node.module}:{alias.name}" for alias in node.names}
    return {}


def aliases(program: Program) -> dict[str, str]:
    """What each name that a module imports at its top stands for, and likewise each module."""
    table = {":".join(module.rsplit(".", 1)): module + ":" for module in program if "." in module}
    for module, tree in program.items():
        for node in tree.body:
            for name, symbol in _imported(node).items():
                table.setdefault(f"{module}:{name}", symbol)
    return table


class _Resolver(Rewriter):
    def __init__(self, module: str, table: Mapping[str, str]) -> None:
        self.module, self.table = module, table
        self.local: dict[Scope, dict[str, str]] = {}

    def follow(self, symbol: str) -> str:
        while symbol in self.table:
            symbol = self.table[symbol]
        return symbol

    def qualify(self, name: str, owner: Scope | None, place: Scope) -> str:
        if owner is None:
            return name
        if owner.is_class:
            return "." + name
        if owner.parent is None and self.module:
            return self.follow(f"{self.module}:{name}")
        if owner not in self.local:
            body = getattr(owner.node, "body", None)
            nodes = level(body if isinstance(body, list) else [])
            self.local[owner] = {k: v for node in nodes for k, v in _imported(node).items()}
        symbol = self.follow(self.local[owner].get(name, ""))
        return LAZY + symbol if symbol.endswith(":") and owner.bound[name] == 1 else name

    def visit_Import(self, node: ast.Import) -> Any:
        if any("." in alias.name or alias.name == PACKAGE for alias in node.names):
            raise LinkError(self.module, node, "write this as 'from package import module'")
        return node

    def visit_ImportFrom(self, node: ast.ImportFrom) -> Any:
        if node.level or node.names[0].name == "*":
            raise LinkError(self.module, node, "an import names its module and what it takes")
        imported = _imported(node)
        # A name with a colon stands for its symbol wherever it is used, and need not be bound.
        statements = [
            ast.Assign([ast.Name(name, ast.Store())], read(LAZY + self.follow(symbol)), lineno=0)
            for name, symbol in imported.items()
            if ":" not in name
        ]
        return statements if imported else node

    def visit_Global(self, node: ast.Global) -> Any:
        raise LinkError(self.module, node, "'global' cannot be linked; keep it in an object")

    def visit_Call(self, node: ast.Call) -> Any:
        called = getattr(node.func, "id", "")
        if called in ("globals", "locals", "vars", "dir", "eval", "exec"):
            raise LinkError(self.module, node, f"{called}() would meet renamed names")
        name = node.args[1] if re.fullmatch("(get|set|has|del)attr", called) else None
        if isinstance(name, ast.BinOp | ast.JoinedStr) and "_' + " not in ast.unparse(name):
            raise LinkError(
                self.module, node, "a name that is put together starts with a 'prefix_'"
            )
        return self.generic_visit(node)

    def visit_Attribute(self, node: ast.Attribute) -> Any:
        self.generic_visit(node)
        if not (isinstance(node.value, ast.Name) and node.value.id.endswith(":")):
            return node
        if self.module and not isinstance(node.ctx, ast.Load):
            raise LinkError(self.module, node, "another module's global cannot be set")
        lazy = LAZY if node.value.id.startswith(LAZY) else ""
        return ast.Name(lazy + self.follow(node.value.id.lstrip(LAZY) + node.attr), node.ctx)


def resolve(module: str, tree: ast.Module, table: Mapping[str, str]) -> None:
    """With no module name the tree is a script, whose own globals stay as they are."""
    resolver = _Resolver(module, table)
    rebind(tree, resolver.qualify)
    resolver.visit(tree)
