"""Lengths on the command line are metres unless they say otherwise, even in a job in feet."""

import sys
from collections.abc import Iterable
from fractions import Fraction

import click

from tribrach.core.units import LENGTHS, format_length
from tribrach_host.cli._options import Typed
from tribrach_host.formats.figures import UNIT_NAMES
from tribrach_host.formats.numbers import UNITS, which_foot

out_unit_option = click.option(
    "--out-unit",
    type=click.Choice(list(LENGTHS)),
    help="Length unit of the result.  [default: the job's]",
)


def _surprise(name: str, length: Typed, unit: str) -> str:
    """What a length is in feet, if someone who works in those may have meant it otherwise."""
    if unit == "m" or length.unit not in ("", "ft") or length.unit == unit:
        return ""
    value = format_length(length, unit)
    if value == format_length(round(length.number * UNITS[unit]), unit):
        return ""
    typed = length.text.removesuffix(length.unit)
    return (
        f"{name} {length.text} is in {UNIT_NAMES[length.unit or 'm']}, which makes {value} {unit}."
        f" For {UNIT_NAMES[unit]}, write {typed}{unit}."
    )


def note_lengths(unit: str, more: Iterable[tuple[str, object]] = ()) -> bool:
    """Say it of the command's options, and of `more` by their names. True if there was any."""
    context = click.get_current_context()
    given = [(p.opts[-1], context.params.get(p.name or "")) for p in context.command.params]
    # A contour interval in plain feet is in the feet of its drawing.
    given = [(n, v) for n, v in given if n != "--contours" or getattr(v, "unit", "") != "ft"]
    notes = [_surprise(n, v, unit) for n, v in (*given, *more) if isinstance(v, Typed)]
    for note in filter(None, notes):
        click.echo(f"Note: {note}", err=True)
    return any(notes)


def confirm_lengths(unit: str) -> None:
    """Before a correction. A script is not asked."""
    if note_lengths(unit) and sys.stdin.isatty():
        click.confirm("Is that what you mean?", abort=True, err=True)


def exact(length: Typed, unit: str) -> int | Fraction:
    """For its multiples, which rounding would move off the whole feet of this unit."""
    return length.number * UNITS[which_foot(length.unit, unit)] if "ft" in length.unit else length
