"""Finds the scope that each name in a syntax tree belongs to, so that it can be renamed."""

import ast
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ClassDef, *_COMPREHENSIONS)


@dataclass(eq=False)
class Scope:
    node: ast.AST
    parent: "Scope | None"
    bound: Counter[str] = field(default_factory=Counter)  # how many places bind each name

    @property
    def is_class(self) -> bool:
        return isinstance(self.node, ast.ClassDef)


# Takes a name, the scope that owns it (None for a built-in) and the scope that it stands in.
Rename = Callable[[str, Scope | None, Scope], str]


def walk(*roots: ast.AST) -> list[ast.AST]:
    return [node for root in roots for node in ast.walk(root)]


def parameters(node: ast.AST) -> list[ast.arg]:
    if not isinstance(node, ast.FunctionDef | ast.Lambda):
        return []
    args = node.args
    return [
        a for a in (*args.posonlyargs, *args.args, args.vararg, *args.kwonlyargs, args.kwarg) if a
    ]


def _parts(node: ast.AST) -> tuple[list[ast.AST], list[ast.AST] | None]:
    """The children that run in the node's own surroundings, and those in a scope that it opens."""
    if not isinstance(node, _SCOPES):
        return list(ast.iter_child_nodes(node)), None
    if isinstance(node, ast.FunctionDef):
        defaults = filter(None, node.args.defaults + node.args.kw_defaults)
        return [*node.decorator_list, *defaults], [*parameters(node), *node.body]
    if isinstance(node, ast.Lambda):
        defaults = filter(None, node.args.defaults + node.args.kw_defaults)
        return [*defaults], [*parameters(node), node.body]
    if isinstance(node, ast.ClassDef):
        return [*node.decorator_list, *node.bases], [*node.body]
    first, *others = node.generators
    results = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
    return [first.iter], [first.target, *first.ifs, *others, *results]


def level(nodes: Iterable[ast.AST]) -> Iterator[ast.AST]:
    """These nodes, and all below them that run in the same scope."""
    pending = list(nodes)[::-1]
    while pending:
        yield (node := pending.pop())
        pending += _parts(node)[0][::-1]


def binds(node: ast.AST) -> str | None:
    if isinstance(node, ast.Name):
        return None if isinstance(node.ctx, ast.Load) else node.id
    if isinstance(node, ast.arg):
        return node.arg
    if isinstance(node, ast.alias):
        return node.asname or node.name
    if isinstance(node, (ast.FunctionDef, ast.ClassDef, ast.ExceptHandler)):
        return node.name
    return None


def defined(statements: Iterable[ast.AST]) -> list[str]:
    """The names that these bind in their own scope, in order."""
    return list(dict.fromkeys(filter(None, map(binds, level(statements)))))


def _open(node: ast.AST, parent: Scope | None, inner: list[ast.AST]) -> Scope:
    scope = Scope(node, parent)
    if scope.is_class:
        return scope  # a name is the class's only once it has been bound
    nodes = list(level(inner))
    scope.bound.update(filter(None, map(binds, nodes)))
    for each in nodes:
        if isinstance(each, _COMPREHENSIONS):
            scope.bound.update(_assigned_in(each))
        elif isinstance(each, ast.Nonlocal):
            for name in each.names:
                del scope.bound[name]
    if isinstance(node, _COMPREHENSIONS):
        for name in _assigned_in(node):
            del scope.bound[name]
    return scope


def _assigned_in(comprehension: ast.AST) -> list[str]:
    """`:=` binds in the scope around a comprehension."""
    return [n.target.id for n in walk(comprehension) if isinstance(n, ast.NamedExpr)]


def _owner(name: str, start: Scope) -> Scope | None:
    scope = start
    while scope.parent:
        if name in scope.bound and (scope is start or not scope.is_class):
            return scope
        scope = scope.parent
    return scope if name in scope.bound else None


def rebind(tree: ast.Module, rename: Rename) -> None:
    """Put every variable, parameter, function, class and imported name through rename."""

    def visit(node: ast.AST, scope: Scope) -> None:
        outer, inner = _parts(node)
        for child in reversed(outer) if isinstance(node, ast.Assign) else outer:
            visit(child, scope)
        if inner is not None:
            opened = _open(node, scope, inner)
            for child in inner:
                visit(child, opened)
        if isinstance(node, ast.Nonlocal):
            node.names = [rename(name, _owner(name, scope), scope) for name in node.names]
        elif name := node.id if isinstance(node, ast.Name) else binds(node):
            if scope.is_class and binds(node):
                scope.bound[name] += 1
            new = rename(name, _owner(name, scope), scope)
            slot = {ast.Name: "id", ast.arg: "arg", ast.alias: "asname"}.get(type(node), "name")
            if new != name:
                setattr(node, slot, new)

    top = _open(tree, None, [*tree.body])
    for statement in tree.body:
        visit(statement, top)
