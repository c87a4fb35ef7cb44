"""Parameter types, options and ways of printing that the commands share."""

import json
from collections.abc import Callable, Container, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from tribrach.core import SurveyError
from tribrach.core.units import ANGLES, LENGTHS, parse_angle, parse_decimal, parse_length
from tribrach_host.errors import UserError
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.numbers import UNITS

# Suffixes are tried in this order, so one that ends another comes after it.
_LENGTH_SUFFIXES = {"mm": (100, 1), "cm": (1000, 1), "km": (100_000_000, 1)}
_ANGLE_SUFFIXES = {"mgon": (1000, 1), "cc": (100, 1), "sec": (25_000, 81), '"': (25_000, 81)}


class Typed(int):
    """A length that remembers how it was written. The unit of a bare number is ""."""

    text: str
    unit: str

    @property
    def number(self) -> Fraction:
        return Fraction(self.text.removesuffix(self.unit).strip())

    @property
    def exact(self) -> Fraction:
        """Unrounded, for its multiples."""
        return self.number * UNITS[self.unit or "m"]


def _length(text: str) -> Typed:
    unit = next(
        (unit for unit in (*_LENGTH_SUFFIXES, "usft", "ft", "m") if text.endswith(unit)), ""
    )
    if unit in _LENGTH_SUFFIXES:
        length = Typed(parse_decimal(text.removesuffix(unit), *_LENGTH_SUFFIXES[unit]))
    else:
        length = Typed(parse_length(text.removesuffix(unit), unit or "m"))
    length.text, length.unit = text, unit
    return length


def _angle(text: str) -> int:
    for suffix, size in _ANGLE_SUFFIXES.items():
        if text.endswith(suffix):
            return parse_decimal(text.removesuffix(suffix), *size)
    unit = next((unit for unit in ("deg", "dms", "mil") if text.endswith(unit)), "gon")
    return parse_angle(text.removesuffix(unit), unit)


class _Measure(click.ParamType):  # type: ignore[type-arg]  # generic only in the newest click
    """A number with an optional unit, as one of the firmware's integers."""

    def __init__(
        self, name: str, parse: Callable[[str], int], hint: str, least: int | None = None
    ) -> None:
        self.name, self._parse, self._hint, self._least = name, parse, hint, least

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        if isinstance(value, int):
            return value
        try:
            number = self._parse(value.strip().lower())
        except SurveyError as error:
            self.fail(f"{error}; write {self._hint}", param, ctx)
        if self._least is not None and number < self._least:
            cause = "must be more than zero" if self._least else "must not be negative"
            self.fail(f"{value} {cause}", param, ctx)
        return number


class _Pair(click.ParamType):  # type: ignore[type-arg]  # generic only in the newest click
    """Two lengths with a comma between them."""

    name = "E,N"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> tuple[int, int]:
        if isinstance(value, tuple):
            return value
        parts = value.split(",")
        if len(parts) != 2:
            self.fail(f"'{value}' is not two numbers such as 1000.25,2000.5", param, ctx)
        return LENGTH.convert(parts[0], param, ctx), LENGTH.convert(parts[1], param, ctx)


def _code_page(ctx: click.Context, param: click.Parameter, name: str | None) -> CodePage:
    try:
        return CodePage(name, warn)
    except UserError as error:
        raise click.BadParameter(str(error)) from error


_LENGTH_HINT = "metres, or add mm, cm, km, ft or usft"
_ANGLE_HINT = "gon, or add mgon, cc, deg, dms, sec or mil"

LENGTH = _Measure("length", _length, _LENGTH_HINT)
POSITIVE_LENGTH = _Measure("length", _length, _LENGTH_HINT, 1)
NONNEGATIVE_LENGTH = _Measure("length", _length, _LENGTH_HINT, 0)
ANGLE = _Measure("angle", _angle, _ANGLE_HINT)
POSITIVE_ANGLE = _Measure("angle", _angle, _ANGLE_HINT, 1)
PAIR = _Pair()
INPUT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
OUTPUT_FILE = click.Path(dir_okay=False, path_type=Path)

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
columns_option = click.option(
    "--columns", help="Column order of a point list without a header, such as PENZD or PNEZD."
)
layer_option = click.option(
    "--layer",
    "layers",
    multiple=True,
    help="Take the points, blocks and corners on this layer of a drawing; may be repeated.",
)
unit_option = click.option(
    "--unit",
    type=click.Choice(list(LENGTHS)),
    default="m",
    show_default=True,
    help="Length unit of a file that does not state its own.",
)
angle_unit_option = click.option(
    "--angle-unit",
    type=click.Choice(list(ANGLES)),
    help="Angle unit of a field file that does not state its own; dms is DDD.MMSS.",
)
encoding_option = click.option(
    "--encoding",
    "page",
    metavar="NAME",
    callback=_code_page,
    help="Code page of text files that are not Unicode, such as cp1250.",
)


def aligned(table: Sequence[Sequence[str]], left: Container[int] = ()) -> list[str]:
    """Rows of cells as lines. Columns are flush right, except those whose index is in `left`."""
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    return [
        "  ".join(
            cell.ljust(widths[i]) if i in left else cell.rjust(widths[i])
            for i, cell in enumerate(row)
        ).rstrip()
        for row in table
    ]


def known_heights(pairs: Sequence[str], unit: str) -> dict[str, int]:
    """The values of --known. A bare number is in this unit."""
    heights: dict[str, int] = {}
    for text in pairs:
        id, _, value = (part.strip() for part in text.rpartition("="))
        if not id:
            raise click.BadParameter(f"'{text}' is not like BM1=102.345", param_hint="--known")
        height = LENGTH.convert(value + unit * (unit != "m" and value[-1:].isdigit()), None, None)
        if heights.setdefault(id, height) != height:
            raise click.BadParameter(f"{id} is given two heights", param_hint="--known")
    return heights


def spare_inputs(out: Path | None, *inputs: Path | None) -> None:
    if out and out.exists() and any(out.samefile(path) for path in inputs if path):
        raise UserError(f"{out} is also an input; write to another file")


def print_json(result: Any) -> None:
    click.echo(json.dumps(result, indent=2, ensure_ascii=False, allow_nan=False))


def warn(message: str) -> None:
    click.echo(f"Warning: {message}", err=True)
