"""tribrach plan: whether a survey will meet its tolerance."""

import click

from tribrach_host.cli.plan import grid, station, traverse


@click.group(commands=[traverse.command, grid.command, station.command])
def command() -> None:
    """Forecast a survey's errors before measuring. Exits with 3 if it misses its tolerance.

    Lengths are metres and angles gon, unless a unit follows: 2mm, 1mgon, 20cc, 5sec, 30deg.

    \b
    Examples:
      tribrach plan traverse --stations 9 --leg 100 --sigma-angle 2mgon --sigma-distance 3mm
      tribrach plan grid --size 800,400 --spacing 200 --sigma-angle 6cc --sigma-base 5mm
      tribrach plan station control.csv --at 1040,2010 --sigma-direction 1mgon
    """
