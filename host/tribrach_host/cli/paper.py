"""tribrach paper: a point's coordinates from readings on a paper plan."""

from collections.abc import Callable
from math import hypot
from typing import Any

import click

from tribrach.core import M, SurveyError, paper
from tribrach.core.units import format_length, parse_decimal
from tribrach.job.entries import point_entry
from tribrach.job.point import COMPUTED, DESIGN
from tribrach_host.cli import _options as options
from tribrach_host.cli._points import job_options, report_stored
from tribrach_host.errors import UserError
from tribrach_host.jobs.store import StoredJob

_Command = Callable[..., None]


def _axis_options(axis: str, near: str, far: str) -> Callable[[_Command], _Command]:
    def decorate(function: _Command) -> _Command:
        for option in (
            click.option(
                f"--{axis}-sides",
                required=True,
                metavar="READINGS",
                help=f"The square's side, {near} to {far}, through the point.",
            ),
            click.option(
                f"--{axis}-offsets",
                required=True,
                metavar="READINGS",
                help="From that line to the point, with commas between readings.",
            ),
            click.option(
                f"--from-{far}",
                type=options.LENGTH,
                help=f"Or that of the grid line {far} of it, if that is nearer.",
            ),
            click.option(
                f"--from-{near}",
                type=options.LENGTH,
                help=f"The {axis}ing of the grid line {near} of the point.",
            ),
        ):
            function = option(function)
        return function

    return decorate


def _readings(text: str, scale: int, on_paper: bool) -> list[int]:
    if on_paper:
        return [paper.to_ground(parse_decimal(part, 1000), scale) for part in text.split(",")]
    return [parse_decimal(part, M) for part in text.split(",")]


def _store(job: StoredJob, at: list[int], sigma: int, id: str, code: str, design: bool) -> None:
    entry = point_entry(DESIGN if design else COMPUTED, id, (*at, None), code, sigma)
    with job.edit() as record:
        if record.job.points.get(id):
            raise UserError(f"job {job.name} has a point {id} already; choose another --id")
        record.book.append(entry)
    report_stored(job, f"point {id} added, known to {format_length(sigma)} m")


@click.command()
@click.option("--scale", type=click.IntRange(1, 1_000_000), required=True, help="500 for 1:500.")
@click.option(
    "--grid", type=options.POSITIVE_LENGTH, required=True, help="True side of a grid square."
)
@_axis_options("east", "west", "east")
@_axis_options("north", "south", "north")
@click.option("--paper-mm", is_flag=True, help="Readings are paper millimetres, not ground metres.")
@job_options("Store the point in this job, with its point error.")
@click.option("--id", help="The id to store it under.")
@click.option("--code", default="", help="Its code.")
@click.option("--design", is_flag=True, help="Store it as a design point, not a computed one.")
@options.json_option
def command(scale: int, grid: int, paper_mm: bool, as_json: bool, **given: Any) -> None:
    """Scale a point from a paper plan, allowing for shrinkage (Tomkiewicz).

    \b
    Example:
      tribrach paper --scale 1000 --grid 100 \\
          --from-east 68400 --east-offsets 44.72,44.76 --east-sides 99.84,99.86 \\
          --from-south 26500 --north-offsets 44.11,44.12 --north-sides 99.77,99.77
    """
    job, naming = given["job"], (given["id"], given["code"], given["design"])
    if any(naming) if job is None else given["id"] is None:
        raise click.UsageError("to store the point, give both --job and --id")
    result: dict[str, Any] = {"warnings": []}
    lines, at, sigmas = [], [], []
    for axis, near in (("east", "west"), ("north", "south")):
        start, far = given[f"from_{near}"], given[f"from_{axis}"]
        if (start is None) == (far is None):
            raise click.UsageError(f"give either --from-{near} or --from-{axis}")
        try:
            offsets = _readings(given[f"{axis}_offsets"], scale, paper_mm)
            sides = _readings(given[f"{axis}_sides"], scale, paper_mm)
            line = far if start is None else start
            value, sigma, warnings = paper.scaled(line, grid, offsets, sides, scale, start is None)
        except SurveyError as error:
            raise UserError(f"{axis}ing: {error}") from error
        shrunk = paper.shrinkage(grid, sides) / 1e6
        key = axis[0]
        result |= {key: value / M, f"sigma_{key}": sigma / M, f"shrinkage_{key}": shrunk}
        result["warnings"] += [f"{axis}ing: {warning}" for warning in warnings]
        lines.append(
            f"{key.upper()} {format_length(value):>13} ± {format_length(sigma)} m"
            f"   shrinkage {shrunk:.2%}"
        )
        at.append(value)
        sigmas.append(sigma)
    point_error = round(hypot(*sigmas))
    for warning in result["warnings"]:
        options.warn(warning)
    if job is not None:
        _store(given["store"].find(job), at, point_error, *naming)
    if as_json:
        options.print_json(result | {"sigma_point": point_error / M})
    else:
        click.echo("\n".join([*lines, f"Point error {format_length(point_error)} m"]))
