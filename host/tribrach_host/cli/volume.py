"""tribrach volume: earthwork from cross-sections or surfaces."""

from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tribrach.core import M, SurveyError
from tribrach.core.units import format_length
from tribrach_host.cli import _drawing
from tribrach_host.cli import _options as options
from tribrach_host.cli._feet import (
    in_feet,
    note_lengths,
    note_metres,
    note_open_unit,
    note_reading,
    opt_in_unit_option,
)
from tribrach_host.cli._points import job_options, read_positions
from tribrach_host.errors import FileError, locate
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.figures import figure_number
from tribrach_host.formats.numbers import UNITS
from tribrach_host.jobs.store import Store
from tribrach_host.linework.ground import ground
from tribrach_host.model import Survey

if TYPE_CHECKING:
    from tribrach_host.quantities import Surface

_NOTABLE_AREA = 0.01  # m²


@click.group()
def command() -> None:
    """Compute cut and fill. Cut is where the ground lies above the design.

    Results are in square and cubic metres; with --out-unit ft or usft, in square feet and cubic
    yards.

    \b
    Examples:
      tribrach volume surface heap.csv --level 102.5
      tribrach volume sections road.csv
    """


@dataclass(frozen=True)
class _Units:
    """Takes square and cubic metres to the result's. Earthwork in feet is counted in yards."""

    length: str

    @property
    def names(self) -> tuple[str, str]:
        """Of an area and a volume."""
        return ("m²", "m³") if self.length == "m" else ("ft²", "yd³")

    def area(self, value: float) -> float:
        return value / float(UNITS[self.length] / M) ** 2

    def volume(self, value: float) -> float:
        return value / float(UNITS[self.length] / M * (1 if self.length == "m" else 3)) ** 3

    def balance(self, volumes: tuple[float, float]) -> dict[str, float]:
        cut, fill = map(self.volume, volumes)
        return {"cut": round(cut, 3), "fill": round(fill, 3), "net": round(cut - fill, 3)}

    def print_json(self, result: dict[str, Any]) -> None:
        named = {} if self.length == "m" else {"unit": self.length, "volume_unit": "yd3"}
        options.print_json(result | named)


@command.command()
@click.argument("file", type=options.INPUT_FILE)
@click.option("--level", type=options.LENGTH, help="Design height for a table that gives none.")
@options.unit_option
@opt_in_unit_option
@options.json_option
def sections(file: Path, level: int | None, unit: str, out_unit: str | None, as_json: bool) -> None:
    """Volume from cross-sections, by end areas and by the prismoidal rule.

    FILE has the columns chainage, cut, fill (areas), or chainage, offset, ground, design (heights).

    \b
    Example:
      tribrach volume sections road.csv
    """
    from tribrach_host.quantities.section_table import read_sections
    from tribrach_host.quantities.sections import end_areas, prismoidal

    found, own = read_sections(file, unit, level)
    note_reading(file, out_unit or "m", lambda other: read_sections(file, other, level)[1])
    note_lengths(in_feet(own, unit, out_unit))
    by_ends, by_simpson = end_areas(found), prismoidal(found)
    out = _Units(out_unit or "m")
    square, cubic = out.names
    if as_json:
        areas = [
            {"chainage": figure_number(s.chainage, out.length)}
            | {"cut_area": round(out.area(s.cut), 4), "fill_area": round(out.area(s.fill), 4)}
            for s in found
        ]
        simpson = by_simpson and out.balance(by_simpson)
        out.print_json(
            {"sections": areas, "end_areas": out.balance(by_ends), "prismoidal": simpson}
        )
        return
    click.echo(f"{'Chainage':12}{'cut ' + square:>12}{'fill ' + square:>12}")
    for s in found:
        chainage = format_length(s.chainage, out.length)
        click.echo(f"{chainage:12}{out.area(s.cut):12.2f}{out.area(s.fill):12.2f}")
    click.echo(f"\n{'Method':12}{'cut ' + cubic:>12}{'fill ' + cubic:>12}{'net ' + cubic:>12}")
    for name, volumes in (("End areas", by_ends), ("Prismoidal", by_simpson)):
        if volumes:
            click.echo(f"{name:12}" + "".join(f"{v:12.2f}" for v in out.balance(volumes).values()))
        else:
            click.echo(f"{name:12}needs three sections, and no interval over twice its neighbour")
    note_metres(own, out_unit)


def _surface(
    survey: Survey,
    longest_edge: int | None,
    codes: tuple[str, ...] = (),
    given: bool = True,
    **breaks: Any,
) -> "Surface":
    from tribrach_host.quantities import triangulate

    try:
        points, lines = ground(survey, codes, given, **breaks)
        found = triangulate(points, longest_edge, lines)
    except SurveyError as error:
        raise FileError(survey.name, None, str(error)) from error
    return _reviewed(survey.name, found)


