"""The `job` commands that change nothing."""

import click

from tribrach_host import results
from tribrach_host.cli import EXIT_TOLERANCE, _output
from tribrach_host.cli._drawing import Drawing, drawing_options
from tribrach_host.cli._feet import out_unit_option
from tribrach_host.cli._jobs import job_argument, jobs_option
from tribrach_host.cli._options import encoding_option, json_option, print_json, spare_inputs, warn
from tribrach_host.cli.job._table import print_table
from tribrach_host.errors import UserError
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.figures import UNIT_NAMES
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
@out_unit_option
@json_option
def show(job: str, store: Store, shots: bool, out_unit: str | None, as_json: bool) -> None:
    """Show a job's setups, points and problems, in its own unit.

    JSON is in metres, unless --out-unit is given. The exit code is 3 if a tolerance is not met, or
    a point is in doubt.

    \b
    Examples:
      tribrach job show BRIDGE --shots
      tribrach job show tribrach-demo/DEMO --json
    """
    found = store.find(job)
    record = found.record()
    own = record.job.settings["length"]
    unit = out_unit or ("m" if as_json else own)
    details = summary.details(found, record, unit)
    if as_json:
        print_json(details)
    else:
        where = f"on controller {details['controller']}" if details["controller"] else "here only"
        click.echo(f"Job {details['name']}, {where}; entries to send: {details['waiting']}")
        if {unit, own} != {"m"}:
            click.echo(f"Lengths below are in {UNIT_NAMES[unit]}.")
        lines = ("shots", "logged", "withdrawn", "corrections") if shots else ()
        for part in ("setups", *lines, "points", "alignments", "problems"):
            if details[part]:
                click.echo(f"\n{part.capitalize()}")
                print_table(details[part])
        tally = summary.tally_text(record)
        clean = results.has_measured(record.job) and not (tally or details["problems"])
        met = "Every tolerance is met." if clean else "No tolerance is exceeded."
        verdict = met if details["within_tolerance"] else "A tolerance is NOT met."
        click.echo(f"\n{verdict} {tally}".rstrip())
    if not details["within_tolerance"]:
        raise click.exceptions.Exit(EXIT_TOLERANCE)


@click.command()
@job_argument
@jobs_option
@_output.export_options
@drawing_options
@encoding_option
def export(
    job: str, store: Store, export: _output.Export, drawing: Drawing, page: CodePage
) -> None:
    """Write a job in another format. Its problems go to standard error.

    \b
    Examples:
      tribrach job export BRIDGE --to csv
      tribrach job export BRIDGE --to csv --out-unit usft --out-columns PNEZD --kind measured
      tribrach job export BRIDGE --to dxf --contours 0.5 -o bridge.dxf
    """
    found = store.find(job)
    _output.spare_journals(export.out, found, store)
    spare_inputs(export.out, drawing.code_list)
    record = found.record()
    survey, own = record.survey(), record.job.settings["length"]
    drawing.add_to(survey, export.name, page, own if export.unit == "m" else export.unit)
    export.write(survey, found.journal)
    if own != "m" and not export.out_unit and export.name not in ("raw", "geojson"):
        remedy = f" For feet, add --out-unit {own}." * (export.name != "gama")
        click.echo(f"Note: the job works in {own}, but this export is in metres.{remedy}", err=True)
