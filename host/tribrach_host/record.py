"""A job's journal, replayed on the host through the firmware's own engine."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from tribrach.core import SurveyError
from tribrach.instruments.reading import SHOT
from tribrach.store.journal import unpack_line
from tribrach.survey.book import FieldBook
from tribrach.survey.checks import Outcome
from tribrach.survey.setup import Setup
from tribrach_host import results
from tribrach_host.errors import FileError
from tribrach_host.model import Observation, Problem, Survey

if TYPE_CHECKING:
    from tribrach.survey.job import Entry


@dataclass
class Event:
    """One entry, with its corrections made. A withdrawn one has no outcome."""

    ref: int
    line: int
    entry: "Entry"
    outcome: Outcome | None
    setup: Setup | None  # the one that was open after it


class Record:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.events: list[Event] = []
        self.book = FieldBook(str(path))
        self.book.watch = self._watch
        self._data = path.read_bytes()
        try:
            self.book.recompute()
        except SurveyError as error:
            raise FileError(path, 1, str(error)) from error
        self.book.watch = None
        self.job = self.book.job
        header = self.events[0].entry if self.events else {}
        self.name = header.get("name", path.parent.name)

    def _watch(self, ref: int, entry: "Entry", outcome: Outcome | None) -> None:
        last = self.events[-1] if self.events else None
        line = last.line + self._data.count(b"\n", last.ref, ref) if last else 1
        self.events.append(Event(ref, line, entry, outcome, self.book.job.setup))

    def setups(self) -> list[tuple[Event, Setup]]:
        """Each setup, with the entry that opened it."""
        found = {e.setup.ref: (e, e.setup) for e in reversed(self.events) if e.setup}
        return [found[ref] for ref in sorted(found)]

    def observations(self) -> list[Observation]:
        found: list[Observation] = []
        numbers = {setup.ref: i for i, (_, setup) in enumerate(self.setups(), 1)}
        for event in self.events:
            outcome, setup = event.outcome, event.setup
            if event.entry["tag"] == "R" and outcome and not outcome.checks:
                old, new = event.entry["old"], event.entry["id"]
                for seen in found:
                    seen.target = new if seen.target == old else seen.target
                    seen.station = new if seen.station == old else seen.station
            shot = outcome and outcome.reading
            if not (outcome and shot and shot.kind == SHOT and setup):
                continue
            seen = Observation(
                setup.station, outcome.id or "", shot.hz, shot.zenith, shot.slope,
                outcome.hi, outcome.ht, numbers[setup.ref], line=event.line,
            )  # fmt: skip
            place = self.job.points.place(setup.ref)
            seen.grid_distance = results.grid_distance(self.job, place, outcome)
            found.append(seen)
        return found

    def problems(self) -> list[Problem]:
        settings = self.job.settings
        found = [
            Problem(event.line, results.describe(check, settings, event.outcome.id))
            for event in self.events
            if event.outcome and event.entry.get("action") != "accept"
            for check in event.outcome.checks
        ]
        for event, setup in self.setups():
            name = f"Station {setup.station or ''}".strip()
            found += [
                Problem(event.line, results.describe(check, settings, name))
                for check in setup.review(settings)
            ]
        return sorted(found, key=lambda problem: problem.line or 0)

    def survey(self) -> Survey:
        raw = [unpack_line(e.entry["line"]) for e in self.events if e.entry["tag"] == "L"]
        points = results.points(self.job)
        return results.survey(
            self.name, self.job, points, self.observations(), self.problems(), raw
        )
