"""Gathers a unit's labels and messages into one string, from which each is cut when it is used.

As a constant, a long text takes about 30 bytes of heap more than its letters. A short one goes into
MicroPython's table of names, and stays there when its unit has gone.
"""

import ast
import re
from typing import Any

from tribrach_host.build.strip import Rewriter

_FOR_PEOPLE = re.compile(r"[A-Z][a-z].*|.* .*[A-Za-z]{2}.*|.*[A-Za-z]{2}.* .*", re.DOTALL)
_CUTTER = """
def {cut}(start):
    texts = {texts!r}
    return texts[start : texts.find(b"\\xff", start)].decode()
"""


class _Gatherer(Rewriter):
    def __init__(self, cut: str) -> None:
        self.cut, self.texts = cut, b""

    def visit_Tuple(self, node: ast.Tuple) -> Any:
        """One of constants is a constant itself, and its strings never become names."""
        constant = all(isinstance(n, ast.Constant | ast.Tuple | ast.Load) for n in ast.walk(node))
        return node if constant else self.generic_visit(node)

    def visit_JoinedStr(self, node: ast.JoinedStr) -> Any:
        return node

    def visit_Constant(self, node: ast.Constant) -> Any:
        if not (isinstance(node.value, str) and _FOR_PEOPLE.fullmatch(node.value)):
            return node
        text = node.value.encode() + b"\xff"  # which UTF-8 never has
        if text not in self.texts:
            self.texts += text
        return ast.Call(ast.Name(self.cut, ast.Load()), [ast.Constant(self.texts.find(text))], [])


def gather(tree: ast.Module, cut: str) -> None:
    """`cut` is a name that the unit has free, for the function that gives a text."""
    gatherer = _Gatherer(cut)
    gatherer.visit(tree)
    if gatherer.texts:
        tree.body[:0] = ast.parse(_CUTTER.format(cut=cut, texts=gatherer.texts)).body