def _reviewed(name: Path | str, found: "Surface") -> "Surface":
    from tribrach_host.formats.notes import listing

    if found.left_out:
        ids = listing(found.left_out)
        options.warn(f"{name}: left out for lack of a position or height: {ids}")
    return found


@command.command()
@click.argument("file", type=options.INPUT_FILE, required=False)
@job_options("Take this job's measured points, in place of FILE.")
@click.option("--code", "codes", multiple=True, help="Only points with this code; may be repeated.")
@click.option("--level", type=options.LENGTH, help="Compare with this height.")
@click.option("--against", type=options.INPUT_FILE, help="Compare with these points' surface.")
@click.option("--name", help="Which surface of FILE, if that is LandXML.")
@click.option("--against-name", help="Which surface of the second file.")
@click.option("--boundary", type=options.INPUT_FILE, help="Corners of the area, in order.")
@click.option(
    "--longest-edge", type=options.POSITIVE_LENGTH, help="Drop triangles with a longer edge."
)
@_drawing.break_lines_option
@_drawing.break_code_option
@_drawing.codes_option
@options.columns_option
@options.unit_option
@opt_in_unit_option
@options.encoding_option
@options.json_option
def surface(
    file: Path | None,
    job: str | None,
    store: Store,
    codes: tuple[str, ...],
    level: int | None,
    against: Path | None,
    name: str | None,
    against_name: str | None,
    boundary: Path | None,
    longest_edge: int | None,
    columns: str | None,
    unit: str,
    out_unit: str | None,
    page: CodePage,
    as_json: bool,
    code_list: Path | None,
    **breaks: Any,
) -> None:
    """Cut and fill of the surveyed points in FILE or a job against a level or a second surface.

    \b
    Examples:
      tribrach volume surface heap.csv --level 102.5
      tribrach volume surface ground.csv --against design.csv --boundary site.csv
      tribrach volume surface --job QUARRY --code TOP --code TOE --level 102.5
      tribrach volume surface --job LOT7 --level 500usft --out-unit usft
    """
    from tribrach_host.formats.importing import detect, read_survey
    from tribrach_host.quantities import cut_and_fill
    from tribrach_host.quantities.landxml_surface import read_surface

    def read(path: Path) -> Survey:
        return replace(read_survey(path, columns, unit, page), name=str(path))

    def designed(path: Path | None, name: str | None, option: str) -> "Surface | None":
        if path and detect(path) == "landxml":
            own = read_surface(path, name, option, unit, page, longest_edge)
            return own and _reviewed(path, own)
        if name:
            raise click.UsageError(f"{option} goes with a LandXML surface, taken as it is")
        return None

    if bool(file) == bool(job):
        raise click.UsageError("give either FILE or --job")
    design: Surface | int | None = designed(against, against_name, "--against-name")
    design = design or (_surface(read(against), longest_edge) if against else level)
    if design is None or (against and level is not None):
        raise click.UsageError("give either --level or --against")
    design_unit = None if isinstance(design, int) else design.unit
    corners = (
        list(read_positions(boundary, columns, unit, page=page).values()) if boundary else None
    )
    title, by_codes = file or f"job {job}", codes or code_list or any(breaks.values())
    if found := designed(None if by_codes else file, name, "--name"):
        own = found.unit
    else:
        survey = read(file) if file else replace(store.open(job or "").survey(), name=str(title))
        for problem in survey.problems:
            options.warn(locate(title, problem.line, problem.message))
        own = survey.own_unit
        _drawing.give_codes(survey, code_list, page)
        found = _surface(survey, longest_edge, codes, bool(file), **breaks)
    for path in (file, against, boundary):
        note_open_unit(path, in_feet(own, out_unit, design_unit), columns, page)
    note_lengths(in_feet(own, unit if file else None, out_unit))
    work, out = cut_and_fill(found, design, corners), _Units(out_unit or "m")
    square, cubic = out.names
    if work.uncovered_area >= _NOTABLE_AREA:
        options.warn(
            f"{out.area(work.uncovered_area):.2f} {square} of {boundary or title} have no heights"
            " to compare, and are not in the volume"
        )
    values = {
        name: out.area(value) if name.endswith("area") else out.volume(value)
        for name, value in (asdict(work) | {"net": work.cut - work.fill}).items()
    }
    if as_json:
        out.print_json({name: round(value, 3) for name, value in values.items()})
        return
    click.echo(f"{'':6}{'volume ' + cubic:>14}{'area ' + square:>14}")
    for name, area in (("cut", work.cut_area), ("fill", work.fill_area), ("net", work.area)):
        click.echo(f"{name.capitalize():6}{values[name]:z14.2f}{out.area(area):14.2f}")
    note_metres(own, out_unit)
