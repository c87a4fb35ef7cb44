"""Leaves the wording of errors and warnings in flash until one is given.

Such a string becomes a number, from which `resident.text` finds it in a unit of messages.
"""

import ast
from collections.abc import Collection
from typing import Any

from tribrach.resident import SHELF, key
from tribrach_host.build.constants import INTERNED
from tribrach_host.build.scopes import walk
from tribrach_host.build.strip import Rewriter
from tribrach_host.build.symbols import LAZY, PACKAGE, Program, module_of, read

TEXT = f"{PACKAGE}.resident:text"
# These hand their string arguments to `text`, and `judge` only if it has something to say.
_NOTICE, _JUDGE = f"{PACKAGE}.survey.checks:notice", f"{PACKAGE}.survey.checks:judge"
_TELL = "tell"


def _is_message(node: ast.AST) -> bool:
    text = node.value if isinstance(node, ast.Constant) else None
    return isinstance(text, str) and len(text) > INTERNED and " " in text and "\0" not in text


def _taker(node: ast.AST) -> str:
    if not isinstance(node, ast.Call):
        return ""
    name = getattr(node.func, "id", "").lstrip(LAZY) or getattr(node.func, "attr", "")
    return name if name in (_NOTICE, _JUDGE, _TELL) else ""


def _only_passed(nodes: list[ast.AST], takers: Collection[str]) -> set[str]:
    """The local variables that are only ever handed to these."""
    passed = {
        arg for n in nodes if isinstance(n, ast.Call) and _taker(n) in takers for arg in n.args
    }
    names = [n for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)]
    names += [
        n.target for n in nodes if isinstance(n, ast.AugAssign) and isinstance(n.target, ast.Name)
    ]
    return {n.id for n in names if ":" not in n.id} - {n.id for n in names if n not in passed}


def _places(function: ast.FunctionDef) -> tuple[set[ast.AST], set[ast.AST]]:
    """Where a number will do, and what is evaluated only on the way to an error or a warning."""
    nodes = walk(function)
    passed = _only_passed(nodes, (_NOTICE, _JUDGE, _TELL))
    given = _only_passed(nodes, (_NOTICE, _TELL))
    numbers: set[ast.AST] = set()
    seldom: list[ast.AST] = [node for node in nodes if isinstance(node, ast.Raise)]
    for node in nodes:
        if isinstance(node, ast.Call) and _taker(node):
            numbers.update(node.args)
            seldom += [node] * (_taker(node) != _JUDGE)
        elif isinstance(node, ast.Assign) and len(node.targets) == 1:
            name = getattr(node.targets[0], "id", "")
            numbers.update([node.value] * (name in passed))
            seldom += [node.value] * (name in given)
    return numbers, set(walk(*seldom))


class _Shelver(Rewriter):
    def __init__(self) -> None:
        self.found: dict[str, int] = {}
        self.numbers: set[ast.AST] = set()
        self.seldom: set[ast.AST] = set()

    def visit_Constant(self, node: ast.Constant) -> Any:
        if not (_is_message(node) and (node in self.numbers or node in self.seldom)):
            return node
        shelf, place = divmod(self.found.setdefault(str(node.value), len(self.found)), SHELF)
        number = ast.Constant(key(_unit(shelf)) * SHELF + place)
        return number if node in self.numbers else ast.Call(read(TEXT), [number], [])


def _unit(shelf: int) -> str:
    return f"{PACKAGE}.messages.{shelf}"


def shelve(program: Program) -> dict[str, bytes]:
    """Returns the text that each unit of messages is to hold."""
    shelver = _Shelver()
    for tree in [tree for module, tree in program.items() if module != module_of(TEXT)]:
        inner: set[ast.AST] = set()  # these share their variables with the function around them
        for node in walk(tree):
            if isinstance(node, ast.FunctionDef) and node not in inner:
                inner.update(walk(node))
                numbers, seldom = _places(node)
                shelver.numbers.update(numbers)
                shelver.seldom.update(seldom)
        shelver.visit(tree)
    texts = [text.encode() for text in shelver.found]
    starts = range(0, len(texts), SHELF)
    return {_unit(at // SHELF): b"\0".join(texts[at : at + SHELF]) for at in starts}
