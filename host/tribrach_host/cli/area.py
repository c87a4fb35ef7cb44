"""`tribrach area`"""

from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tribrach.core import SurveyError, divide
from tribrach.core.reduction import to_ground
from tribrach.job.options import defaults, find
from tribrach.job.sightings import excess
from tribrach_host.cli import EXIT_TOLERANCE
from tribrach_host.cli._drawing import codes_option, give_codes
from tribrach_host.cli._feet import in_feet, out_unit_option
from tribrach_host.cli._jobs import jobs_option
from tribrach_host.cli._logs import LogOptions, job_or_file, log_options
from tribrach_host.cli._options import json_option, print_json, warn
from tribrach_host.cli._output import report_problems
from tribrach_host.cli.job._table import print_table
from tribrach_host.conversion.files import load
from tribrach_host.errors import UserError
from tribrach_host.formats.figures import UNIT_NAMES
from tribrach_host.formats.notes import listing
from tribrach_host.formats.numbers import UNITS
from tribrach_host.jobs.store import Store

if TYPE_CHECKING:
    from tribrach.job.checks import Settings
    from tribrach_host.linework.arcs import Side

_LAND = {"m": ("hectares", 10_000), "ft": ("acres", 43_560), "usft": ("acres", 43_560)}


def _rows(
    name: str, sides: "Sequence[Side]", settings: "Settings", unit: str
) -> list[dict[str, Any]]:
    """On the grid, and also on the ground if the job reduces its distances."""
    from tribrach_host.linework.parcel import measure

    try:
        area, perimeter = measure(sides)
    except SurveyError as error:
        raise UserError(f"{name}: {error}") from error
    corners = [side.start for side in sides]
    known = ([v for p in corners if (v := getattr(p, axis)) is not None] for axis in "enh")
    e, n, h = (divide(sum(values), len(values)) if values else None for values in known)
    found = [("grid", area, perimeter)]
    if corners[0].grid != "site" and (more := excess(settings, e or 0, n or 0, h)):
        found.append(("ground", to_ground(to_ground(area, more), more), to_ground(perimeter, more)))
    size, (land, squares) = UNITS[unit], _LAND[unit]
    return [
        {"name": name, "corners": len(sides), "on": on, "area": float(round(a / size**2, 3))}
        | {land: float(round(a / size**2 / squares, 4)), "perimeter": float(round(p / size, 3))}
        for on, a, p in found
    ]


@click.command()
@click.argument("job", metavar="JOB|FILE")
@click.argument("ids", nargs=-1, metavar="[ID]...")
@click.option("--code", help="Only the closed lines with this code.")
@codes_option
@out_unit_option
@json_option
@jobs_option
@log_options
def command(
    job: str,
    ids: tuple[str, ...],
    code: str | None,
    code_list: Path | None,
    out_unit: str | None,
    as_json: bool,
    store: Store,
    log: LogOptions,
) -> None:
    """Give the area and the perimeter within corners, or of each closed line with its arcs.

    Name the corners in order, singly or as ranges. With none, the closed lines count; of a point
    list that has no lines, all its points. The exit code is 3 if a corner is in doubt.

    \b
    Examples:
      tribrach area BRIDGE 101 102 107 104
      tribrach area BRIDGE --code BLDG
      tribrach area parcel.txt --columns PNEZD --unit usft
    """
    from tribrach_host.linework.parcel import outlines

    if ids and code:
        raise click.UsageError("give either corners or --code")
    found = job_or_file(store, job)
    if isinstance(found, Path):
        choices = log.choices()
        survey = load(found, choices, log.columns, log.unit, log.page)
        settings = defaults() | {k: find(k).parse(text) for k, text in choices.settings.items()}
        unit = choices.settings.get("length", in_feet(log.unit, survey.own_unit))
        log.note_open_units(None if survey.observations else found, out_unit)
    else:
        log.refuse_for(found)
        record = found.record()
        survey, settings = record.survey(), record.job.settings
        unit = settings["length"]
    unit = out_unit or unit
    try:
        parcels = outlines(
            give_codes(survey, code_list, log.page), ids, code, isinstance(found, Path)
        )
    finally:
        report_problems(survey, job)
    rows = [row for name, sides in parcels for row in _rows(name, sides, settings, unit)]
    if as_json:
        print_json({"unit": unit, "areas": rows})
    else:
        click.echo(f"Perimeters are in {UNIT_NAMES[unit]}, and areas in square {UNIT_NAMES[unit]}.")
        land = _LAND[unit][0]
        print_table([row | {land: Decimal(f"{row[land]:.4f}")} for row in rows], 3)
    corners = {side.start.id: side.start for _, sides in parcels for side in sides}
    if doubtful := [id for id, point in corners.items() if point.standing == "in doubt"]:
        warn(f"corners in doubt: {listing(doubtful)}")
        raise click.exceptions.Exit(EXIT_TOLERANCE)
