"""Gathers a unit's labels and messages into one string, from which each is cut when it is used.

As a constant, a long text takes about 30 bytes of heap more than its letters. A short one goes into
MicroPython's table of names, and stays there when its unit has gone.
"""

import ast
import re
from typing import Any

from tribrach_host.build.strip import Rewriter

# Keys stay names, which compare faster, and so do single characters.
_KEY = re.compile(r"[a-z_0-9]*|.", re.DOTALL)
_SHORT = 10  # the compiler makes a name of a string up to this length
_CUTTER = """
def {cut}(start):
    texts = {texts!r}
    return texts[start : texts.find(b"\\xff", start)].decode()
"""


class _Gatherer(Rewriter):
    def __init__(self, cut: str, shortest: int) -> None:
        self.cut, self.shortest, self.texts = cut, shortest, b""

    def visit_Tuple(self, node: ast.Tuple) -> Any:
        """One of constants is a constant itself, and its strings never become names."""
        constant = all(isinstance(n, ast.Constant | ast.Tuple | ast.Load) for n in ast.walk(node))
        return node if constant else self.generic_visit(node)

    def visit_JoinedStr(self, node: ast.JoinedStr) -> Any:
        return node

    def visit_Constant(self, node: ast.Constant) -> Any:
        value = node.value
        if not isinstance(value, str) or len(value) < self.shortest or _KEY.fullmatch(value):
            return node
        text = value.encode() + b"\xff"  # which UTF-8 never has
        if text not in self.texts:
            self.texts += text
        return ast.Call(ast.Name(self.cut, ast.Load()), [ast.Constant(self.texts.find(text))], [])


def gather(tree: ast.Module, cut: str, resident: bool) -> None:
    """`cut` is a name that the unit has free, for the function that gives a text."""
    gatherer = _Gatherer(cut, _SHORT + 1 if resident else 0)
    gatherer.visit(tree)
    if gatherer.texts:
        tree.body[:0] = ast.parse(_CUTTER.format(cut=cut, texts=gatherer.texts)).body
