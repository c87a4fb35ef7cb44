"""Points that a command takes from a file or a job, or leaves there as its result."""

from collections.abc import Callable
from pathlib import Path

import click

from tribrach_host import results
from tribrach_host.cli._jobs import jobs_option
from tribrach_host.cli._options import warn
from tribrach_host.errors import FileError, UserError
from tribrach_host.formats.code_page import CodePage
from tribrach_host.jobs.store import Store, StoredJob
from tribrach_host.model import Point, Survey

_FORMATS = {
    ".csv": "csv",
    ".txt": "csv",
    ".dxf": "dxf",
    ".xml": "landxml",
    ".gsi": "gsi16",
    ".sdr": "sdr33",
}


_Command = Callable[..., None]


def job_options(purpose: str) -> Callable[[_Command], _Command]:
    """Gives the command `job`, a name or None, and `store`."""
    job_option = click.option("--job", metavar="NAME", help=purpose)
    return lambda function: job_option(jobs_option(function))


def read_positions(
    path: Path, columns: str | None, unit: str, ids: str | None = None, page: CodePage | None = None
) -> dict[str, tuple[int, int]]:
    """(east, north) by id: of every point, or of those that `ids` lists with commas between."""
    from tribrach_host.formats.importing import read_points

    return _positions(read_points(path, columns, unit, page), path, ids)


def job_positions(store: Store, job: str, ids: str | None) -> dict[str, tuple[int, int]]:
    """The same from a job, where no `ids` means its control points."""
    found = store.find(job)
    points = results.points(found.record().job)
    if not ids:
        points = [point for point in points if point.kind == "control" and point.e is not None]
    if not points:
        raise UserError(f"job {found.name} has no {'' if ids else 'control '}points")
    return _positions(points, f"job {found.name}", ids)


def _positions(
    listed: list[Point], path: Path | str, ids: str | None
) -> dict[str, tuple[int, int]]:
    points = {point.id: point for point in listed}
    positions = {}
    for name in [name.strip() for name in ids.split(",")] if ids else points:
        if name in positions:
            raise UserError(f"point {name} is listed twice")
        if name not in points:
            raise FileError(path, None, f"there is no point {name}")
        point = points[name]
        if point.e is None or point.n is None:
            raise FileError(path, point.line, f"point {name} has no position")
        positions[name] = point.e, point.n
    return positions


def report_stored(job: StoredJob, what: str) -> None:
    """On standard error, which leaves --json its output."""
    click.echo(f"Job {job.name}: {what}. The next sync takes it to the controller.", err=True)


def write_points(points: list[Point], path: Path | None, unit: str = "m") -> None:
    """To a file in the format of its suffix, or as CSV to standard output."""
    from tribrach_host.formats.exporting import render

    suffix = path.suffix.lower() if path else ".csv"
    if suffix not in _FORMATS:
        raise UserError(f"{path}: the name must end in one of {', '.join(_FORMATS)}")
    survey = Survey(path.stem if path else "points", points, unit=unit)
    data = render(survey, _FORMATS[suffix])
    if path:
        path.write_bytes(data)
    else:
        click.echo(data, nl=False)
    for problem in survey.problems:
        warn(problem.message)
