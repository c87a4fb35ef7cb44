"""`tribrach job import`"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click
from click.core import ParameterSource

from tribrach.job.point import CONTROL, DESIGN
from tribrach.workflows.codes.rules import LINE
from tribrach_host.cli._feet import note_lengths
from tribrach_host.cli._jobs import job_argument, jobs_option
from tribrach_host.cli._logs import hints, shot_options
from tribrach_host.cli._options import (
    INPUT_FILE,
    POSITIVE_ANGLE,
    columns_option,
    encoding_option,
    layer_option,
    unit_option,
    warn,
)
from tribrach_host.cli.job._table import print_moves
from tribrach_host.conversion.planner import Choices
from tribrach_host.errors import UserError, locate
from tribrach_host.formats.alignment import MAX_KINK, read_alignment
from tribrach_host.formats.code_list import read_codes
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.importing import read_points
from tribrach_host.jobs import additions, changes
from tribrach_host.jobs.store import Store, StoredJob
from tribrach_host.model import Point

_KINDS = {"control": CONTROL, "design": DESIGN}
_T = TypeVar("_T")


def _in_unit(job: StoredJob, file: Path, unit: str, read: Callable[[str], _T]) -> _T:
    """A job in feet takes a file only if the file or --unit leaves no doubt of its unit."""
    content = read(unit)
    if click.get_current_context().get_parameter_source("unit") is ParameterSource.DEFAULT:
        own = job.record().job.settings["length"]
        if own != unit and read(own) != content:
            raise UserError(
                f"{job.name} works in {own}, and {file} leaves its unit open;"
                " give --unit m, --unit ft or --unit usft"
            )
    return content


def _shots(job: StoredJob, file: Path, choices: Choices) -> None:
    if job.tie and job.tie.present:
        raise UserError(
            f"{job.name} is on a controller, where the log would end the open setup."
            " Import it into a job of its own."
        )
    with job.edit() as record:
        note_lengths(record.job.settings["length"])
        count = additions.shots(record, file, choices)
    record = job.record()
    for problem in record.problems(max(event.log for event in record.events)):
        click.echo(locate(file, problem.line, problem.message), err=True)
    click.echo(f"Added {count} shot(s).")


def _codes(job: StoredJob, file: Path, page: CodePage) -> None:
    codes = read_codes(file, page)
    with job.edit() as record:
        changed = additions.codes(record, file, codes)
    said = (
        "The job's code list is now this one" if changed else "The job has this code list already"
    )
    click.echo(
        f"{said}: {len(codes)} code(s), {sum(c.kind == LINE for c in codes)} of them for lines."
    )


def _points(job: StoredJob, file: Path, points: list[Point], kind: str, update: bool) -> None:
    with job.edit() as record:
        before, stray = changes.positions(record), additions.stray(record, points)
        added, corrected = additions.points(record, file, points, _KINDS[kind], update)
    same = len(points) - added - corrected
    click.echo(f"Added {added} {kind} point(s); {corrected} corrected, {same} there already.")
    if stray:
        warn(stray)
    if corrected:
        print_moves(
            [m for m in changes.moves(before, changes.positions(record)) if m.before], record
        )


@click.command("import")
@job_argument
@click.argument("file", type=INPUT_FILE)
@click.option(
    "--as",
    "kind",
    type=click.Choice([*_KINDS, "shots", "alignment", "codes"]),
    required=True,
    help="What the file holds.",
)
@click.option("--update", is_flag=True, help="Correct what the job has with other values.")
@click.option("--prefix", default="", help="Put this before the id of each point, such as W.")
@columns_option
@layer_option
@unit_option
@encoding_option
@shot_options
@click.option("--name", help="Which alignment of a LandXML file, or layer of a drawing.")
@click.option("--profile", "profile_path", type=INPUT_FILE, help="A table of profile vertices.")
@click.option("--profile-name", help="Which profile of a LandXML alignment.")
@click.option("--max-kink", type=POSITIVE_ANGLE, help="Largest angle between its elements.")
@jobs_option
def import_(
    job: str,
    file: Path,
    kind: str,
    update: bool,
    prefix: str,
    columns: str | None,
    layers: tuple[str, ...],
    unit: str,
    page: CodePage,
    target_height: int | None,
    oriented: bool,
    angle_unit: str | None,
    store: Store,
    **road: Any,
) -> None:
    """Add points, a total station's log, an alignment or a code list to a job.

    It takes all of the file, or nothing. Points come from a point list, any maker's field file,
    LandXML or DXF. A code list replaces the job's list.

    \b
    Examples:
      tribrach job import BRIDGE control.csv --as control
      tribrach job import BRIDGE piers.txt --as design --columns PNEZD
      tribrach job import BRIDGE plan.dxf --as design --layer PILES --prefix P
      tribrach job import BRIDGE road.xml --as alignment
      tribrach job import BRIDGE codes.csv --as codes
      tribrach job import MONDAY day1.gsi --as shots
    """
    found = store.find(job)
    if kind != "shots" and (oriented or target_height is not None):
        raise click.UsageError("--target-height and --oriented go with --as shots")
    if layers and kind not in _KINDS:
        raise click.UsageError("--layer goes with points; --name chooses an alignment's layer")
    if prefix and kind not in _KINDS:
        raise click.UsageError("--prefix goes with --as control or --as design")
    if kind == "alignment":
        road["max_kink"] = road["max_kink"] or MAX_KINK
        road["page"] = page
        alignment = _in_unit(found, file, unit, lambda u: read_alignment(file, unit=u, **road))
        with found.edit() as record:
            additions.alignment(record, file, alignment, update)
        click.echo(f"Added alignment {alignment.name}, of {len(alignment.elements)} element(s).")
    elif any(road.values()):
        raise click.UsageError("--name, --profile and --max-kink go with --as alignment")
    elif kind == "codes":
        _codes(found, file, page)
    elif kind == "shots":
        given = hints(unit, angle_unit, columns, page)
        _shots(found, file, Choices([], {}, target_height, oriented, given))
    else:
        points = _in_unit(found, file, unit, lambda u: read_points(file, columns, u, page, layers))
        for point in points:
            point.id = prefix + point.id
        _points(found, file, points, kind, update)
