"""`tribrach convert`"""

from pathlib import Path
from typing import Any

import click

from tribrach.job import options
from tribrach_host.cli._options import (
    INPUT_FILE,
    LENGTH,
    OUTPUT_FILE,
    columns_option,
    encoding_option,
    spare_inputs,
    unit_option,
)
from tribrach_host.cli._output import (
    add_contours,
    contour_options,
    export,
    format_option,
    report_problems,
)
from tribrach_host.conversion.files import load
from tribrach_host.conversion.network import Choices
from tribrach_host.errors import FileError
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.importing import read_points


def _settings(pairs: tuple[str, ...]) -> dict[str, str]:
    settings = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals:
            raise click.BadParameter(f"write {pair!r} as KEY=VALUE", param_hint="--set")
        options.find(key).parse(text)
        settings[key] = text
    return settings


@click.command()
@click.argument("file", type=INPUT_FILE)
@click.option("--control", type=INPUT_FILE, metavar="POINTS", help="Known points, in any format.")
@format_option
@click.option("-o", "--out", type=OUTPUT_FILE, help="Write here, not to standard output.")
@columns_option
@unit_option
@encoding_option
@click.option("--epsg", type=int, help="EPSG code of the grid, for GeoJSON and for NMEA logs.")
@click.option("--target-height", type=LENGTH, help="Holds until the file gives one.")
@click.option("--oriented", is_flag=True, help="A known station with no backsight reads bearings.")
@click.option(
    "--set", "pairs", multiple=True, metavar="KEY=VALUE", help="A job setting; may be repeated."
)
@contour_options
def command(
    file: Path,
    control: Path | None,
    name: str,
    out: Path | None,
    columns: str | None,
    unit: str,
    page: CodePage,
    epsg: int | None,
    target_height: int | None,
    oriented: bool,
    pairs: tuple[str, ...],
    **contouring: Any,
) -> None:
    """Compute a recorded file, or write a point list in another format.

    FILE is a GSI or NMEA log, a job's journal, a point list, LandXML or DXF. Each setup is placed
    from control or from points already computed; with no known station, in a local frame.
    Problems go to standard error. The exit code is 0 if anything was usable.

    \b
    Examples:
      tribrach convert day1.gsi --to json
      tribrach convert day1.gsi --control control.csv --to dxf -o day1.dxf
      tribrach convert day1.gsi --set projection=utm --set dialect=liscad --to csv
      tribrach convert ground.csv --to dxf --contours 0.5 -o ground.dxf
      tribrach convert points.txt --columns PNEZD --to gsi16 -o upload.gsi
    """
    spare_inputs(out, file, control)
    settings = _settings(pairs + (() if epsg is None else (f"epsg={epsg}",)))
    known = read_points(control, columns, unit, page) if control else []
    survey = load(file, Choices(known, settings, target_height, oriented), columns, unit, page)
    if not (survey.points or survey.observations):
        report_problems(survey, file)
        raise FileError(file, None, "it holds no usable shot or point")
    listed = not (survey.observations or any(p.kind == "measured" for p in survey.points))
    add_contours(survey, name, given=listed, **contouring)
    export(survey, file, name, out)
    bare = {seen.target for seen in survey.observations} - {point.id for point in survey.points}
    if bare and name not in ("json", "raw", "gama"):
        click.echo(f"{file}: {len(bare)} sighted point(s) got no coordinates.", err=True)
