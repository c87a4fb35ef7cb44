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

jobs_option = click.option(
    "--jobs",
    "store",
    type=click.Path(file_okay=False, path_type=Path),
    envvar="TRIBRACH_JOBS",
    callback=lambda ctx, param, folder: Store(folder),
    help="The folder of jobs.  [default: $TRIBRACH_JOBS, or Tribrach in your documents]",
)
job_argument = click.argument("job")
