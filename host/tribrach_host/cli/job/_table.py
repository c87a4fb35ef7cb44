"""Rows of JSON data as aligned text."""

from collections.abc import Sequence
from typing import Any

import click

from tribrach_host.cli._device import printable
from tribrach_host.cli._options import print_json
from tribrach_host.formats.plain import number
from tribrach_host.jobs.changes import Move


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:z.4f}"
    return "-" if value is None else printable(str(value))


def print_table(rows: Sequence[dict[str, Any]]) -> None:
    keys = list(rows[0])
    right = [any(isinstance(row[key], int | float) for row in rows) for key in keys]
    table = [keys] + [[_cell(row[key]) for key in keys] for row in rows]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for row in table:
        cells = zip(row, widths, right, strict=True)
        click.echo("  ".join(c.rjust(w) if r else c.ljust(w) for c, w, r in cells).rstrip())


def print_moves(moves: list[Move], as_json: bool = False) -> None:
    rows: list[dict[str, Any]] = []
    for move in moves:
        change = "moved" if move.before and move.after else "new" if move.after else "gone"
        shift = dict(zip(("de", "dn", "dh"), map(number, move.shift), strict=True))
        rows.append({"id": move.id, "change": change} | shift)
    if as_json:
        print_json(rows)
    elif rows:
        print_table(rows)
    else:
        click.echo("No point moved.")
