"""The options of the commands that compute a log, and how they find a job or a log."""

from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from tribrach.job import options
from tribrach_host.cli._feet import in_feet, note_open_unit
from tribrach_host.cli._options import (
    INPUT_FILE,
    LENGTH,
    angle_unit_option,
    columns_option,
    encoding_option,
    unit_option,
)
from tribrach_host.conversion.files import is_journal
from tribrach_host.conversion.planner import Choices
from tribrach_host.errors import UserError
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.importing import read_points
from tribrach_host.formats.makers.fieldfile import Hints
from tribrach_host.jobs.store import Store, StoredJob

Command = Callable[..., None]


def _settings(pairs: tuple[str, ...]) -> dict[str, str]:
    settings = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not equals:
            raise click.BadParameter(f"write {pair!r} as KEY=VALUE", param_hint="--set")
        options.find(key).parse(text)
        settings[key] = text
    return settings


def shot_options(function: Command) -> Command:
    function = click.option(
        "--oriented", is_flag=True, help="A known station with no backsight reads bearings."
    )(angle_unit_option(function))
    return click.option("--target-height", type=LENGTH, help="Holds until the file gives one.")(
        function
    )


def hints(unit: str, angle_unit: str | None, columns: str | None, page: CodePage) -> Hints:
    """The default of --unit is not the user's word."""
    default = click.get_current_context().get_parameter_source("unit") is ParameterSource.DEFAULT
    return Hints(None if default else unit, angle_unit, columns, page)


class LogOptions:
    def __init__(self, values: dict[str, Any]) -> None:
        """It takes its own values out."""
        self.control: Path | None = values.pop("control")
        self.columns: str | None = values.pop("columns")
        self.unit: str = values.pop("unit")
        self.page: CodePage = values.pop("page")
        pairs, epsg = values.pop("pairs"), values.pop("epsg")
        settings = _settings(pairs + (() if epsg is None else (f"epsg={epsg}",)))
        self._choices = Choices([], settings, values.pop("target_height"), values.pop("oriented"))
        self._choices.hints = hints(self.unit, values.pop("angle_unit"), self.columns, self.page)

    def choices(self) -> Choices:
        if self.control and not self._choices.control:
            self._choices.control = read_points(self.control, self.columns, self.unit, self.page)
        return self._choices

    def note_open_units(
        self, points: Path | None = None, unit: str | None = None, layers: Sequence[str] = ()
    ) -> None:
        """Of the control and a file of points, if the result or the settings are in feet."""
        wanted = in_feet(unit, self._choices.settings.get("length"))
        note_open_unit(points, wanted, self.columns, self.page, layers)
        note_open_unit(self.control, wanted, self.columns, self.page)

    def refuse_for(self, job: StoredJob) -> None:
        if self.control or self._choices != Choices():
            raise UserError(f"{job.name} is a job, which has its own control points and settings")


def log_options(function: Command) -> Command:
    """The command gets them as one argument, `log`."""

    @wraps(function)
    def command(**values: Any) -> None:
        function(log=LogOptions(values), **values)

    decorated: Command = command
    for option in (
        click.option(
            "--set",
            "pairs",
            multiple=True,
            metavar="KEY=VALUE",
            help="A job setting; may be repeated.",
        ),
        shot_options,
        click.option("--epsg", type=int, help="EPSG code of the grid, for GeoJSON and NMEA logs."),
        encoding_option,
        unit_option,
        columns_option,
        click.option(
            "--control", type=INPUT_FILE, metavar="POINTS", help="Known points, in any format."
        ),
    ):
        decorated = option(decorated)
    return decorated


def job_or_file(store: Store, name: str) -> StoredJob | Path:
    """A job of that name goes before a file."""
    path = Path(name)
    is_job = any(job.name.upper() == name.upper() for job in store.jobs())
    if not is_job and path.is_file() and not is_journal(path):
        return path
    if not is_job and path.suffix and not path.exists():
        raise UserError(f"there is no job or file {name}")
    return store.find(name)
