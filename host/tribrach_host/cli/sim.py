"""`tribrach sim`"""

import contextlib
import shutil
import sys
import tempfile
from pathlib import Path

import click

from tribrach_host.cli._options import INPUT_FILE
from tribrach_host.formats.text import instrument_lines

_MAKES = ("topcon", "sokkia", "kolida", "nikon", "m5", "geodimeter")


@click.command()
@click.argument("file", type=INPUT_FILE, required=False)
@click.option(
    "--flash",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep the simulated flash in this folder. Without it, jobs are gone when you quit.",
)
@click.option(
    "--instrument",
    type=click.Choice(["push", "online", "geocom", *_MAKES, "gnss"]),
    default="push",
    show_default=True,
    help="A total station that pushes GSI, or that speaks this protocol; or an RTK receiver.",
)
def command(file: Path | None, flash: Path | None, instrument: str) -> None:
    """Work the controller's firmware in the terminal.

    The job holds the control points S1, B1 and B2 and the design points D1 to D4 of a small site,
    with a simulated total station on S1. With FILE, that instrument log is replayed instead.
    docs/simulator.md has the keys for a free station, a traverse and a stake-out.

    Without a terminal, keys are read from standard input, all of FILE is replayed, and the last
    screen is printed.

    \b
    Examples:
      tribrach sim
      tribrach sim --instrument geocom
      tribrach sim day1.gsi --flash myflash
    """
    from tribrach_host.sim.session import Session

    if file and instrument != "push":
        raise click.UsageError("FILE takes the instrument's place; leave --instrument out.")
    lines = instrument_lines(file) if file else None
    with tempfile.TemporaryDirectory() as scratch:
        session = Session(flash or Path(scratch), lines, instrument)
        with contextlib.closing(session):
            if sys.stdin.isatty() and sys.stdout.isatty():
                session.run()
                return
            typed = "" if sys.stdin.isatty() else sys.stdin.read().partition("q")[0]
            for key in typed + "r":
                session.handle(key)
            click.echo("\n".join(session.view(*shutil.get_terminal_size())))
