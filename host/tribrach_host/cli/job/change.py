"""The `job` commands that create, set and correct."""

from typing import Any

import click

from tribrach.core import SurveyError
from tribrach.job import options
from tribrach.job.options import setting
from tribrach_host.cli._jobs import job_argument, jobs_option, note_metres
from tribrach_host.cli._options import (
    LENGTH,
    json_option,
    print_json,
)
from tribrach_host.cli.job._table import print_moves, print_table
from tribrach_host.errors import UserError
from tribrach_host.jobs import changes, disk, summary
from tribrach_host.jobs.store import Store

_pairs = click.argument("pairs", nargs=-1, metavar="[KEY=VALUE]...")
_HIGHEST_POLE = 10_000_000
_UNITS = {options.LENGTH: " m", options.ANGLE: " gon"}


def _allowed(option: options.Option) -> str:
    between = " " if option.type == options.CHOICE else " to "
    return between.join(option.allowed) + _UNITS.get(option.type, "")


def _settings(pairs: tuple[str, ...]) -> list[tuple[str, ...]]:
    entries = []
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals:
            raise click.UsageError(f"write {pair!r} as KEY=VALUE")
        try:
            entries.append(setting(disk.now(), key, text))
        except SurveyError as error:
            raise UserError(f"{pair}: {error}") from error
        if key == "epsg" and (code := int(entries[-1][-1])):
            from tribrach_host.formats.geojson import projected

            projected(code)
    return entries


@click.command()
@click.argument("name")
@_pairs
@jobs_option
def create(name: str, pairs: tuple[str, ...], store: Store) -> None:
    """Start a job, with any settings. The next sync sends it.

    \b
    Example:
      tribrach job create BRIDGE projection=utm epsg=25832
    """
    job = store.create(name, _settings(pairs))
    click.echo(f"Created {job.journal.parent}")


@click.command("set")
@job_argument
@_pairs
@jobs_option
@json_option
def set_(job: str, pairs: tuple[str, ...], store: Store, as_json: bool) -> None:
    """Change a job's settings, or list them. Lengths are in metres and angles in gon.

    \b
    Examples:
      tribrach job set BRIDGE
      tribrach job set BRIDGE tol_position=0.01 angle=dms
    """
    with store.find(job).edit() as record:
        before = changes.positions(record)
        for entry in _settings(pairs):
            record.book.append(entry)
        record.book.recompute()
        moves = changes.moves(before, changes.positions(record))
    values = summary.settings(record)
    if as_json:
        print_json(values)
        return
    keys = [pair.partition("=")[0] for pair in pairs]
    print_table(
        [
            {"key": o.key, "value": values[o.key], "meaning": f"{options.group_of(o)}: {o.label}"}
            | {"choices": _allowed(o)}
            for o in options.options()
            if o.key in keys or not keys
        ]
    )
    if moves:
        click.echo()
        print_moves(moves)


@click.command()
@job_argument
@click.argument("point", required=False)
@click.option("--line", type=int, help="One shot or setup, by its line in 'job show --shots'.")
@click.option("--ht", type=LENGTH, help="The target height.")
@click.option("--hi", type=LENGTH, help="The instrument height of the setup.")
@click.option("--id", help="The new id.")
@click.option("--code", help="The new code.")
@click.option("--east", type=LENGTH, help="Of a control or design point.")
@click.option("--north", type=LENGTH, help="Of a control or design point.")
@click.option("--height", type=LENGTH, help="Of a control or design point.")
@click.option("--withdraw", is_flag=True, help="Take it out of the job; the journal keeps it.")
@jobs_option
@json_option
def correct(
    job: str, point: str | None, line: int | None, store: Store, as_json: bool, **given: Any
) -> None:
    """Correct a point, a shot or a setup, and list the points that move, in metres.

    \b
    Examples:
      tribrach job correct BRIDGE 1002 --ht 1.8
      tribrach job correct BRIDGE --line 14 --ht 1.8
      tribrach job correct BRIDGE S1 --hi 1.552
      tribrach job correct BRIDGE B1 --north 5489190.420
      tribrach job correct BRIDGE 1003 --id MH7 --code DRAIN
      tribrach job correct BRIDGE 1004 --withdraw
    """
    at = given.pop("east"), given.pop("north"), given.pop("height")
    wanted = changes.Correction(at=at, **given)
    if (point is None) == (line is None):
        raise click.UsageError("name either a point or a --line")
    if wanted == changes.Correction():
        raise click.UsageError("say what to correct, such as --ht 1.8")
    if wanted.withdraw and wanted != changes.Correction(withdraw=True):
        raise click.UsageError("--withdraw goes with no other correction")
    if line is not None and at != (None, None, None):
        raise click.UsageError("coordinates are corrected by the point's id, not by --line")
    if max(abs(wanted.ht or 0), abs(wanted.hi or 0)) > _HIGHEST_POLE:
        raise click.UsageError("--ht and --hi are at most 100 m; for millimetres, write 1550mm")
    with store.find(job).edit() as record:
        before = changes.positions(record)
        if point is not None:
            changes.correct_point(record, point, wanted)
            if wanted.id and point in before:
                before[wanted.id] = before.pop(point)
        elif line is not None:
            changes.correct_line(record, line, wanted)
    note_metres(record, "lengths given without a unit, and these moves, are")
    print_moves(changes.moves(before, changes.positions(record)), as_json)
