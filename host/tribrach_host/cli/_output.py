"""Writing a survey out, with its problems on standard error."""

from pathlib import Path

import click

from tribrach_host.errors import locate
from tribrach_host.formats.exporting import FORMATS, render
from tribrach_host.model import Survey

format_option = click.option(
    "--to", "name", type=click.Choice(FORMATS), required=True, help="The format to write."
)


def report_problems(survey: Survey, source: Path | str) -> None:
    for problem in survey.problems:
        click.echo(locate(source, problem.line, problem.message), err=True)


def export(survey: Survey, source: Path | str, name: str, out: Path | None) -> None:
    """To standard output if there is no file. Nothing is written unless all of it can be."""
    try:
        data = render(survey, name)
    finally:
        report_problems(survey, source)
    if out:
        out.write_bytes(data)
    else:
        click.echo(data, nl=False)
