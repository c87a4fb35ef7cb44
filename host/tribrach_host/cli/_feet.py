"""Lengths on the command line are metres unless they say otherwise, even in a job in feet."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path

import click
from click.core import ParameterSource

from tribrach.core.units import LENGTHS, format_length
from tribrach_host.cli._options import Typed
from tribrach_host.errors import FileError
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.figures import UNIT_NAMES
from tribrach_host.formats.importing import read_survey
from tribrach_host.formats.numbers import UNITS, which_foot

out_unit_option = click.option(
    "--out-unit",
    type=click.Choice(list(LENGTHS)),
    help="Length unit of the result.  [default: the job's]",
)


opt_in_unit_option = click.option(
    "--out-unit", type=click.Choice(list(LENGTHS)), help="Length unit of the result.  [default: m]"
)


def note_metres(own: str, out_unit: str | None) -> None:
    """After a result that is in metres only because no other unit was asked for."""
    if own != "m" and not out_unit:
        click.echo(
            f"Note: the input is in {own}, but this result is in metres."
            f" For feet, add --out-unit {own}.",
            err=True,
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


def in_feet(*units: str | None) -> str:
    """The first of these units that is a foot, or else metres."""
    return next((unit for unit in units if unit and unit != "m"), "m")


def note_reading(path: Path, wanted: str, unit_under: Callable[[str], str]) -> None:
    """For someone who works in `wanted`: say how a file was read, if --unit would change that.

    `unit_under` gives the unit that the file is read in under a value of --unit.
    """
    given = click.get_current_context().get_parameter_source("unit") is not ParameterSource.DEFAULT
    if given or wanted == "m":
        return
    try:
        read, meant = unit_under("m"), unit_under(wanted)
    except FileError:
        return  # a log, or a file that only the unit in use can read
    if read != meant:
        cause = "names no unit" if read == "m" else "does not say which foot"
        click.echo(
            f"Note: {path} {cause}, and is read in {UNIT_NAMES[read]}."
            f" For {UNIT_NAMES[meant]}, add --unit {meant}.",
            err=True,
        )


def note_open_unit(
    path: Path | None, wanted: str, columns: str | None, page: CodePage, layers: Sequence[str] = ()
) -> None:
    """The same for a file of points, if there is one."""
    if path:
        quiet = CodePage(page.name)
        note_reading(path, wanted, lambda u: read_survey(path, columns, u, quiet, layers).own_unit)


def note_lengths(unit: str, more: Iterable[tuple[str, object]] = ()) -> bool:
    """Say it of the command's options, and of `more` by their names. True if there was any."""
    context = click.get_current_context()
    given = [(p.opts[-1], context.params.get(p.name or "")) for p in context.command.params]
    # A contour interval in plain feet is in the feet of its drawing.
    given = [(n, v) for n, v in given if n != "--contours" or getattr(v, "unit", "") != "ft"]
    each = [(n, v) for n, own in (*given, *more) for v in (own if type(own) is tuple else [own])]
    notes = [_surprise(n, v, unit) for n, v in each if isinstance(v, Typed)]
    for note in filter(None, notes):
        click.echo(f"Note: {note}", err=True)
    return any(notes)


def note_known(unit: str, heights: Mapping[str, int]) -> None:
    """With the values of --known, for a level book in this unit."""
    note_lengths(unit, ((f"--known {id}:", height) for id, height in heights.items()))


def confirm_lengths(unit: str) -> None:
    """Before a correction. A script is not asked."""
    if note_lengths(unit) and sys.stdin.isatty():
        click.confirm("Is that what you mean?", abort=True, err=True)


def exact(length: Typed, unit: str) -> int | Fraction:
    """For its multiples, which rounding would move off the whole feet of this unit."""
    return length.number * UNITS[which_foot(length.unit, unit)] if "ft" in length.unit else length
