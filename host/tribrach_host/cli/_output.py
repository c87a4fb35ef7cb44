"""Writing a survey out, with its problems on standard error."""

from collections.abc import Callable, Sequence
from pathlib import Path

import click

from tribrach.core import SurveyError
from tribrach_host.cli._options import POSITIVE_LENGTH, warn
from tribrach_host.errors import UserError, locate
from tribrach_host.formats.exporting import FORMATS, render
from tribrach_host.jobs.store import Store, StoredJob
from tribrach_host.model import Survey

format_option = click.option(
    "--to", "name", type=click.Choice(FORMATS), required=True, help="The format to write."
)


def report_problems(survey: Survey, source: Path | str) -> None:
    for problem in survey.problems:
        click.echo(locate(source, problem.line, problem.message), err=True)


def spare_journals(out: Path | None, found: StoredJob | None, store: Store) -> None:
    jobs = filter(None, (found, *store.jobs()))
    if out and out.exists() and any(out.samefile(job.journal) for job in jobs):
        raise UserError(f"{out} is a job's journal; write to another file")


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


def contour_options(function: Callable[..., None]) -> Callable[..., None]:
    """Their values are the keywords of add_contours."""
    for option in (
        click.option(
            "--longest-edge", type=POSITIVE_LENGTH, help="No contours over longer triangles."
        ),
        click.option(
            "--contour-code",
            "codes",
            multiple=True,
            metavar="CODE",
            help="Only points with this code are ground; may be repeated.",
        ),
        click.option(
            "--contours",
            "interval",
            type=POSITIVE_LENGTH,
            metavar="INTERVAL",
            help="Draw contours of the measured points, such as 0.5 or 2ft.",
        ),
    ):
        function = option(function)
    return function


def add_contours(
    survey: Survey,
    name: str,
    interval: int | None,
    codes: Sequence[str],
    longest_edge: int | None,
    given: bool = False,
) -> None:
    """For the format of this name. With `given`, the ground need not have been measured."""
    if not interval:
        if codes or longest_edge:
            raise click.UsageError("--contour-code and --longest-edge go with --contours")
        return
    if name not in ("dxf", "html"):
        raise click.UsageError("--contours goes with --to dxf")
    from tribrach_host.quantities import contours
    from tribrach_host.results import ground

    try:
        survey.contours = contours(ground(survey, codes, given), interval, longest_edge)
    except SurveyError as error:
        raise UserError(
            f"no contours of the {'' if given else 'measured '}points: {error}"
        ) from error
    survey.contour_interval = interval
    if not survey.contours:
        warn("the ground crosses no contour; choose a smaller interval")
