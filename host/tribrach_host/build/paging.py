"""Moves the functions, classes and methods that firmware/tribrach/pages.py lists into pages.

A page is a module that the source does not have. A function that uses one of its members loads
it at that moment. A method becomes a function, and leaves a stub in its class unless every call of
its name is known to mean it.
"""

import ast
import copy
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping

from tribrach_host.build.methods import (
    as_function,
    call_directly,
    can_move,
    make_stub,
    unmistakable,
)
from tribrach_host.build.prune import defined, only_defines
from tribrach_host.build.reach import Reach
from tribrach_host.build.scopes import level, walk
from tribrach_host.build.symbols import (
    LAZY,
    PACKAGE,
    LinkError,
    Program,
    module_of,
    name_of,
    references,
)

TABLE = f"{PACKAGE}.pages"
Pages = Mapping[str, Mapping[str, str]]


def _refuse(cause: str) -> LinkError:
    return LinkError(TABLE, ast.Pass(), cause)


def _definition(body: list[ast.stmt], name: str, written: str) -> ast.stmt:
    found = [node for node in body if name in defined([node])]
    if len(found) != 1 or defined(found) != [name]:
        raise _refuse(f"the build has no single definition of {written}")
    return found[0]


def _listed(
    program: Program, pages: Pages, plain: Collection[str]
) -> tuple[dict[str, str], dict[str, str]]:
    """The page of each symbol, and the symbol of each method that has left no stub."""
    places, methods = {}, {}
    for page, modules in pages.items():
        for short, name in [(m, name) for m, names in modules.items() for name in names.split()]:
            module, (outer, _, inner) = f"{PACKAGE}.{short}", name.partition(".")
            body = program[module].body if module in program else []
            owner = _definition(body, f"{module}:{outer}", f"{short}.{name}")
            symbol = f"{module}:{name}"
            places[symbol] = f"{TABLE}.{page}"
            if not inner:
                continue
            method = _definition(getattr(owner, "body", []), "." + inner, f"{short}.{name}")
            if not (isinstance(owner, ast.ClassDef) and isinstance(method, ast.FunctionDef)):
                raise _refuse(f"{short}.{name} is no method")
            if not can_move(method):
                raise _refuse(f"{short}.{name} uses super(), *args or **keywords")
            body.append(function := as_function(method, symbol))
            # Tests bring boards of their own, with the public methods of the drivers.
            replaceable = short.startswith("drivers") and not inner.startswith("_")
            if inner in plain and not (method.decorator_list or replaceable):
                owner.body = [each for each in owner.body if each is not method] or [ast.Pass()]
                methods[inner] = symbol
            else:
                make_stub(method, function)
    return places, methods


def _follow(program: Program, places: dict[str, str], stays: Callable[[str], bool]) -> None:
    """What only one page uses goes there too. No class does: its objects would hold the page."""
    users: dict[str, list[str]] = defaultdict(list)
    movable = []
    for module, tree in program.items():
        for node in tree.body:
            symbols = defined([node])
            for used in references([node]):
                users[used.lstrip(LAZY)].append(symbols[0] if len(symbols) == 1 else module + ":")
            if len(symbols) == 1 and only_defines(node) and not isinstance(node, ast.ClassDef):
                movable.append(symbols[0])
    movable = [s for s in movable if movable.count(s) == 1 and not stays(s)]
    count = -1
    while count != len(places):
        count = len(places)
        for symbol in movable:
            wanted = {places.get(user, "") for user in users[symbol] if user != symbol}
            homes = {module_of(user) for user in users[symbol]}
            if len(wanted) == 1 and "" not in wanted and module_of(symbol) in homes:
                places.setdefault(symbol, wanted.pop())


def _run_at_once(tree: ast.Module) -> set[ast.AST]:
    nodes = list(level(tree.body))
    bodies = [node.body for node in nodes if isinstance(node, ast.ClassDef)]
    return set(nodes).union(*map(level, bodies))


def load_on_call(program: Program, modules: Collection[str]) -> None:
    """Whoever imports one of these at its top loads it only when a function uses it."""
    for module, tree in program.items():
        for node in set(walk(tree)) - _run_at_once(tree):
            if isinstance(node, ast.Name) and module != module_of(node.id) in modules:
                node.id = LAZY + node.id.lstrip(LAZY)


def _rename(tree: ast.Module, module: str, moved: Mapping[str, str]) -> None:
    at_once = _run_at_once(tree)
    for node in walk(tree):
        if isinstance(node, ast.Name) and (new := moved.get(node.id.lstrip(LAZY))):
            later = node not in at_once and module_of(new) != module
            node.id = LAZY + new if later else new
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            node.name = moved.get(node.name, node.name)
        elif isinstance(node, ast.alias) and node.asname:
            node.asname = moved.get(node.asname, node.asname)


def check_identities(program: Program) -> None:
    """What is loaded on demand may be loaded again, and is then another object."""
    for module, tree in program.items():
        for node in walk(tree):
            match node:
                case ast.Compare(ops=[ast.Is() | ast.IsNot()]):
                    compared = [node.left, *node.comparators]
                case (
                    ast.Call(func=ast.Name("isinstance"), args=[_, kind])
                    | ast.ExceptHandler(type=ast.expr() as kind)
                ):
                    compared = getattr(kind, "elts", [kind])
                case _:
                    continue
            for symbol in [each.id for each in compared if isinstance(each, ast.Name)]:
                if symbol.startswith(LAZY):
                    cause = f"{name_of(symbol)} is loaded on demand, so its identity can change"
                    raise LinkError(TABLE if module.startswith(TABLE) else module, node, cause)


def _import_again(program: Program, page: ast.Module, name: str) -> None:
    """A page imports from MicroPython's library for itself, and so need not load its homes."""
    used = {symbol.lstrip(LAZY) for symbol in references([page])}
    own: dict[str, str] = {}
    homes = sorted(set(map(module_of, used)))
    for node in [node for home in homes for node in program[home].body]:
        if isinstance(node, ast.Import | ast.ImportFrom):
            again = copy.deepcopy(node)
            again.names = [alias for alias in again.names if alias.asname in used]
            own |= {symbol: f"{name}:{symbol}" for symbol in defined([again])}
            page.body[:0] = [again] * bool(again.names)
    _rename(page, name, own)


def cut(
    program: Program, pages: Pages, reach: Reach, fixed: Callable[[str], bool]
) -> tuple[dict[str, str], dict[str, str]]:
    """Returns the new symbol for each old one, and the old symbol of each method without a stub.

    A new symbol is the page, a colon and the old one. fixed is as for `prune`.
    """
    plain = [name for name in unmistakable(program, reach) if not fixed(name)]
    places, methods = _listed(program, pages, plain)
    for symbol in filter(reach.exposes, places):
        raise _refuse(f"{symbol} is taken from its module by name")
    for tree in program.values():
        call_directly(tree, methods)
    _follow(program, places, reach.exposes)
    moved = {symbol: f"{page}:{symbol}" for symbol, page in places.items()}
    for tree in list(program.values()):
        for node in list(tree.body):
            symbols = defined([node])
            if symbols and symbols[0] in places:
                tree.body.remove(node)
                program.setdefault(places[symbols[0]], ast.Module([], [])).body.append(node)
    for module, tree in program.items():
        _rename(tree, module, moved)
    for page in sorted(set(places.values())):
        _import_again(program, program[page], page)
    return moved, methods
