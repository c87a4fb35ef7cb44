"""Rows of JSON data as aligned text."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import click

from tribrach_host.cli._device import printable
from tribrach_host.cli._options import aligned, print_json
from tribrach_host.formats.figures import UNIT_NAMES, figure_number
from tribrach_host.jobs.changes import Move
from tribrach_host.record import Record


def _cell(value: Any, places: int) -> str:
    if isinstance(value, float):
        return f"{value:z.{places}f}"
    return "-" if value is None else printable(str(value))


def print_table(rows: Sequence[dict[str, Any]], places: int = 4) -> None:
    keys = list({key: None for row in rows for key in row})
    numeric = {key for row in rows for key in row if isinstance(row[key], int | float | Decimal)}
    numeric |= {key for key in keys if all(row.get(key) is None for row in rows)}
    left = [i for i, key in enumerate(keys) if key not in numeric]
    table = [keys] + [[_cell(row.get(key, ""), places) for key in keys] for row in rows]
    click.echo("\n".join(aligned(table, left)))


def print_moves(moves: list[Move], record: Record, as_json: bool = False) -> None:
    """In the job's unit, but JSON in metres."""
    unit = "m" if as_json else record.job.settings["length"]
    rows: list[dict[str, Any]] = []
    for move in moves:
        change = "moved" if move.before and move.after else "new" if move.after else "gone"
        shift = dict(
            zip(("de", "dn", "dh"), (figure_number(v, unit) for v in move.shift), strict=True)
        )
        rows.append({"id": move.id, "change": change} | shift)
    if as_json:
        print_json(rows)
    elif rows:
        if unit != "m":
            click.echo(f"Moves are in {UNIT_NAMES[unit]}.")
        print_table(rows)
    else:
        click.echo("No point moved.")
