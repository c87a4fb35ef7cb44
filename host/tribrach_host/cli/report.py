"""`tribrach report`"""

from pathlib import Path
from typing import Any

import click

from tribrach_host.cli import EXIT_TOLERANCE, _output
from tribrach_host.cli._jobs import job_argument, jobs_option
from tribrach_host.cli._options import OUTPUT_FILE
from tribrach_host.jobs.store import Store
from tribrach_host.jobs.summary import tally_text, within_tolerance


@click.command()
@job_argument
@jobs_option
@click.option(
    "-o", "--out", type=OUTPUT_FILE, help="The page to write.  [default: JOB-report.html]"
)
@_output.contour_options
def command(job: str, store: Store, out: Path | None, **contouring: Any) -> None:
    """Write a job's report for the client: one HTML page, to read or to print on A4.

    The exit code is 3 if a tolerance is not met, or a point is in doubt. The page is still written.

    \b
    Examples:
      tribrach report BRIDGE
      tribrach report BRIDGE --contours 0.5 -o bridge.html
    """
    from tribrach_host.report import render

    found = store.find(job)
    out = out or Path(f"{found.name}-report.html")
    _output.spare_journals(out, found, store)
    record = found.record()
    survey = record.survey()
    _output.add_contours(survey, "html", **contouring)
    out.write_bytes(render(record, survey))
    met = within_tolerance(record)
    verdict = "No tolerance is exceeded." if met else "A tolerance is NOT met."
    click.echo(f"Wrote {out}. {verdict} {tally_text(record)}".rstrip())
    if not met:
        raise click.exceptions.Exit(EXIT_TOLERANCE)
