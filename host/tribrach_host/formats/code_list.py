"""A code list: a table with the columns code, kind and layer."""

import re
from pathlib import Path

from tribrach.workflows.codes.rules import LINE, POINT, Code
from tribrach_host.formats.cells import unguard
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.collector import text_fault
from tribrach_host.formats.table import Row, read_table
from tribrach_host.formats.text import read_bytes

_COLUMNS = {"code": "codes featurecode fieldcode", "kind": "type geometry", "layer": "layername"}
_KINDS = {"point": POINT, "points": POINT, "line": LINE, "lines": LINE, "polyline": LINE}
_NOT_IN_LAYER = re.compile(r'[<>/\\":;?*|,=`^]')


def _code(row: Row) -> Code:
    name, kind, layer = (unguard(row.cells.get(column, "")) for column in _COLUMNS)
    if fault := text_fault("code", name) or text_fault("layer", layer):
        raise row.error(fault)
    if not name:
        raise row.error("the code is missing")
    if name.startswith("#") and name.endswith(("!", "?", "N/A")):
        raise row.error(f"{name} is a spreadsheet's error, not a code")
    if len(name.split()) > 1:
        raise row.error(f"the code {name!r} has a blank, which would end it; write it as one word")
    if kind.casefold() not in _KINDS:
        found = f"is {kind[:40]!r}" if kind else "is missing"
        raise row.error(f"the kind of {name} {found}; write point or line")
    if illegal := _NOT_IN_LAYER.search(layer):
        raise row.error(f"the layer {layer!r} has a {illegal[0]}, which CAD programs refuse")
    return Code(name, _KINDS[kind.casefold()], layer or _NOT_IN_LAYER.sub("_", name))


def read_codes(path: Path, page: CodePage) -> list[Code]:
    """All of them, or FileError. A code without a layer has a layer of its own name."""
    data = page.recode(path, read_bytes(path))
    found: dict[str, tuple[int, Code]] = {}
    for row in read_table(path, data, _COLUMNS, "m"):
        code = _code(row)
        line, first = found.setdefault(code.name.upper(), (row.line, code))
        if (first.kind, first.layer) != (code.kind, code.layer):
            raise row.error(
                f"{code.name} is a {code.kind} on {code.layer} here,"
                f" but a {first.kind} on {first.layer} on line {line}"
            )
    page.review(path, data, ((n, text) for n, c in found.values() for text in (c.name, c.layer)))
    return [code for _, code in found.values()]
