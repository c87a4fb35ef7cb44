"""tribrach alignment: chainage and offset along a road, track or pipe."""

import functools
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from tribrach.core import GON, MM, SurveyError, divide
from tribrach.core.alignment import stretches_at
from tribrach.core.profile import GRADE
from tribrach.core.units import exact_length, format_angle, format_decimal, format_length
from tribrach_host.cli import _feet
from tribrach_host.cli import _options as options
from tribrach_host.cli._points import write_points
from tribrach_host.formats.alignment import MAX_KINK, Alignment, Place, read_alignment
from tribrach_host.formats.alignment_equations import spans
from tribrach_host.formats.collector import MAX_POINTS
from tribrach_host.formats.figures import figure_number
from tribrach_host.formats.numbers import number
from tribrach_host.formats.table import plain_chainage
from tribrach_host.model import Point

# The size of one JSON unit, where a value is not a length.
_SCALES = {"bearing": GON, "grade": GRADE, "start_grade": GRADE, "end_grade": GRADE}
_ELEMENT = ("chainage", "length", "e", "n", "bearing", "start_radius", "end_radius")
_SEGMENT = ("chainage", "length", "h", "start_grade", "end_grade")
_NUMBERS = {"ignore_unknown_options": True}  # so that -3.5 is an argument

Row = dict[str, Any]


def _chainage(text: str) -> int:
    try:
        return options.LENGTH.convert(plain_chainage(text, text.endswith("ft")), None, None)
    except SurveyError as error:
        raise click.BadParameter(f"{error}; write {text}ft or {text}usft") from error


_stretch_option = click.option(
    "--stretch",
    type=click.IntRange(1),
    help="Where station equations repeat a chainage: 1 is before the first equation.",
)


@click.group()
def command() -> None:
    """Work with an alignment from LandXML, DXF or a table. Offsets are positive to the right.

    \b
    Examples:
      tribrach alignment show road.xml
      tribrach alignment point road.csv 1250 -3.5 --profile heights.csv
      tribrach alignment point road.xml 12+50usft -12usft --out-unit usft
    """


def _reads_alignment(function: Callable[..., None]) -> Callable[..., None]:
    """Turns FILE and its options into the command's first argument."""

    @click.argument("file", type=options.INPUT_FILE)
    @click.option("--name", help="Which alignment of a LandXML file, or layer of a drawing.")
    @click.option("--profile", type=options.INPUT_FILE, help="A table of the profile's vertices.")
    @click.option("--profile-name", help="Which profile of a LandXML alignment.")
    @click.option(
        "--max-kink",
        type=options.POSITIVE_ANGLE,
        default=MAX_KINK,
        help=f"Largest angle between elements; else {format_angle(MAX_KINK, 'gon', 2)} gon.",
    )
    @options.unit_option
    @_feet.opt_in_unit_option
    @options.encoding_option
    @functools.wraps(function)
    def reading(**given: Any) -> None:
        options.spare_inputs(given.get("output"), given["file"], given["profile"])
        keys = ("file", "name", "profile", "profile_name", "unit", "max_kink", "page", "out_unit")
        file, name, profile, profile_name, unit, max_kink, page, out_unit = map(given.pop, keys)
        read = functools.partial(read_alignment, file, name, profile, profile_name)
        line = read(unit, max_kink, page)
        _feet.note_reading(file, out_unit or "m", lambda u: read(u, max_kink, page).own_unit)
        _feet.note_lengths(_feet.in_feet(line.own_unit, out_unit))
        function(replace(line, unit=out_unit or "m"), **given)
        if not given["as_json"]:
            _feet.note_metres(line.own_unit, out_unit)

    return reading


def _json(row: Row, unit: str) -> Row:
    def value(key: str, own: Any) -> Any:
        if isinstance(own, str) or key == "stretch":
            return own
        return number(own, _SCALES[key]) if key in _SCALES else figure_number(own, unit)

    return {key: value(key, own) for key, own in row.items()}


def _named(unit: str) -> Row:
    return {} if unit == "m" else {"unit": unit}


