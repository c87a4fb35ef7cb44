"""`tribrach transform`"""

import math
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tribrach.core import GON, MM
from tribrach.core.geometry import length
from tribrach.core.units import format_angle, format_decimal, format_length
from tribrach.job.transformation import Transformation
from tribrach_host.cli import EXIT_TOLERANCE
from tribrach_host.cli._options import (
    INPUT_FILE,
    OUTPUT_FILE,
    POSITIVE_LENGTH,
    columns_option,
    encoding_option,
    json_option,
    print_json,
    spare_inputs,
    unit_option,
    warn,
)
from tribrach_host.cli._points import write_points
from tribrach_host.errors import FileError, UserError
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.numbers import number
from tribrach_host.formats.plain import json_point
from tribrach_host.model import Point

if TYPE_CHECKING:
    from tribrach.job.checks import Position

_TOLERANCE = 20 * MM
_MAX_PPM = 1000  # what a national grid's scale reaches
_MAX_REACH = 10  # times the size of the pairs' figure


def _names(pairs: tuple[str, ...]) -> list[tuple[str, str]]:
    names: list[tuple[str, str]] = []
    for pair in pairs:
        national, equals, site = (part.strip() for part in pair.partition("="))
        site = site if equals else national
        if not (national and site):
            raise click.BadParameter(f"write {pair!r} as NATIONAL=SITE", param_hint="--pair")
        if any(national == a or site == b for a, b in names):
            raise click.BadParameter(f"{pair} uses a point twice", param_hint="--pair")
        names.append((national, site))
    return names


def _placed(points: list[Point]) -> dict[str, Point]:
    return {p.id: p for p in points if p.e is not None and p.n is not None}


def _common(
    files: dict[str, Path], points: dict[str, list[Point]], names: list[tuple[str, str]]
) -> list[list[Point]]:
    grids = {grid: _placed(points[grid]) for grid in ("national", "site")}
    names = names or [(id, id) for id in grids["national"] if id in grids["site"]]
    if len(names) < 2:
        raise UserError(
            f"{files['national']} and {files['site']} have {len(names)} common point(s), and two "
            "are needed; give points the same id, or name each pair with --pair"
        )
    for pair in names:
        for grid, id in zip(grids, pair, strict=True):
            if id not in grids[grid]:
                raise FileError(files[grid], None, f"there is no point {id} with a position")
    return [[grids["national"][a], grids["site"][b]] for a, b in names]


def _moved(found: Transformation, grid: str, points: list[Point]) -> list[Point]:
    move = found.to_site if grid == "site" else found.to_national
    moved = []
    for point in points:
        if point.e is None or point.n is None:
            warn(f"point {point.id} has no position, and is left out")
            continue
        e, n, h = move((point.e, point.n, point.h))
        moved.append(replace(point, e=e, n=n, h=h))
    if found.shift is None and any(point.h is not None for point in points):
        warn("no pair has a height in both grids, so heights are left out")
    return moved


def _warn_of_far(pairs: list[Point], points: list[Point]) -> None:
    """Both are in the grid that the points come from."""
    common, given = (
        {p.id: (p.e, p.n) for p in some if p.e is not None and p.n is not None}
        for some in (pairs, points)
    )
    first = common[pairs[0].id]
    size = max(math.dist(first, at) for at in common.values())
    far = [id for id, at in given.items() if math.dist(first, at) > _MAX_REACH * size]
    if far:
        warn(f"{len(far)} point(s) lie far outside the pairs, such as {far[0]}; is --to right?")


def _size(residual: "Position") -> int:
    return max(length(residual[0], residual[1]), abs(residual[2] or 0))


def _json(found: Transformation, over: list[bool], points: list[Point]) -> dict[str, Any]:
    return {
        "scale_ppm": found.scale / 1000,
        "rotation_gon": found.rotation / GON,
        "height_shift": number(found.shift),
        "sigma": number(found.sigma),
        "residuals": [
            {"national": a, "site": b, **dict(zip("enh", map(number, v), strict=True)), "over": x}
            for (a, b), v, x in zip(found.ids, found.residuals, over, strict=True)
        ],
        "points": [json_point(point) for point in points],
    }


