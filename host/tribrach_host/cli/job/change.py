"""The `job` commands that create a job and change its settings."""

import click

from tribrach.core import SurveyError
from tribrach.job import options
from tribrach.job.options import setting
from tribrach.job.sightings import is_refused
from tribrach_host.cli._jobs import job_argument, jobs_option
from tribrach_host.cli._options import (
    json_option,
    print_json,
)
from tribrach_host.cli.job._table import print_moves, print_table
from tribrach_host.errors import UserError
from tribrach_host.jobs import changes, disk, summary
from tribrach_host.jobs.store import Store
from tribrach_host.record import Record

_pairs = click.argument("pairs", nargs=-1, metavar="[KEY=VALUE]...")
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


def _check_projection(record: Record, points: dict[str, changes.Triple]) -> None:
    chosen = record.book.job.settings
    placed = [(e, n) for e, n, _ in points.values() if e is not None and n is not None]
    if placed and all(is_refused(chosen, e, n) for e, n in placed):
        name = chosen["projection"]
        raise UserError(f"projection={name}: the job's points cannot be {name.upper()} coordinates")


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
        if any(pair.startswith("projection=") for pair in pairs):
            _check_projection(record, before)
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
