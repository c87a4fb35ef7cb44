"""The options that give a survey its code list, its lines and its contours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import Any

import click

from tribrach.core import SurveyError
from tribrach_host.cli import _feet
from tribrach_host.cli._options import INPUT_FILE, POSITIVE_LENGTH, Typed, warn
from tribrach_host.errors import UserError
from tribrach_host.formats.code_list import read_codes
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.exporting import WITH_LINES
from tribrach_host.formats.notes import note
from tribrach_host.linework.ground import ground
from tribrach_host.linework.joining import first_code, join, rule
from tribrach_host.model import Survey

Command = Callable[..., None]

codes_option = click.option(
    "--codes", "code_list", type=INPUT_FILE, help="A code list: a table of code, kind and layer."
)
break_lines_option = click.option(
    "--break-lines", is_flag=True, help="The lines between the ground's points break the surface."
)
break_code_option = click.option(
    "--break-code",
    "break_codes",
    multiple=True,
    metavar="CODE",
    help="Only lines with this code break the surface; may be repeated.",
)


def gathered(
    name: str, kind: type, *options: Callable[[Command], Command]
) -> Callable[[Command], Command]:
    """The command gets these options as one argument, a dataclass with a field for each."""

    def decorate(function: Command) -> Command:
        @wraps(function)
        def command(**values: Any) -> None:
            own = kind(**{field.name: values.pop(field.name) for field in fields(kind)})
            function(**values, **{name: own})

        decorated: Command = command
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def give_codes(survey: Survey, path: Path | None, page: CodePage) -> Survey:
    """In place of a job's own list."""
    if path:
        survey.codes = read_codes(path, page)
    return survey


@dataclass
class Drawing:
    code_list: Path | None
    lines: str | None
    interval: Typed | None
    contour_codes: Sequence[str]
    longest_edge: int | None
    break_lines: bool
    break_codes: Sequence[str]

    def add_to(
        self, survey: Survey, name: str, page: CodePage, unit: str, given: bool = False
    ) -> None:
        """For the format of this name, and a user who works in this unit.

        With `given`, the ground need not have been measured.
        """
        if self.lines == "3d" and name != "dxf":
            raise click.UsageError("--lines 3d goes with --to dxf")
        give_codes(survey, self.code_list, page)
        _feet.note_lengths(_feet.in_feet(unit, survey.own_unit))
        if name in (*WITH_LINES, "html"):
            survey.lines = [] if self.lines == "none" else join(survey)
            survey.lines_3d = self.lines == "3d"
            strings = rule(survey)
            words = (p.code.split()[0] for p in survey.points if p.code.strip() and survey.codes)
            note(survey, "not in the code list", [w for w in words if not first_code(strings, w)])
        if self.interval:
            if name not in ("dxf", "html"):
                raise click.UsageError("--contours goes with --to dxf")
            survey.contour_interval = _feet.exact(self.interval, unit)
            self._add_contours(survey, given)
        elif self.contour_codes or self.longest_edge:
            raise click.UsageError("--contour-code and --longest-edge go with --contours")
        elif self.break_lines or self.break_codes:
            raise click.UsageError("--break-lines and --break-code go with --contours")

    def _add_contours(self, survey: Survey, given: bool) -> None:
        from tribrach_host.quantities import contours

        try:
            points, breaks = ground(
                survey, self.contour_codes, given, self.break_lines, self.break_codes
            )
            survey.contours = contours(points, survey.contour_interval, self.longest_edge, breaks)
        except SurveyError as error:
            raise UserError(
                f"no contours of the {'' if given else 'measured '}points: {error}"
            ) from error
        survey.break_lines = len(breaks)
        if not survey.contours:
            warn("the ground crosses no contour; choose a smaller interval")


drawing_options = gathered(
    "drawing",
    Drawing,
    codes_option,
    click.option(
        "--lines",
        type=click.Choice(["2d", "3d", "none"]),
        help="Coded lines: flat with true arcs, with heights (DXF), or left out.  [default: 2d]",
    ),
    click.option(
        "--contours",
        "interval",
        type=POSITIVE_LENGTH,
        metavar="INTERVAL",
        help="Draw contours of the measured points, such as 0.5 or 2ft.",
    ),
    click.option(
        "--contour-code",
        "contour_codes",
        multiple=True,
        metavar="CODE",
        help="Only points with this code are ground; may be repeated.",
    ),
    click.option("--longest-edge", type=POSITIVE_LENGTH, help="No contours over longer triangles."),
    break_lines_option,
    break_code_option,
)
