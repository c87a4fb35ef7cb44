"""The linked firmware, and the ways between its names and those of the source."""

import ast
import base64
import dataclasses
import hashlib
import json
import re
from collections.abc import Mapping
from pathlib import Path

from tribrach_host.build import compiler, symbols
from tribrach_host.build.archive import key
from tribrach_host.build.cache import cached
from tribrach_host.build.linker import Directory, Emitter, link, member
from tribrach_host.build.names import own_attributes
from tribrach_host.build.symbols import PACKAGE, LinkError
from tribrach_host.errors import FileError

_FRAME = re.compile(r'File "(\w+)", line \d+, in (\S+)')


@dataclasses.dataclass
class Firmware:
    stamp: str  # tribrach.BUILD on the device
    members: dict[str, bytes]
    directory: Directory

    def script(self, source: str) -> str:
        """Rewrite code that uses the source's names, so that it runs against this build."""
        directory, tree = self.directory, ast.parse(source)
        symbols.resolve("", tree, directory.aliases)
        own = set(own_attributes(tree))
        used = own | {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
        if hidden := {directory.attributes.get(name) for name in used} & own:
            raise ValueError(f"the build uses {hidden} for other attributes: choose other names")
        Emitter(directory, "", {}).visit(tree)
        return ast.unparse(ast.fix_missing_locations(tree))

    def explain(self, traceback: str) -> str:
        """Name the source's functions. Where several share a name, all are given."""
        units = {label: unit for unit, label in self.directory.labels.items()}
        old = {new: name for name, new in self.directory.attributes.items()}

        def frame(match: re.Match[str]) -> str:
            unit = units.get(match[1], match[1])
            return " or ".join(self.directory.functions.get(unit, {}).get(match[2], [])) or (
                f"{unit}:{match[2]}"
            )

        text = _FRAME.sub(frame, traceback)
        return re.sub(r"(?<=no attribute ')\w+", lambda match: old.get(match[0], match[0]), text)

    def explain_log(self, log: str) -> str:
        """errors.log, in which each traceback follows its build's stamp."""
        entries = re.split(r"(?m)^(?=Build )", log)
        ours = f"Build {self.stamp}"
        return "".join(self.explain(each) if each.startswith(ours) else each for each in entries)


def _parse(text: str, path: Path) -> ast.Module:
    try:
        return ast.parse(text)
    except SyntaxError as error:
        raise FileError(path, error.lineno, f"SyntaxError: {error.msg}") from None


def _make(paths: Mapping[str, Path], texts: Mapping[str, str], stamp: str) -> bytes:
    trees = {module: _parse(texts[module], path) for module, path in paths.items()}
    for node in trees[PACKAGE].body:
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "BUILD":
            node.value = ast.Constant(stamp)
    try:
        sources, directory = link(trees)
    except LinkError as error:
        raise FileError(paths[error.module], error.line, str(error)) from None
    members = {}
    for unit, source in sources.items():
        code = compiler.bytecode(source.encode(), unit, "-O3", "-s", directory.labels[unit])
        needs = b"".join(key(member(other)).to_bytes(3, "big") for other in directory.needs[unit])
        code += needs + bytes([len(needs)])  # for fetch in main.py
        members[member(unit)] = base64.b64encode(code).decode()
    return json.dumps([members, dataclasses.asdict(directory)]).encode()


def build(paths: Mapping[str, Path]) -> Firmware:
    """paths holds the file of each module, by its name."""
    tools = [path for path in Path(__file__).parent.iterdir() if path.suffix in (".py", ".txt")]
    inputs = {path.name: path for path in tools} | dict(paths)
    texts = {name: path.read_text("utf-8") for name, path in inputs.items()}
    summary = json.dumps([compiler.VERSION, texts], sort_keys=True).encode()
    stamp = hashlib.sha256(summary).hexdigest()[:8]
    members, directory = json.loads(cached(summary, lambda: _make(paths, texts, stamp)))
    code = {name: base64.b64decode(text) for name, text in members.items()}
    return Firmware(stamp, code, Directory(**directory))
