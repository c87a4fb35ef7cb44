"""`tribrach job correct`"""

import sys
from dataclasses import fields
from typing import Any

import click

from tribrach.job import corrections, uses
from tribrach.workflows.office.rules.adjustment import adjustments
from tribrach_host.cli._feet import confirm_lengths
from tribrach_host.cli._jobs import job_argument, jobs_option
from tribrach_host.cli._options import LENGTH, json_option
from tribrach_host.cli.job._table import print_moves
from tribrach_host.formats.notes import listing
from tribrach_host.jobs import changes
from tribrach_host.jobs.store import Store
from tribrach_host.record import Record

_HIGHEST_POLE = 10_000_000
_ALONE = {"withdraw", "restore", "undo", "recompute"}
_BY_LINE = {"prism", "ppm", "to_line", "insert_setup", "make_point"}


def _backsights(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> Any:
    parts = [pair.partition("=") for pair in pairs]
    if not all(line.isdecimal() and id for line, _, id in parts):
        raise click.BadParameter("write the shot's line and the point's id, such as 15=B1")
    return tuple((int(line), id) for line, _, id in parts)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _check_usage(point: str | None, line: int | None, wanted: changes.Correction) -> None:
    given = {f.name for f in fields(wanted) if getattr(wanted, f.name) != f.default}
    of_job = given in ({"undo"}, {"recompute"}, {"backsights"})
    if (point is not None and line is not None) or (point is None and line is None and not of_job):
        raise click.UsageError("name either a point or a --line")
    if not given:
        raise click.UsageError("say what to correct, such as --ht 1.8")
    for name in given & _ALONE if len(given) > 1 else ():
        raise click.UsageError(f"{_flag(name)} goes with no other correction")
    if wanted.recompute and (point, line) != (None, None):
        raise click.UsageError("--recompute is for the whole job: name no point or line")
    for name in given & (_BY_LINE | {"undo", "backsights"}) if point is not None else ():
        raise click.UsageError(f"{_flag(name)} goes with --line; 'job show --shots' lists them")
    if line is not None and "at" in given:
        raise click.UsageError("coordinates are corrected by the point's id, not by --line")
    if wanted.insert_setup is not None and not wanted.backsights:
        raise click.UsageError("--insert-setup needs a --backsight, such as 15=B1")
    if "to_line" in given and given - {"to_line", "ht", "code", "prism", "ppm", "make_point"}:
        raise click.UsageError("--to-line goes with --ht, --code, --prism, --ppm or --make-point")
    if max(abs(wanted.ht or 0), abs(wanted.hi or 0)) > _HIGHEST_POLE:
        raise click.UsageError(
            "--ht and --hi are at most 100 m (328 ft); for millimetres, write 1550mm"
        )


def _dependants(record: Record, point: str | None, line: int | None) -> str:
    if point is not None:
        return uses.describe(record.book, corrections.find(record.book, point))
    event = next((event for event in record.events if event.line == line), None)
    return uses.describe_entry(record.book, event.ref, event.entry) if event else ""


def _confirm_withdrawal(needed: str, others: list[str]) -> None:
    """Nothing is stored before the answer."""
    if others:
        click.echo(f"{needed} These move or go with it: {listing(others)}.", err=True)
        if sys.stdin.isatty():
            click.confirm("Withdraw it?", abort=True, err=True)
    elif not needed.startswith("No"):
        click.echo(needed, err=True)


@click.command()
@job_argument
@click.argument("point", required=False)
@click.option("--line", type=int, help="One entry, by its line in 'job show --shots'.")
@click.option("--to-line", type=int, help="Every shot from --line up to this one.")
@click.option("--ht", type=LENGTH, help="The target height.")
@click.option("--prism", type=LENGTH, help="The right prism constant, such as -34.4mm.")
@click.option("--ppm", metavar="NUMBER", help="The right atmospheric correction, such as 33.5.")
@click.option("--hi", type=LENGTH, help="The instrument height of the setup.")
@click.option("--id", help="The new id.")
@click.option("--code", help="The new code.")
@click.option("--east", type=LENGTH, help="Of a control or design point.")
@click.option("--north", type=LENGTH, help="Of a control or design point.")
@click.option("--height", type=LENGTH, help="Of a control or design point.")
@click.option("--station", metavar="ID", help="The point that the setup really stood on.")
@click.option(
    "--insert-setup", metavar="ID", help="A forgotten setup on this point, before --line."
)
@click.option(
    "--backsight",
    "backsights",
    multiple=True,
    metavar="LINE=ID",
    callback=_backsights,
    help="That shot went to this known point, and orients its setup; may be repeated.",
)
@click.option("--make-point", metavar="ID", help="Make a point of a shot that was only logged.")
@click.option("--withdraw", is_flag=True, help="Take it out of the job; the journal keeps it.")
@click.option("--restore", is_flag=True, help="Bring back what was withdrawn.")
@click.option("--undo", is_flag=True, help="Take back the correction in --line, or the last one.")
@click.option("--recompute", is_flag=True, help="Solve setups again whose known points have moved.")
@jobs_option
@json_option
def correct(
    job: str, point: str | None, line: int | None, store: Store, as_json: bool, **given: Any
) -> None:
    """Correct a point, a shot or a setup, and list the points that move.

    A length is in metres unless a unit follows, as in 1550mm, 5.2ft or 5.2usft. In a job in feet, a
    bare length is told in feet, and at a terminal you are asked first. JSON is in metres.

    \b
    Examples:
      tribrach job correct BRIDGE 1002 --ht 1.8
      tribrach job correct BRIDGE --line 14 --to-line 30 --ht 1.8
      tribrach job correct BRIDGE S1 --hi 1.552
      tribrach job correct BRIDGE S1 --station S2
      tribrach job correct BRIDGE --line 31 --insert-setup 1007 --hi 1.6 --backsight 33=S1
      tribrach job correct BRIDGE B1 --north 5489190.420
      tribrach job correct BRIDGE 1003 --id MH7 --code DRAIN
      tribrach job correct BRIDGE 1004 --withdraw
      tribrach job correct BRIDGE --undo
    """
    at = given.pop("east"), given.pop("north"), given.pop("height")
    wanted = changes.Correction(at=at, **given)
    _check_usage(point, line, wanted)
    found = store.find(job)
    with found.edit() as record:
        confirm_lengths(record.job.settings["length"])
        before, size = changes.positions(record), record.book.journal.size
        adjusted = adjustments(record.job).accepted
        needed = _dependants(record, point, line) if wanted.withdraw else ""
        if point is not None:
            changes.correct_point(record, point, wanted)
            if wanted.id and point in before:
                before[wanted.id] = before.pop(point)
        elif line is not None:
            changes.correct_line(record, line, wanted)
        else:
            changes.correct_job(record, wanted)
        moves = changes.moves(before, changes.positions(record))
        if wanted.withdraw:
            own = point or next((e.entry.get("id") for e in record.events if e.line == line), "")
            _confirm_withdrawal(needed, [move.id for move in moves if move.id != own])
        written = record.book.journal.size > size
    if not written:
        click.echo("Nothing changes: the job is so already.", err=as_json)
    print_moves(moves, record, as_json)
    after = found.record() if written else record
    if adjustments(after.job).accepted < adjusted and not wanted.undo:
        hint = f"tribrach adjust {found.name} --accept"
        click.echo(f"The job's network adjustment has lapsed. To make it again: {hint}", err=True)
    if any(after.lag_checks(setup) for _, setup in after.setups()):
        hint = f"tribrach job correct {found.name} --recompute"
        click.echo(f"Some setups rest on points that have moved. To follow: {hint}", err=True)