def _summary(found: Transformation, over: list[bool]) -> str:
    def text(value: int | None) -> str:
        return "-" if value is None else format_length(value, "m", 4)

    names = [a if a == b else f"{a}={b}" for a, b in found.ids]
    width = max(len(name) for name in ["Pair", *names])
    return "\n".join(
        [
            f"Site to national, from {len(names)} pairs",
            f"Scale         {format_decimal(found.scale, 1, 1000)} ppm",
            f"Rotation      {format_angle(found.rotation, 'gon', 5)} gon",
            f"Height shift  {text(found.shift)} m",
            f"Sigma         {text(found.sigma)} m",
            f"{'Pair':<{width}}{'vE':>11}{'vN':>11}{'vH':>11}",
        ]
        + [
            f"{name:<{width}}" + "".join(f" {text(x):>10}" for x in v) + ("  OVER" if bad else "")
            for name, v, bad in zip(names, found.residuals, over, strict=True)
        ]
    )


@click.command()
@click.argument("file", type=INPUT_FILE, required=False)
@click.option("--national", type=INPUT_FILE, required=True, help="Points in the national grid.")
@click.option("--site", type=INPUT_FILE, required=True, help="Points in the site grid.")
@click.option(
    "--to", "grid", type=click.Choice(["site", "national"]), help="The grid to take points to."
)
@click.option(
    "--pair",
    "pairs",
    multiple=True,
    metavar="NATIONAL=SITE",
    help="A common point; may be repeated. Without it, all points with the same id.",
)
@click.option(
    "--tolerance",
    type=POSITIVE_LENGTH,
    default=_TOLERANCE,
    help=f"For each residual, in plan and height; else {_TOLERANCE // MM} mm.",
)
@click.option("-o", "--out", type=OUTPUT_FILE, help="Write the points here: csv, dxf, xml or gsi.")
@columns_option
@unit_option
@encoding_option
@json_option
def command(
    file: Path | None,
    national: Path,
    site: Path,
    grid: str | None,
    pairs: tuple[str, ...],
    tolerance: int,
    out: Path | None,
    columns: str | None,
    unit: str,
    page: CodePage,
    as_json: bool,
) -> None:
    """Fit a site grid to the national grid, and take points from one to the other.

    The fit is a Helmert transformation with a mean height shift. With --to, the points of FILE are
    transformed; with no FILE, all those of the other grid. If a residual is over --tolerance, no
    point is written and the exit code is 3.

    \b
    Examples:
      tribrach transform --national utm.csv --site site.csv --tolerance 15mm
      tribrach transform design.csv --national utm.csv --site site.csv --to national -o out.csv
      tribrach transform --national utm.csv --site site.csv --pair 101=A --pair 102=B --to site
    """
    from tribrach_host.formats.importing import read_points

    if not grid and (file or out):
        raise click.UsageError("say which way the points go: --to site or --to national")
    spare_inputs(out, file, national, site)
    files = {"national": national, "site": site}
    known = {name: read_points(path, columns, unit, page) for name, path in files.items()}
    common = _common(files, known, _names(pairs))
    found = Transformation(common)
    if abs(found.scale) > _MAX_PPM * 1000:
        warn(f"the scale is off by {found.scale / 1000:.0f} ppm; check the pairs and the units")
    if found.sigma is None:
        warn("two pairs always fit in plan; add a third to check them")
    over = [_size(v) > tolerance for v in found.residuals]
    points: list[Point] = []
    if grid and not any(over):
        other = known["site" if grid == "national" else "national"]
        given = read_points(file, columns, unit, page) if file else other
        _warn_of_far([pair[grid == "national"] for pair in common], given)
        points = _moved(found, grid, given)
        if out or not as_json:
            write_points(points, out)
    if as_json:
        print_json(_json(found, over, points))
    else:
        click.echo(_summary(found, over), err=bool(grid and not out))
    if any(over):
        limit = format_length(tolerance)
        warn(f"{sum(over)} pair(s) over the --tolerance of {limit} m; no point was transformed")
        raise SystemExit(EXIT_TOLERANCE)
