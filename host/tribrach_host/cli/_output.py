"""Writing a survey out, with its problems on standard error."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import click

from tribrach.core.units import LENGTHS
from tribrach_host.cli._drawing import gathered
from tribrach_host.cli._options import OUTPUT_FILE
from tribrach_host.errors import UserError, locate
from tribrach_host.formats.columns import from_letters
from tribrach_host.formats.exporting import AS_MEASURED, FORMATS, render
from tribrach_host.formats.selection import KINDS, select
from tribrach_host.jobs.store import Store, StoredJob
from tribrach_host.model import Survey

out_option = click.option(
    "-o", "--out", type=OUTPUT_FILE, help="Write here, not to standard output."
)


def report_problems(survey: Survey, source: Path | str) -> None:
    for problem in survey.problems:
        click.echo(locate(source, problem.line, problem.message), err=True)


def spare_journals(out: Path | None, found: StoredJob | None, store: Store) -> None:
    jobs = filter(None, (found, *store.jobs()))
    if out and out.exists() and any(out.samefile(job.journal) for job in jobs):
        raise UserError(f"{out} is a job's journal; write to another file")


def write(data: bytes, out: Path | None) -> None:
    """To standard output if there is no file."""
    if out:
        out.write_bytes(data)
    else:
        click.echo(data, nl=False)


def _letters(_: click.Context, __: click.Parameter, text: str | None) -> str:
    """The letters of --columns, in one spelling."""
    if text is None:
        return ""
    try:
        roles = {index: role for role, index in from_letters(text).items()}
    except UserError as error:
        raise click.BadParameter(
            f"{text} needs P, E and N, and no letter twice; write it like PNEZD"
            " (P point, N north, E east, Z height, D code, S an empty column)"
        ) from error
    return "".join(roles.get(i, "S") for i in range(len(re.sub(r"[\s,;]", "", text))))


@dataclass
class Export:
    name: str
    out: Path | None
    out_unit: str | None
    out_columns: str
    header: bool | None
    kinds: Sequence[str]
    only_codes: Sequence[str]
    ids: Sequence[str]

    def __post_init__(self) -> None:
        if self.name != "csv" and (self.out_columns or self.header is not None):
            raise click.UsageError(
                f"--out-columns and --header go with --to csv; {self.name} has its own order"
            )
        if self.name == "raw" and self.out_unit or self.name == "gama" and self.unit != "m":
            holds = "the lines as they came" if self.name == "raw" else "only metres"
            raise click.UsageError(f"--to {self.name} holds {holds}, and takes no --out-unit")
        if self.name in AS_MEASURED and self._filters:
            raise click.UsageError(f"--to {self.name} holds the whole survey, and takes no filter")

    @property
    def unit(self) -> str:
        return self.out_unit or "m"

    @property
    def _filters(self) -> bool:
        return bool(self.kinds or self.only_codes or self.ids)

    def write(self, survey: Survey, source: Path | str) -> None:
        """Nothing is written unless all of it can be."""
        survey.unit, survey.columns = self.unit, self.out_columns
        survey.header = not self.out_columns if self.header is None else self.header
        try:
            if self._filters:
                select(survey, self.kinds, self.only_codes, self.ids)
            data = render(survey, self.name)
        finally:
            report_problems(survey, source)
        write(data, self.out)


export_options = gathered(
    "export",
    Export,
    click.option(
        "--to", "name", type=click.Choice(FORMATS), required=True, help="The format to write."
    ),
    out_option,
    click.option(
        "--out-unit", type=click.Choice(list(LENGTHS)), help="Length unit to write.  [default: m]"
    ),
    click.option(
        "--out-columns",
        metavar="LETTERS",
        callback=_letters,
        help="Column order of a CSV, such as PNEZD. It then has no header.",
    ),
    click.option("--header/--no-header", default=None, help="Whether a CSV names its columns."),
    click.option(
        "--kind",
        "kinds",
        type=click.Choice(KINDS),
        multiple=True,
        help="Only points of this kind; may be repeated.",
    ),
    click.option(
        "--code",
        "only_codes",
        multiple=True,
        metavar="CODE",
        help="Only points with this code; may be repeated.",
    ),
    click.option("--ids", multiple=True, help="Only these points, such as 100-199,S1."),
)
