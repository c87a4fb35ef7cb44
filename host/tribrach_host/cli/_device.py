"""What the commands that talk to a controller share."""

import contextlib
import re
import sys
from collections.abc import Callable, Iterator

import click

from tribrach_host.device.reporting import Reporter

port_option = click.option(
    "--port", help="Such as COM5, /dev/ttyACM0 or a pyserial URL.  [default: search]"
)
timeout_option = click.option(
    "--timeout",
    type=click.FloatRange(0.1, 3600),
    default=20,
    show_default=True,
    metavar="SECONDS",
    help="How long to wait for an answer.",
)
_WORTH_A_BAR = 4096


def printable(text: str) -> str:
    """A board's text must not drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", "?", text.replace("\r\n", "\n"))


class Terminal(Reporter):
    def say(self, text: str) -> None:
        click.echo(printable(text))

    def trouble(self, text: str) -> None:
        super().trouble(text)
        click.echo(f"Problem: {printable(text)}", err=True)

    @contextlib.contextmanager
    def task(self, label: str, size: int) -> Iterator[Callable[[int], None]]:
        hidden = size < _WORTH_A_BAR
        with click.progressbar(
            length=size, label=printable(label), file=sys.stderr, hidden=hidden
        ) as bar:
            yield bar.update

    def finish(self) -> None:
        if self.troubles:
            raise click.exceptions.Exit(1)
