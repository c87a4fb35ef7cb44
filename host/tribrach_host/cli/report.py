"""`tribrach report`"""

from pathlib import Path

import click

from tribrach_host.cli import EXIT_TOLERANCE, _output
from tribrach_host.cli._drawing import Drawing, drawing_options
from tribrach_host.cli._jobs import jobs_option
from tribrach_host.cli._logs import LogOptions, job_or_file, log_options
from tribrach_host.cli._options import OUTPUT_FILE, spare_inputs
from tribrach_host.conversion import gsi_log
from tribrach_host.conversion.files import log_lines
from tribrach_host.jobs.store import Store
from tribrach_host.jobs.summary import tally_text, within_tolerance


@click.command()
@click.argument("job", metavar="JOB|FILE")
@jobs_option
@click.option(
    "-o", "--out", type=OUTPUT_FILE, help="The page to write.  [default: JOB-report.html]"
)
@log_options
@drawing_options
def command(job: str, store: Store, out: Path | None, log: LogOptions, drawing: Drawing) -> None:
    """Write the report of a job or a log for the client: one HTML page, to read or to print on A4.

    The exit code is 3 if a tolerance is not met, or a point is in doubt. The page is still written.

    \b
    Examples:
      tribrach report BRIDGE
      tribrach report BRIDGE --contours 0.5 -o bridge.html
      tribrach report day1.gsi --control control.csv
    """
    from tribrach_host.report import render

    found = job_or_file(store, job)
    if isinstance(found, Path):
        out = out or Path(f"{found.stem}-report.html")
        spare_inputs(out, found, log.control)
        record = gsi_log.record(found, log_lines(found), log.choices())
        log.note_open_units()
    else:
        log.refuse_for(found)
        out = out or Path(f"{found.name}-report.html")
        record = found.record()
    spare_inputs(out, drawing.code_list)
    _output.spare_journals(out, None if isinstance(found, Path) else found, store)
    survey = record.survey()
    if not record.of_log:
        survey.problems = []  # the page has them
    try:
        drawing.add_to(survey, "html", log.page, record.job.settings["length"])
    finally:
        _output.report_problems(survey, record.path)
    out.write_bytes(render(record, survey))
    met = within_tolerance(record)
    verdict = "No tolerance is exceeded." if met else "A tolerance is NOT met."
    click.echo(f"Wrote {out}. {verdict} {tally_text(record)}".rstrip())
    if not met:
        raise click.exceptions.Exit(EXIT_TOLERANCE)
