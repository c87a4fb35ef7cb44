"""A job's journal, replayed on the host through the firmware's own engine."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from tribrach.app.workflows import WORKFLOWS
from tribrach.core import SurveyError
from tribrach.core.units import format_length
from tribrach.job import dependents
from tribrach.job.book import FieldBook
from tribrach.job.checks import DOUBT, FAIL, STANDINGS, WARN, Check, Outcome
from tribrach.job.doubts import cause
from tribrach.job.entries import workflow_of
from tribrach.job.point import CONTROL, MEASURED
from tribrach.job.point import Point as Held
from tribrach.job.setup import Setup
from tribrach.job.sightings import is_refused
from tribrach.workflows.calibration import rules as calibration
from tribrach.workflows.levelling.rules.ending import ended
from tribrach.workflows.levelling.rules.state import level_work
from tribrach.workflows.office.rules.adjustment import LAPSED
from tribrach.workflows.traverse.rules.standing import settle
from tribrach.workflows.traverse.rules.state import load, traverses
from tribrach_host import observed, outdated, rechecks, results
from tribrach_host.errors import FileError
from tribrach_host.events import Event, raw_lines
from tribrach_host.formats.notes import listing
from tribrach_host.levelling import level_books
from tribrach_host.linework.of_job import add_coding
from tribrach_host.model import Observation, Point, Problem, Survey
from tribrach_host.pegs import stakeouts
from tribrach_host.traverse_sheet import sheets

if TYPE_CHECKING:
    from tribrach.job.entries import Entry


_RECOMPUTE = "Recompute the setups, on the controller or with 'job correct --recompute'."


def _lacks_length(check: Check) -> bool:
    return (check.level, check.title) == (WARN, "Misclosure")


def _add_whereabouts(outcome: Outcome, unit: str) -> None:
    """A shot that its point did not take must not be lost."""
    if outcome.moved and outcome.position:
        e, n, h = (v if v is None else format_length(v, unit) for v in outcome.position)
        for check in results.own_checks(outcome)[:1]:
            check.advice += f" This shot gives E {e}, N {n}" + (f", H {h}." if h else ".")


def _figures(check: Check) -> tuple[int | None, int | None, str]:
    return check.value, check.limit, check.unit


class Record:
    """With `of_log`, the job was made only to compute a log, and lines are that file's."""

    def __init__(self, path: Path, of_log: bool = False) -> None:
        self.path, self.of_log = path, of_log
        self._line = 1
        self.events: list[Event] = []
        self.book = FieldBook(WORKFLOWS, str(path))
        self.book.watch = self._watch
        self.data = path.read_bytes()
        try:
            self.book.recompute()
        except SurveyError as error:
            raise FileError(path, 1, str(error)) from error
        self.book.watch = None
        self.job = self.book.job
        header = self.events[0].entry if self.events else {}
        self.name = header.get("name", path.parent.name)
        self._settle()
        self._conclude()

    def _watch(self, ref: int, entry: "Entry", outcome: Outcome | None) -> None:
        last = self.events[-1] if self.events else None
        self._line += self.data.count(b"\n", last.ref if last else ref, ref)
        job = self.book.job
        settings = last.settings if last and entry["tag"] != "O" else dict(job.settings)
        event = Event(ref, self._line, entry, outcome, job.setup, settings)
        event.follow(last)
        event.line = event.source if self.of_log else event.line
        self.events.append(event)

    def _settle(self) -> None:
        """Bring standings up to date, and each event's setup to what later entries made of it."""
        job = self.job
        for number in range(traverses(job).count):
            traverse = load(job, number + 1)
            if traverse and not traverse.settled:
                settle(job, traverse)
                job.follow_up()
        for stored in dependents.each(job):
            vars(self.endings[stored.ref].setup).update(vars(stored))

    @cached_property
    def at(self) -> dict[int, Event]:
        """The events by their refs."""
        return {event.ref: event for event in self.events}

    def _last(self, workflow: str) -> int:
        refs = (e.ref for e in self.events if e.outcome and workflow == workflow_of(e.entry))
        return max(refs, default=self.events[-1].ref)

    def _final_checks(self) -> "Iterator[tuple[int, Check]]":
        """What speaks against the job as it stands, each with the ref of an entry that it is of."""
        for sheet in sheets(self.job):
            yield from ((sheet.ref, check) for check in sheet.failures(self.job.settings))
            yield from ((sheet.ref, c) for c in outdated.of_traverse(self.job, sheet.number))
        for event in filter(self._awaits_traverse, self.events):
            advice = "Its traverse has no bearing, and is not closed and accepted."
            yield event.ref, Check(WARN, "No coordinates", advice)
        yield from self._lost_closures()
        for event, chain in self._broken_chains:
            way = listing([setup.station or "?" for setup in reversed(chain)])
            advice = f"The fault may be at any of {way}. Their points are in doubt."
            yield event.ref, Check(FAIL, "The chain of stations misses its control", advice)
        for event, _, checks in self._rechecks:
            yield from ((event.ref, check) for check in checks)
        for event, setup in self.setups() if not self.job.points.site.pairs else ():
            place = self.job.points.place(setup.ref)
            if place and place.reduces and is_refused(self.job.settings, place.e, place.n):
                yield event.ref, results.refusal(self.job.settings)
        for staked in stakeouts(self.job):
            yield from ((staked.ref, check) for check in staked.checks)
        for book in level_books(self.job):
            if book.limit is not None and abs(book.misclosure or 0) > book.limit:
                title = f"Level line from {book.start}, misclosure"
                check = Check(FAIL, title, "", book.misclosure, book.limit)
                yield self._last("levelling"), check
        if fit := calibration.transformation(self.job):
            yield from ((self._last("calibration"), c) for c in fit.review(self.job.settings))

    @cached_property
    def _rechecks(self) -> "list[tuple[Event, Held, list[Check]]]":
        return list(rechecks.failures(self))

    @cached_property
    def _broken_chains(self) -> list[tuple[Event, list[Setup]]]:
        missed = {
            e.setup.ref for e, point, _ in self._rechecks if e.setup and point.kind == CONTROL
        }
        return list(rechecks.broken_chains(self, missed))

    def _lost_closures(self) -> "Iterator[tuple[int, Check]]":
        """A closure that was withdrawn, and not made again, fails whatever was accepted since."""
        job = self.job
        count = level_work(job).count if job.has_used("levelling") else 0
        lines = [ended(job, number + 1) for number in range(count)]
        runs = [load(job, number + 1) for number in range(traverses(job).count)]
        for work in (*lines, *runs):
            if work and work.lost:
                advice = f"Restore the check on {work.lost}, or close again."
                yield work.ref, Check(FAIL, "Closure withdrawn", advice)

    def _awaits_traverse(self, event: Event) -> bool:
        """A side shot that drew no warning on site, because acceptance was to place it."""
        outcome, setup = event.outcome, event.setup
        if not (outcome and setup and setup.kind == "traverse" and outcome.kind == "shot"):
            return False
        if outcome.distance is None or outcome.position or outcome.checks or event.log:
            return False
        point = self.job.points.get(self.current_id(outcome.id or "", event.ref))
        return point is not None and point.e is None

    def _drop_answered(self) -> None:
        """A level line that waits for its length has not failed, once it has got one."""
        waiting: list[Outcome] = []
        for event in self.events:
            outcome, action = event.outcome, event.entry.get("action")
            if not outcome or outcome.kind == "refused":
                continue
            if action == "length":
                for asked in waiting:
                    asked.checks = [c for c in asked.checks if not _lacks_length(c)]
            if (
                action in ("length", "start", "end", "back")
                and event.entry["workflow"] == "levelling"
            ):
                waiting = []
            if any(map(_lacks_length, outcome.checks)):
                waiting.append(outcome)

    def _drop_superseded(self) -> None:
        """Of the adjustments that have lapsed, only the last counts, until another holds."""
        for outcome in (event.outcome for event in self.events if event.outcome):
            first = outcome.checks[0] if outcome.checks else None
            if first and first.title == LAPSED and not any(first is c for c in self.job.doubts):
                outcome.checks = []

    def _conclude(self) -> None:
        """Add the checks that no entry raised: a traverse left failing, or a later change."""
        self._drop_answered()
        self._drop_superseded()
        for event in self.events:
            if event.log and event.outcome:
                _add_whereabouts(event.outcome, self.job.settings["length"])
        raised = {_figures(c) for e in self.events if e.outcome for c in e.outcome.checks}
        for ref, check in self._final_checks():
            outcome = self.at[ref].outcome
            if outcome and (check.limit is None or _figures(check) not in raised):
                outcome.checks = [*outcome.checks, check]

    @cached_property
    def _renames(self) -> list[Event]:
        done = (event for event in self.events if event.outcome and not event.outcome.checks)
        return [event for event in done if event.entry["tag"] == "R"]

    def current_id(self, id: str, ref: int) -> str:
        """What the point that had this id at that entry is called now."""
        for event in self._renames:
            if event.ref > ref and event.entry["old"] == id:
                id = event.entry["id"]
        return id

    def discarded_trials(self) -> set[int]:
        """The refs of stake-out shots that only guided the pole."""
        stored = {
            int(e.entry["0"], 16)
            for e in self.events
            if e.entry.get("action") == "store" and e.outcome and e.outcome.id
        }
        return {e.ref for e in self.events if e.outcome and e.outcome.kind == "trial"} - stored

    def setups(self) -> list[tuple[Event, Setup]]:
        """Each setup, with the entry that opened it."""
        found = {e.setup.ref: (e, e.setup) for e in reversed(self.events) if e.setup}
        return [found[ref] for ref in sorted(found)]

    @cached_property
    def set_numbers(self) -> dict[int, int]:
        """By each setup's ref. Those that were made of one setup of a log share their number."""
        orders = {setup.ref: event.order for event, setup in self.setups()}
        numbers = {order: i for i, order in enumerate(sorted(set(orders.values())), 1)}
        return {ref: numbers[order] for ref, order in orders.items()}

    @cached_property
    def endings(self) -> dict[int, Event]:
        """The last entry of each setup, by the setup's ref."""
        return {event.setup.ref: event for event in self.events if event.setup}

    @cached_property
    def lags(self) -> dict[int, outdated.Lag]:
        """The setups whose known points have moved since, by their refs."""
        return outdated.of_setups(self)

    def lag_checks(self, setup: Setup) -> "list[Check]":
        lag = self.lags.get(setup.ref)
        return lag.checks(self.job.settings, _RECOMPUTE) if lag else []

    def review(self, setup: Setup) -> "list[Check]":
        """What speaks against a setup in the job as it stands."""
        return [*setup.review(self.job.settings), *self.lag_checks(setup)]

    @cached_property
    def points(self) -> list[Point]:
        """With their standing in the finished job, and their grid."""
        job, found = self.job, results.points(self.job)
        behind = {setup.ref for _, setup in self.setups() if self.lag_checks(setup)}
        behind.update(setup.ref for _, chain in self._broken_chains for setup in chain)
        stations: set[str] = set()
        for event, missed, _ in self._rechecks:
            if missed.kind == MEASURED:
                stations.add(missed.id)
            elif event.setup:
                behind.add(event.setup.ref)
        for sheet in sheets(job):
            if outdated.of_traverse(job, sheet.number):
                behind.update(ref for station in sheet.stations for ref in station.setups)
                stations.update(station.id for station in sheet.stations if station.sigma != 0)
        for point in found if behind or stations else ():
            held = job.points.get(point.id)
            if held and (point.id in stations or behind & {s.setup for s in held.sightings}):
                point.standing = STANDINGS[DOUBT]
        results.name_grids(job, found)
        return found

    @cached_property
    def shot_standings(self) -> dict[int, dict[str, int]]:
        """By each setup's ref, the standing that it gives to each of its points."""
        found: dict[int, dict[str, int]] = {}
        points = self.job.points
        for point in filter(None, map(points.get, results.point_ids(self.job))):
            for shot in point.sightings:
                found.setdefault(shot.setup, {})[point.id] = points.standing(shot)
        return found

    def tally(self) -> dict[str, list[str]]:
        """The ids of the points that are not simply checked, by their standing, the worst first."""
        return {
            name: ids
            for name in STANDINGS[:0:-1]
            if (ids := [point.id for point in self.points if point.standing == name])
        }

    def observations(self) -> list[Observation]:
        return observed.observations(self)

    def _findings(self) -> Iterator[tuple[Event, str]]:
        settings = self.job.settings
        for event in self.events:
            outcome = event.outcome
            if outcome and event.entry.get("action") not in ("accept", "override"):
                for check in results.own_checks(outcome):
                    yield event, results.describe(check, settings, outcome.id)
        for event, setup in self.setups():
            name = f"Station {setup.station or ''}".strip()
            for check in self.review(setup):
                yield event, results.describe(check, settings, name)
            shots = self.shot_standings.get(setup.ref, {})
            ids = [id for id, standing in shots.items() if standing == DOUBT]
            if ids and not self.review(setup) and setup.kind != "traverse":
                text = f"{name}: in doubt for {listing(ids)}. {cause(self.job, setup)}"
                yield event, text.strip()

    def problems(self, log: int = 0) -> list[Problem]:
        """Given the ref that began an import: only that log's, by the lines of its file."""
        found = sorted(self._findings(), key=lambda finding: finding[0].order)
        once = dict.fromkeys(
            (event.source if log else event.line, text)
            for event, text in found
            if log in (0, event.log)
        )
        return [Problem(line or None, text) for line, text in once]

    def survey(self) -> Survey:
        raw = raw_lines(self.events)
        points = [replace(point) for point in self.points]
        found = self.name, self.job, points, self.observations(), self.problems(), raw
        survey = results.survey(*found)
        survey.remarks = any(p.grid or p.standing == STANDINGS[DOUBT] for p in points)
        add_coding(self, survey)
        return survey
