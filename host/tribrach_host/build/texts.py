"""Gathers a unit's labels and messages into one string, from which each is cut when it is used.

As a constant, a long text takes about 30 bytes of heap more than its letters. A short one goes into
MicroPython's table of names, and stays there when its unit has gone.
"""

import ast
import re
from typing import Any

from tribrach_host.build.strip import Rewriter
from tribrach_host.build.symbols import PACKAGE

# Keys stay names, which compare faster. So do single characters, and the commonest formats.
_KEY = re.compile(r"[a-z_0-9]*|.|%[sd].?%[sd]", re.DOTALL)
_SHORT = 10  # the compiler makes a name of a string up to this length
_CUTTER = """
def {}(texts):
    return lambda start: texts[start : texts.find(b"\\xff", start)].decode()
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


def gather(tree: ast.Module, cutter: str, cut: str, resident: bool) -> None:
    """The two names are free in every unit: for a function of the resident one, and its result."""
    gatherer = _Gatherer(cut, _SHORT + 1 if resident else 0)
    gatherer.visit(tree)
    if gatherer.texts or resident:
        source = _CUTTER.format(cutter) if resident else f"from {PACKAGE} import {cutter}\n"
        tree.body[:0] = ast.parse(f"{source}{cut} = {cutter}({gatherer.texts!r})").body
