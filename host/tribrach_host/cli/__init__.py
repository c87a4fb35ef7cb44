"""The `tribrach` command. Each subcommand is the click command `command` of its own module here."""

import importlib
import io
import pkgutil
import sys
from typing import Any

import click

from tribrach import VERSION
from tribrach.core import SurveyError
from tribrach_host.errors import UserError

EXIT_TOLERANCE = 3


class _Commands(click.Group):
    """Imports a subcommand only when it runs, and turns bad input into a message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(m.name for m in pkgutil.iter_modules(__path__) if m.name[0] != "_")

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return importlib.import_module(f"{__name__}.{cmd_name}").command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (UserError, SurveyError) as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{where}{error.strerror or error}") from error


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="tribrach")
def cli() -> None:
    """The host tool of the Tribrach field controller.

    \b
    Examples:
      tribrach demo
      tribrach convert day1.gsi --control control.csv --to csv

    \b
    Exit codes: 0 done, 1 error, 2 wrong usage, 3 a tolerance is not met.
    """


def main() -> None:
    # Windows gives a pipe its ANSI code page, which cannot hold every point id.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    cli(prog_name="tribrach")
