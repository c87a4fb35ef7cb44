"""`tribrach convert`"""

from pathlib import Path

import click

from tribrach_host.cli._drawing import Drawing, drawing_options
from tribrach_host.cli._logs import LogOptions, log_options
from tribrach_host.cli._options import INPUT_FILE, layer_option, spare_inputs
from tribrach_host.cli._output import Export, export_options, report_problems
from tribrach_host.conversion.files import load
from tribrach_host.errors import FileError


@click.command()
@click.argument("file", type=INPUT_FILE)
@export_options
@log_options
@layer_option
@drawing_options
def command(
    file: Path, export: Export, log: LogOptions, layers: tuple[str, ...], drawing: Drawing
) -> None:
    """Compute a recorded file, or write a point list in another format.

    FILE is a total station's log (GSI, SDR, Nikon RAW, M5, RW5, GTS-6, GTS-7 or Geodimeter), an
    NMEA log, a job's journal, a point list, LandXML or DXF. Each setup is placed from control or
    from points already computed; with no known station, in a local frame. Traverses are closed, and
    adjusted if they pass. Problems go to standard error. The exit code is 0 if anything was usable.

    \b
    Examples:
      tribrach convert day1.gsi --to json
      tribrach convert day1.gsi --control control.csv --to dxf -o day1.dxf
      tribrach convert day1.gsi --set projection=utm --set dialect=liscad --to csv
      tribrach convert day2.job --angle-unit gon --to sdr33 -o upload.sdr
      tribrach convert ground.csv --to dxf --contours 0.5 -o ground.dxf
      tribrach convert day1.gsi --codes codes.csv --to dxf --out-unit usft -o day1.dxf
      tribrach convert points.txt --columns PNEZD --to gsi16 -o upload.gsi
    """
    spare_inputs(export.out, file, log.control, drawing.code_list)
    survey = load(file, log.choices(), log.columns, log.unit, log.page, layers)
    if not (survey.points or survey.observations):
        report_problems(survey, file)
        raise FileError(file, None, "it holds no usable shot or point")
    listed = not (survey.observations or any(p.kind == "measured" for p in survey.points))
    log.note_open_units(file if listed else None, export.unit, layers)
    drawing.add_to(survey, export.name, log.page, export.unit, listed)
    bare = {seen.target for seen in survey.observations} - {point.id for point in survey.points}
    export.write(survey, file)
    if bare and export.name not in ("json", "raw", "gama"):
        click.echo(f"{file}: {len(bare)} sighted point(s) got no coordinates.", err=True)
