"""`tribrach job`"""

import click

from tribrach_host.cli.job import add, change, correct, cut_sheet, look


@click.group(
    commands=[
        *(change.create, change.set_, add.import_, correct.correct),
        *(look.list_, look.show, look.export, cut_sheet.cutsheet),
    ]
)
def command() -> None:
    """Prepare, check, correct and export jobs. The next sync sends the changes.

    JOB is a job's name, or the path of its folder or its journal.

    \b
    Examples:
      tribrach job create BRIDGE projection=utm epsg=25832
      tribrach job import BRIDGE control.csv --as control
      tribrach job show BRIDGE
      tribrach job export BRIDGE --to dxf -o bridge.dxf
    """
