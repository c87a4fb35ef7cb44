"""The `job` commands that change nothing."""

from pathlib import Path
from typing import Any

import click

from tribrach_host.cli import EXIT_TOLERANCE, _output
from tribrach_host.cli._jobs import job_argument, jobs_option, note_metres
from tribrach_host.cli._options import OUTPUT_FILE, json_option, print_json, warn
from tribrach_host.cli.job._table import print_table
from tribrach_host.errors import UserError
from tribrach_host.jobs import summary
from tribrach_host.jobs.store import Store


@click.command("list")
@jobs_option
@json_option
def list_(store: Store, as_json: bool) -> None:
    """List the jobs, with their controllers and the entries waiting to be sent.

    \b
    Example:
      tribrach job list
    """
    rows = []
    for job in store.jobs():
        try:
            rows.append(summary.overview(job, job.record()))
        except UserError as error:
            warn(str(error))
    if as_json:
        print_json(rows)
    elif rows:
        print_table(rows)
    else:
        click.echo(f"There are no jobs in {store.folder}")


@click.command()
@job_argument
@jobs_option
@click.option("--shots", is_flag=True, help="List shots and corrections too, with their lines.")
@json_option
def show(job: str, store: Store, shots: bool, as_json: bool) -> None:
    """Show a job's setups, points and problems, in metres.

    The exit code is 3 if a tolerance is not met, or a point is in doubt.

    \b
    Examples:
      tribrach job show BRIDGE --shots
      tribrach job show tribrach-demo/DEMO --json
    """
    found = store.find(job)
    record = found.record()
    details = summary.details(found, record)
    if as_json:
        print_json(details)
    else:
        where = f"on controller {details['controller']}" if details["controller"] else "here only"
        click.echo(f"Job {details['name']}, {where}; entries to send: {details['waiting']}")
        if details["settings"]["length"] != "m":
            click.echo("Lengths below are in metres.")
        lines = ("shots", "logged", "withdrawn", "corrections") if shots else ()
        for part in ("setups", *lines, "points", "alignments", "problems"):
            if details[part]:
                click.echo(f"\n{part.capitalize()}")
                print_table(details[part])
        tally = summary.tally_text(record)
        met = "No tolerance is exceeded." if tally else "Every tolerance is met."
        verdict = met if details["within_tolerance"] else "A tolerance is NOT met."
        click.echo(f"\n{verdict} {tally}".rstrip())
    if not details["within_tolerance"]:
        raise click.exceptions.Exit(EXIT_TOLERANCE)


@click.command()
@job_argument
@jobs_option
@_output.format_option
@click.option("-o", "--out", type=OUTPUT_FILE, help="Write here, not to standard output.")
@_output.contour_options
def export(job: str, store: Store, name: str, out: Path | None, **contouring: Any) -> None:
    """Write a job in another format. Its problems go to standard error.

    \b
    Examples:
      tribrach job export BRIDGE --to csv
      tribrach job export BRIDGE --to dxf --contours 0.5 -o bridge.dxf
    """
    found = store.find(job)
    _output.spare_journals(out, found, store)
    record = found.record()
    survey = record.survey()
    _output.add_contours(survey, name, **contouring)
    _output.export(survey, found.journal, name, out)
    if name not in ("raw", "geojson"):
        note_metres(record, "this export is")
