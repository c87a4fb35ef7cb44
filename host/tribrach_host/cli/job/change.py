"""The `job` commands that add entries."""

from pathlib import Path
from typing import Any

import click

from tribrach.survey import options
from tribrach.survey.jobs import setting
from tribrach.survey.points import CONTROL, DESIGN
from tribrach_host.cli._jobs import job_argument, jobs_option
from tribrach_host.cli._options import (
    INPUT_FILE,
    LENGTH,
    columns_option,
    json_option,
    print_json,
    unit_option,
)
from tribrach_host.cli.job._table import print_table
from tribrach_host.errors import UserError, locate
from tribrach_host.formats.importing import read_points
from tribrach_host.formats.plain import number
from tribrach_host.jobs import additions, changes, disk, summary
from tribrach_host.jobs.store import Store

_pairs = click.argument("pairs", nargs=-1, metavar="[KEY=VALUE]...")
_HIGHEST_POLE = 10_000_000
_UNITS = {"L": " m", "A": " gon"}


def _settings(pairs: tuple[str, ...]) -> list[tuple[str, ...]]:
    entries = []
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals:
            raise click.UsageError(f"write {pair!r} as KEY=VALUE")
        entries.append(setting(disk.now(), key, text))
    return entries


def _print_moves(moves: list[changes.Move], as_json: bool = False) -> None:
    rows: list[dict[str, Any]] = []
    for move in moves:
        change = "moved" if move.before and move.after else "new" if move.after else "gone"
        shift = dict(zip(("de", "dn", "dh"), map(number, move.shift), strict=True))
        rows.append({"id": move.id, "change": change} | shift)
    if as_json:
        print_json(rows)
    elif rows:
        print_table(rows)
    else:
        click.echo("No point moved.")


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
            {"key": o.key, "value": values[o.key], "meaning": f"{o.group}: {o.label}"}
            | {"choices": (" to " if o.type else " ").join(o.choices) + _UNITS.get(o.type, "")}
            for o in options.options()
            if o.key in keys or not keys
        ]
    )
    if moves:
        click.echo()
        _print_moves(moves)


@click.command("import")
@job_argument
@click.argument("file", type=INPUT_FILE)
@click.option(
    "--as",
    "kind",
    type=click.Choice(["control", "design", "shots"]),
    required=True,
    help="What the file holds.",
)
@click.option("--update", is_flag=True, help="Correct points that the job has with other values.")
@columns_option
@unit_option
@jobs_option
def import_(
    job: str, file: Path, kind: str, update: bool, columns: str | None, unit: str, store: Store
) -> None:
    """Add points or a GSI log to a job: all of the file, or nothing.

    Points come from a point list, GSI, LandXML or DXF.

    \b
    Examples:
      tribrach job import BRIDGE control.csv --as control
      tribrach job import BRIDGE piers.txt --as design --columns PNEZD
      tribrach job import BRIDGE day1.gsi --as shots
    """
    found = store.find(job)
    if kind == "shots":
        if found.tie and found.tie.present:
            raise UserError(
                f"{found.name} is on a controller, where the log would end the open setup."
                " Import it into a job of its own."
            )
        with found.edit() as record:
            count, problems = additions.shots(record, file)
        for problem in problems:
            click.echo(locate(file, problem.line, problem.message), err=True)
        click.echo(f"Added {count} shots.")
        return
    points = read_points(file, columns, unit)
    with found.edit() as record:
        before = changes.positions(record)
        letter = CONTROL if kind == "control" else DESIGN
        added, corrected = additions.points(record, file, points, letter, update)
    same = len(points) - added - corrected
    click.echo(f"Added {added} {kind} points; {corrected} corrected, {same} there already.")
    if corrected:
        _print_moves([m for m in changes.moves(before, changes.positions(record)) if m.before])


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
    _print_moves(changes.moves(before, changes.positions(record)), as_json)
