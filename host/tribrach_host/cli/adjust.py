"""`tribrach adjust`"""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from tribrach.core import M
from tribrach.job.options import defaults
from tribrach_host.cli import EXIT_TOLERANCE, _output
from tribrach_host.cli._feet import in_feet, note_known
from tribrach_host.cli._jobs import jobs_option
from tribrach_host.cli._logs import LogOptions, job_or_file, log_options
from tribrach_host.cli._options import (
    OUTPUT_FILE,
    POSITIVE_LENGTH,
    json_option,
    known_heights,
    print_json,
    spare_inputs,
    warn,
)
from tribrach_host.cli.job._table import print_moves
from tribrach_host.errors import FileError, UserError, locate
from tribrach_host.jobs import changes
from tribrach_host.jobs.store import Store, StoredJob
from tribrach_host.linework.joining import join
from tribrach_host.model import Point

if TYPE_CHECKING:
    from tribrach_host.adjustment.files import Source
    from tribrach_host.adjustment.model import Solution
    from tribrach_host.adjustment.request import Request


def _undo(job: StoredJob, as_json: bool) -> None:
    from tribrach_host.adjustment import accepted

    with job.edit() as record:
        before = changes.positions(record)
        accepted.undo(record)
    print_moves(changes.moves(before, changes.positions(record)), record, as_json)


def _solve(
    name: Path | str, source: "Source", request: "Request", known: Mapping[str, int]
) -> "Solution":
    note_known(
        in_feet(source.job.settings["length"] if source.job else "m", source.own_unit), known
    )
    for problem in source.problems:
        click.echo(locate(name, problem.line, problem.message), err=True)
    try:
        return request.run(source.network, source.surveyed)
    except UserError as error:
        raise FileError(name, None, str(error)) from error


def _show(source: "Source", solution: "Solution", as_json: bool) -> None:
    from tribrach_host.adjustment import listing
    from tribrach_host.report import network, text
    from tribrach_host.report.units import Units

    if as_json:
        print_json(listing.as_json(source.network, solution))
        for line in network.undetermined(source.network, solution):
            warn(line)
    else:
        units = Units(source.job.settings if source.job else defaults())
        click.echo(text.text(network.section(source.network, solution, units)))


def _objection(solution: "Solution") -> str:
    if any(suspect.alike for suspect in solution.suspects):
        return "it cannot be told which measurement is wrong"
    if solution.suspects and not solution.dropped:
        return "a measurement is suspect. Correct it, or add --without-suspects"
    return "" if solution.passed else "the global test fails"


def _accept(job: StoredJob, request: "Request", override: bool, as_json: bool) -> bool:
    from tribrach_host.adjustment import accepted
    from tribrach_host.adjustment.files import Source
    from tribrach_host.adjustment.surveyed import Surveyed
    from tribrach_host.report.units import Units

    with job.edit() as record:
        surveyed, before = Surveyed(record), changes.positions(record)
        source = Source(surveyed.network, record.job, surveyed, [])
        solution = _solve(job.name, source, request, {})
        _show(source, solution, as_json)
        objection = _objection(solution)
        if objection and not (override and solution.converged):
            hint = " --override stores it all the same." * solution.converged
            click.echo(f"Not accepted: {objection}.{hint}", err=True)
            return False
        accepted.accept(surveyed, request, solution, bool(objection))
    moves = changes.moves(before, changes.positions(record))
    most = max((abs(part or 0) for move in moves for part in move.shift), default=0)
    sync = " Sync to take it to the controller." * bool(job.tie and job.tie.present)
    largest = Units(record.job.settings).error(most)
    said = f"Accepted: {len(moves)} point(s) moved, by up to {largest} along an axis."
    click.echo(f"{said}{sync} To take it back: tribrach adjust {job.name} --undo", err=as_json)
    return solution.passed


