"""What the firmware reaches through strings, which no pass may rename or drop."""

import ast
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from tribrach_host.build.scopes import binds, level, walk
from tribrach_host.build.symbols import (
    PACKAGE,
    LinkError,
    Program,
    is_import,
    module_of,
    name_of,
    references,
)

# A module that reads `__dict__`, and the classes that it reads it of. Their attributes are keys in
# a job's marks, which every build of a version must read alike.
SAVED = {
    "tribrach.survey.job": ("tribrach.survey.setup:Setup",),
    "tribrach.survey.levelling": ("tribrach.core.levelling:Line",),
}
_BY_NAME = ("getattr", "setattr", "hasattr", "delattr")


def _text(node: ast.AST) -> str:
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else ""


def _prefix(node: ast.AST) -> str:
    """The "abc" of `"abc" + x`."""
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        node = node.left
    return _text(node)


def _called(node: ast.Call) -> str:
    return node.func.id if isinstance(node.func, ast.Name) else ""


def imported_prefix(node: ast.AST) -> str:
    """The "tribrach.ui." of `__import__("tribrach.ui." + x, ...)`."""
    if isinstance(node, ast.Call) and _called(node) == "__import__":
        prefix = _prefix(node.args[0])
        return prefix if prefix.startswith(PACKAGE + ".") else ""
    return ""


def _strings(tree: ast.Module) -> Iterator[str]:
    """All but the messages, which are strings with blanks, in a function, that are not split."""
    yield from map(_text, level(tree.body))
    for node in walk(tree):
        if " " not in _text(node):
            yield _text(node)
        if isinstance(node, ast.Attribute) and node.attr == "split":
            yield _text(node.value)
        if isinstance(node, ast.keyword):  # which ** makes a string of
            yield node.arg or ""
        if isinstance(node, ast.ClassDef):
            yield from map(_text, level(node.body))


def attributes(nodes: Iterable[ast.AST]) -> list[str]:
    return [n.attr for node in nodes for n in walk(node) if isinstance(n, ast.Attribute)]


def _saved(program: Program) -> Iterator[str]:
    for symbol in [symbol for symbols in SAVED.values() for symbol in symbols]:
        for node in program[module_of(symbol)].body if module_of(symbol) in program else ():
            if isinstance(node, ast.ClassDef) and node.name == symbol:
                yield from attributes([node])
                yield from (name[1:] for name in map(binds, level(node.body)) if name)


def _check(module: str, node: ast.AST) -> None:
    if isinstance(node, ast.Attribute) and node.attr == "__dict__" and module not in SAVED:
        raise LinkError(module, node, "add this use of __dict__ to SAVED in the build's reach.py")
    if not isinstance(node, ast.Call):
        return
    if _called(node) in ("globals", "locals", "vars", "dir", "eval", "exec"):
        raise LinkError(module, node, f"{_called(node)}() would meet renamed names")
    made = _called(node) in _BY_NAME and isinstance(node.args[1], ast.BinOp | ast.JoinedStr)
    if made and not _prefix(node.args[1]).endswith("_"):
        raise LinkError(module, node, "a name that is put together starts with a 'prefix_'")
    if imported_prefix(node) and len(node.args) != 4:
        raise LinkError(module, node, "__import__ takes a fromlist here")


@dataclass
class Reach:
    words: set[str]  # that a string may hand to getattr and its kin
    prefixes: tuple[str, ...]  # likewise, with anything after them
    attributes: set[str]  # that are taken from objects of unknown type
    open: set[str]  # modules that are handled as objects
    named: dict[str, set[str]]  # others, and all that is taken from each: a literal fromlist

    def by_string(self, name: str) -> bool:
        return name in self.words or name.startswith(self.prefixes)

    def exposes(self, symbol: str) -> bool:
        """Whether a global may be taken from its module as an attribute."""
        module, name = module_of(symbol), name_of(symbol)
        any_name = module in self.open and (name in self.attributes or self.by_string(name))
        return any_name or name in self.named.get(module, ())

    @property
    def entered(self) -> set[str]:
        """The modules that must be there to be found."""
        return self.open | self.named.keys()


def _named_modules(program: Program, prefix: str, strings: set[str]) -> Iterator[str]:
    """A word that goes on as "word.Class" names a module only if that has the class."""
    for word, name in re.findall(r"(\w+)(?:\.([A-Z]\w+))?", " ".join(strings)):
        tree = program.get(prefix + word)
        if tree and (not name or f"{prefix}{word}:{name}" in map(binds, level(tree.body))):
            yield prefix + word


def survey(program: Program) -> Reach:
    strings = {text for tree in program.values() for text in _strings(tree)}
    words = {word for text in strings for word in re.findall(r"\w+", text)}
    prefixes = tuple(text for text in strings if re.fullmatch(r"\w*[a-z]_", text))
    reach = Reach(
        words | set(_saved(program)), prefixes, set(attributes(program.values())), set(), {}
    )
    for module, tree in program.items():
        nodes = list(walk(tree))
        for node in nodes:
            _check(module, node)
            if prefix := imported_prefix(node):
                assert isinstance(node, ast.Call)
                names = set(map(_text, getattr(node.args[3], "elts", [node])))
                for found in _named_modules(program, prefix, strings):
                    if "" in names:
                        reach.open.add(found)
                    elif names & {name_of(s) for s in map(binds, level(program[found].body)) if s}:
                        reach.named.setdefault(found, set()).update(names)
        symbols = references([tree])
        for symbol in references(filter(is_import, nodes)):
            symbols.remove(symbol)
        reach.open.update(module_of(symbol) for symbol in symbols if symbol.endswith(":"))
    return reach
