"""tribrach volume: earthwork from cross-sections or surfaces."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tribrach.core import M, SurveyError
from tribrach.core.units import format_length
from tribrach_host.cli import _drawing
from tribrach_host.cli import _options as options
from tribrach_host.cli._feet import note_lengths
from tribrach_host.cli._points import job_options, read_positions
from tribrach_host.errors import FileError, locate
from tribrach_host.formats.code_page import CodePage
from tribrach_host.jobs.store import Store
from tribrach_host.linework.ground import ground
from tribrach_host.model import Survey

if TYPE_CHECKING:
    from tribrach_host.quantities import Surface

_NOTABLE_AREA = 0.01  # m²


@click.group()
def command() -> None:
    """Compute cut and fill. Cut is where the ground lies above the design.

    \b
    Examples:
      tribrach volume surface heap.csv --level 102.5
      tribrach volume sections road.csv
    """


def _pair(volumes: tuple[float, float]) -> dict[str, float]:
    cut, fill = volumes
    return {"cut": round(cut, 3), "fill": round(fill, 3), "net": round(cut - fill, 3)}


@command.command()
@click.argument("file", type=options.INPUT_FILE)
@click.option("--level", type=options.LENGTH, help="Design height for a table that gives none.")
@options.unit_option
@options.json_option
def sections(file: Path, level: int | None, unit: str, as_json: bool) -> None:
    """Volume from cross-sections, by end areas and by the prismoidal rule.

    FILE has the columns chainage, cut, fill (areas), or chainage, offset, ground, design (heights).

    \b
    Example:
      tribrach volume sections road.csv
    """
    from tribrach_host.quantities.section_table import read_sections
    from tribrach_host.quantities.sections import end_areas, prismoidal

    found = read_sections(file, unit, level)
    by_ends, by_simpson = end_areas(found), prismoidal(found)
    if as_json:
        areas = [
            {"chainage": s.chainage / M, "cut_area": round(s.cut, 4), "fill_area": round(s.fill, 4)}
            for s in found
        ]
        simpson = by_simpson and _pair(by_simpson)
        options.print_json({"sections": areas, "end_areas": _pair(by_ends), "prismoidal": simpson})
        return
    click.echo(f"{'Chainage':12}{'cut m²':>12}{'fill m²':>12}")
    for s in found:
        click.echo(f"{format_length(s.chainage):12}{s.cut:12.2f}{s.fill:12.2f}")
    click.echo(f"\n{'Method':12}{'cut m³':>12}{'fill m³':>12}{'net m³':>12}")
    for name, volumes in (("End areas", by_ends), ("Prismoidal", by_simpson)):
        if volumes:
            click.echo(f"{name:12}" + "".join(f"{v:12.2f}" for v in _pair(volumes).values()))
        else:
            click.echo(f"{name:12}needs three sections, and no interval over twice its neighbour")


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
    """
    from tribrach_host.formats.importing import detect, read_points
    from tribrach_host.quantities import cut_and_fill
    from tribrach_host.quantities.landxml_surface import read_surface

    def read(path: Path) -> Survey:
        return Survey(str(path), read_points(path, columns, unit, page))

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
    corners = (
        list(read_positions(boundary, columns, unit, page=page).values()) if boundary else None
    )
    title, by_codes = file or f"job {job}", codes or code_list or any(breaks.values())
    if found := designed(None if by_codes else file, name, "--name"):
        note_lengths(unit)
    else:
        survey = read(file) if file else replace(store.open(job or "").survey(), name=str(title))
        for problem in survey.problems:
            options.warn(locate(title, problem.line, problem.message))
        note_lengths(unit if file else survey.own_unit)
        _drawing.give_codes(survey, code_list, page)
        found = _surface(survey, longest_edge, codes, bool(file), **breaks)
    work = cut_and_fill(found, design, corners)
    if work.uncovered_area >= _NOTABLE_AREA:
        options.warn(
            f"{work.uncovered_area:.2f} m² of {boundary or title} have no heights to "
            "compare, and are not in the volume"
        )
    if as_json:
        values = asdict(work) | {"net": work.cut - work.fill}
        options.print_json({name: round(value, 3) for name, value in values.items()})
        return
    click.echo(f"{'':6}{'volume m³':>14}{'area m²':>14}")
    click.echo(f"{'Cut':6}{work.cut:14.2f}{work.cut_area:14.2f}")
    click.echo(f"{'Fill':6}{work.fill:14.2f}{work.fill_area:14.2f}")
    click.echo(f"{'Net':6}{work.cut - work.fill:z14.2f}{work.area:14.2f}")