def _cell(key: str, value: int | str | None, unit: str) -> str:
    if not isinstance(value, int) or key == "stretch":
        return str(value or "-")
    if key.endswith("grade"):
        return format_decimal(value, 3, GRADE // 100) + "%"
    return format_angle(value) if key == "bearing" else format_length(value, unit)


def _print(rows: list[Row], unit: str) -> None:
    table = [[key.replace("_", " ") for key in rows[0]]]
    table += [[_cell(*item, unit) for item in row.items()] for row in rows]
    click.echo("\n".join(options.aligned(table)))


def _row(line: Alignment, place: Place) -> Row:
    return {k: v for k, v in place._asdict().items() if k != "stretch" or line.equated}


def _print_place(line: Alignment, place: Place, as_json: bool) -> None:
    if as_json:
        options.print_json(_json(_row(line, place), line.unit) | _named(line.unit))
    else:
        _print([_row(line, place)], line.unit)


@command.command()
@_reads_alignment
@options.json_option
def show(line: Alignment, as_json: bool) -> None:
    """List the elements and the profile.

    \b
    Example:
      tribrach alignment show road.xml --name "Main road"
    """
    elements, profile = [], []
    for element in line.elements:
        kind = "clothoid" if element[5] != element[6] else "arc" if element[5] else "straight"
        radii = (radius or None for radius in element[5:])
        values = (line.as_drawn(element[0]), *element[1:5], *radii)
        elements.append({"element": kind} | dict(zip(_ELEMENT, values, strict=True)))
    for *segment, circular in line.profile:
        kind = "arc" if circular else "grade" if segment[3] == segment[4] else "parabola"
        segment[0] = line.as_drawn(segment[0])
        profile.append({"segment": kind} | dict(zip(_SEGMENT, segment, strict=True)))
    start, end = line.span
    tables: dict[str, list[Row]] = {"elements": elements, "profile": profile}
    if line.equated:
        numbered = enumerate(line.stretches, 1)
        tables["stretches"] = [{"stretch": i, "start": a, "end": b} for i, (a, b, _) in numbered]
    if as_json:
        lists = {key: [_json(row, line.unit) for row in rows] for key, rows in tables.items()}
        whole = _json({"name": line.name, "start": start, "end": end}, line.unit)
        options.print_json(whole | lists | _named(line.unit))
        return
    click.echo(f"{line.name}: chainage {spans(line.stretches, line.unit)}")
    for rows in tables.values():
        if rows:
            click.echo()
            _print(rows, line.unit)


@command.command(context_settings=_NUMBERS)
@_reads_alignment
@click.argument("chainage", type=_chainage)
@click.argument("offset", type=options.LENGTH, default=0)
@_stretch_option
@options.json_option
def point(line: Alignment, chainage: int, offset: int, stretch: int | None, as_json: bool) -> None:
    """Coordinates at a chainage and offset, with the centre line's height.

    \b
    Example:
      tribrach alignment point road.xml 1250 -3.5
    """
    _print_place(line, line.at(chainage, offset, stretch), as_json)


@command.command(context_settings=_NUMBERS)
@_reads_alignment
@click.argument("position", type=options.PAIR, metavar="E,N")
@options.json_option
def locate(line: Alignment, position: tuple[int, int], as_json: bool) -> None:
    """Chainage and offset of a position.

    \b
    Example:
      tribrach alignment locate road.xml 512410.25,5403188.60
    """
    _print_place(line, line.locate(position), as_json)


def _in_name(value: int, unit: str) -> str:
    if unit == "m":
        return exact_length(divide(value, MM) * MM)
    return format_length(value, unit).rstrip("0").rstrip(".")


def _design_point(line: Alignment, place: Place) -> Point:
    chainage, offset = (_in_name(value, line.unit) for value in place[:2])
    if len(stretches_at(line.stretches, place.chainage)) > 1:
        chainage += f"/{place.stretch}"
    if not place.offset:
        return Point(chainage, place.e, place.n, place.h, "CL", "design")
    side = "R" if place.offset > 0 else "L"
    return Point(chainage + side + offset.lstrip("-"), place.e, place.n, None, side, "design")


@command.command()
@_reads_alignment
@click.option("--interval", type=options.POSITIVE_LENGTH, required=True, help="Of chainage.")
@click.option(
    "--offset", "offsets", type=options.LENGTH, multiple=True, default=[0], help="May be repeated."
)
@click.option("--from", "start", type=_chainage, metavar="LENGTH", help="First chainage.")
@click.option("--to", "end", type=_chainage, metavar="LENGTH", help="Last chainage.")
@_stretch_option
@click.option("-o", "--output", type=options.OUTPUT_FILE, help="A CSV, DXF, XML or GSI file.")
@options.json_option
def points(
    line: Alignment,
    interval: options.Typed,
    offsets: tuple[int, ...],
    start: int | None,
    end: int | None,
    stretch: int | None,
    output: Path | None,
    as_json: bool,
) -> None:
    """A point list at an interval and at each element's start.

    Only points on the centre line get a height, since the crossfall is not known.

    \b
    Example:
      tribrach alignment points road.xml --interval 20 --offset 0 --offset -3.5 -o pegs.csv
    """
    step = interval if line.unit == "m" else interval.exact
    chainages = line.chainages(step, start, end, stretch)
    if len(chainages) * len(offsets) > MAX_POINTS:
        raise SurveyError(f"the interval and offsets give more than {MAX_POINTS:,} points")
    places = [
        line.at(chainage, offset, own)
        for chainage, own in chainages
        for offset in dict.fromkeys(offsets)
    ]
    if as_json:
        options.print_json(
            [_json(_row(line, place), line.unit) | _named(line.unit) for place in places]
        )
    if output or not as_json:
        write_points([_design_point(line, place) for place in places], output, line.unit)
