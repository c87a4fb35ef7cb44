"""The `job` commands that create a job and change its settings."""

import click

from tribrach.core import SurveyError
from tribrach.core.units import exact_length, format_length, parse_length
from tribrach.job import options
from tribrach.job.options import setting
from tribrach.job.sightings import is_refused
from tribrach_host.cli._feet import note_lengths
from tribrach_host.cli._jobs import job_argument, jobs_option
from tribrach_host.cli._options import (
    LENGTH,
    json_option,
    print_json,
)
from tribrach_host.cli.job._table import print_moves, print_table
from tribrach_host.errors import UserError
from tribrach_host.jobs import changes, disk, summary
from tribrach_host.jobs.store import Store
from tribrach_host.record import Record

_pairs = click.argument("pairs", nargs=-1, metavar="[KEY=VALUE]...")


def _shown(option: options.Option, text: str, unit: str) -> str:
    """A length in feet is written as it would be typed."""
    if option.type != options.LENGTH or unit == "m":
        return text
    return format_length(parse_length(text), unit, 4).rstrip("0").rstrip(".") + unit


def _allowed(option: options.Option, unit: str) -> str:
    between = " " if option.type == options.CHOICE else " to "
    named = {options.LENGTH: " m" * (unit == "m"), options.ANGLE: " gon"}.get(option.type, "")
    return between.join(_shown(option, text, unit) for text in option.allowed) + named


def _lengths(pairs: tuple[str, ...]) -> dict[str, int]:
    """By their keys. They may have a unit."""
    found = {}
    keys = {option.key for option in options.options() if option.type == options.LENGTH}
    for key, equals, text in (pair.partition("=") for pair in pairs):
        if equals and key in keys:
            try:
                found[key] = LENGTH.convert(text, None, None)
            except click.BadParameter as error:
                raise UserError(f"{key}={text}: {error.message}") from error
    return found


def _settings(pairs: tuple[str, ...]) -> list[tuple[str, ...]]:
    lengths = _lengths(pairs)
    entries = []
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals:
            raise click.UsageError(f"write {pair!r} as KEY=VALUE")
        try:
            entries.append(
                setting(disk.now(), key, exact_length(lengths[key]) if key in lengths else text)
            )
        except SurveyError as error:
            raise UserError(f"{pair}: {error}") from error
        if key == "epsg" and (code := int(entries[-1][-1])):
            from tribrach_host.formats.grids import projected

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
    note_lengths(job.record().job.settings["length"], _lengths(pairs).items())
    click.echo(f"Created {job.journal.parent}")


@click.command("set")
@job_argument
@_pairs
@jobs_option
@json_option
def set_(job: str, pairs: tuple[str, ...], store: Store, as_json: bool) -> None:
    """Change a job's settings, or list them.

    Angles are in gon. A length is in metres unless a unit follows, as in tol_height=0.05usft.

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
    unit = values["length"]
    note_lengths(unit, _lengths(pairs).items())
    if as_json:
        print_json(values)
        return
    keys = [pair.partition("=")[0] for pair in pairs]
    print_table(
        [
            {
                "key": o.key,
                "value": _shown(o, values[o.key], unit),
                "meaning": f"{options.group_of(o)}: {o.label}",
            }
            | {"choices": _allowed(o, unit)}
            for o in options.options()
            if o.key in keys or not keys
        ]
    )
    if moves:
        click.echo()
        print_moves(moves, record)
