"""The option and the argument by which every command finds a job.

@click.command()
@job_argument
@jobs_option
def command(job: str, store: Store) -> None:
    record = store.open(job)
"""

from pathlib import Path

import click

from tribrach_host.jobs.store import Store
from tribrach_host.record import Record

jobs_option = click.option(
    "--jobs",
    "store",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="TRIBRACH_JOBS",
    callback=lambda ctx, param, folder: Store(folder),
    help="The folder of jobs.  [default: $TRIBRACH_JOBS, or Tribrach in your documents]",
)
job_argument = click.argument("job")


def note_metres(record: Record, what: str) -> None:
    """For a job in feet, where a bare number would be taken for feet."""
    if (unit := record.job.settings["length"]) != "m":
        click.echo(f"Note: the job works in {unit}, but {what} in metres.", err=True)
