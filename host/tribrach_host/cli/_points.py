"""Point files that a command reads as plan positions, or writes as its result."""

from pathlib import Path

import click

from tribrach_host.cli._options import warn
from tribrach_host.errors import FileError, UserError
from tribrach_host.model import Point, Survey

_FORMATS = {".csv": "csv", ".txt": "csv", ".dxf": "dxf", ".xml": "landxml", ".gsi": "gsi16"}


def read_positions(
    path: Path, columns: str | None, unit: str, ids: str | None = None
) -> dict[str, tuple[int, int]]:
    """(east, north) by id: of every point, or of those that `ids` lists with commas between."""
    from tribrach_host.formats.importing import read_points

    points = {point.id: point for point in read_points(path, columns, unit)}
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


def write_points(points: list[Point], path: Path | None) -> None:
    """To a file in the format of its suffix, or as CSV to standard output."""
    from tribrach_host.formats.exporting import render

    suffix = path.suffix.lower() if path else ".csv"
    if suffix not in _FORMATS:
        raise UserError(f"{path}: the name must end in one of {', '.join(_FORMATS)}")
    survey = Survey(path.stem if path else "points", points)
    data = render(survey, _FORMATS[suffix])
    if path:
        path.write_bytes(data)
    else:
        click.echo(data, nl=False)
    for problem in survey.problems:
        warn(problem.message)