def _look(
    found: StoredJob | Path,
    log: LogOptions,
    request: "Request",
    as_json: bool,
    out: Path | None,
    known: Mapping[str, int],
) -> bool:
    from tribrach_host.adjustment import files
    from tribrach_host.adjustment.accepted import Adjusted
    from tribrach_host.adjustment.surveyed import Surveyed
    from tribrach_host.report import render

    if isinstance(found, Path):
        spare_inputs(out, found, log.control)
        source = files.read(found, log.choices(), log.unit, log.page, request.free)
        log.note_open_units(unit=source.own_unit)
    else:
        surveyed = Surveyed(found.record())
        source = files.Source(surveyed.network, surveyed.job, surveyed, [])
    if out and not source.surveyed:
        raise UserError("--report needs a job, or a total station's log")
    named = {id for m in source.network.measurements for id in m.ids}
    for id in (id for id in known if id not in named):
        warn(f"no measurement touches the known point {id}")
    solution = _solve(found if isinstance(found, Path) else found.name, source, request, known)
    _show(source, solution, as_json)
    if out and source.surveyed:
        record = source.surveyed.record
        survey = record.survey()
        survey.lines = join(survey)
        out.write_bytes(render(record, survey, Adjusted(source.network, solution)))
    return solution.passed


@click.command()
@click.argument("job", metavar="JOB|FILE")
@click.option("--free", is_flag=True, help="Hold no control: judge the measurements alone.")
@click.option("--control-sigma", type=POSITIVE_LENGTH, help="Weight the control, such as 10mm.")
@click.option("--known", multiple=True, metavar="ID=HEIGHT", help="A known height; repeatable.")
@click.option("--without-suspects", is_flag=True, help="Give the solution without them.")
@click.option(
    "--omit", "lines", type=int, multiple=True, metavar="LINE", help="Leave its measurements out."
)
@click.option("--accept", is_flag=True, help="Store the result in the job.")
@click.option("--override", is_flag=True, help="With --accept: even if it fails or has suspects.")
@click.option("--undo", is_flag=True, help="Take back the job's last accepted adjustment.")
@click.option("--report", "out", type=OUTPUT_FILE, help="Also write the report, with this result.")
@json_option
@jobs_option
@log_options
def command(
    job: str,
    known: tuple[str, ...],
    accept: bool,
    override: bool,
    undo: bool,
    out: Path | None,
    as_json: bool,
    store: Store,
    log: LogOptions,
    **wishes: Any,
) -> None:
    """Adjust a network by least squares, and name the measurements that do not fit.

    FILE is a total station's log, a level's file or book, or GNU Gama's input. The exit code is 3
    if the global test fails.

    \b
    Examples:
      tribrach adjust BRIDGE
      tribrach adjust BRIDGE --without-suspects --accept
      tribrach adjust day1.gsi --control control.csv --set sigma_angle=0.0006
      tribrach adjust network.gkf --free --json
    """
    from tribrach_host.adjustment.request import Request

    found, request = job_or_file(store, job), Request(**wishes)
    heights = known_heights(known, log.unit)
    for id, height in heights.items():
        log.choices().control.append(Point(id, None, None, height))
    if (request.control_sigma or 0) > M:
        raise click.UsageError("--control-sigma is at most 1 m; for millimetres, write 10mm")
    if override and not accept:
        raise click.UsageError("--override goes with --accept")
    if undo and (accept or out or request != Request()):
        raise click.UsageError("--undo goes with no other option")
    if accept and (request.free or out):
        raise click.UsageError("--accept goes with neither --free nor --report")
    _output.spare_journals(out, None if isinstance(found, Path) else found, store)
    if isinstance(found, Path):
        if accept or undo:
            raise UserError(f"{found} is no job. Add it to one with 'job import --as shots' first")
        passed = _look(found, log, request, as_json, out, heights)
    else:
        log.refuse_for(found)
        if undo:
            _undo(found, as_json)
            return
        if accept:
            passed = _accept(found, request, override, as_json)
        else:
            passed = _look(found, log, request, as_json, out, {})
    if not passed:
        raise click.exceptions.Exit(EXIT_TOLERANCE)
