"""An adjustment in a job: writing it, undoing it, and working out its figures again."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from tribrach.core import FULL, M
from tribrach.core.units import format_angle
from tribrach.job.checks import CHECKED, OVERRIDDEN, UNCHECKED
from tribrach.job.entries import length_field, optional_length
from tribrach.job.point import COMPUTED, CONTROL, DESIGN, MEASURED, STATION, Point
from tribrach.job.setup import Setup
from tribrach.job.sightings import Place
from tribrach.workflows.office.rules.adjustment import adjustments
from tribrach_host.adjustment.model import Estimate, Network, Solution
from tribrach_host.adjustment.request import Request, key
from tribrach_host.adjustment.surveyed import RADIANS, Surveyed
from tribrach_host.errors import UserError
from tribrach_host.events import Event
from tribrach_host.jobs.store import Replay
from tribrach_host.record import Record

Fields = tuple[str, ...]


@dataclass
class Adjusted:
    network: Network
    solution: Solution
    event: Event | None = None  # that accepted it


def _whole(value: float | None) -> int | None:
    return None if value is None else round(value * M)


def _place_fields(place: Place | None) -> Fields:
    if not place:
        return ("",) * 4
    turn = format_angle(place.orientation % FULL, "gon", 6)
    return (*map(length_field, (place.e, place.n, place.axis)), turn)


class _Writer:
    def __init__(self, job: Surveyed, solution: Solution, overridden: bool) -> None:
        self.job, self.solution, self.overridden = job, solution, overridden
        self.sources: dict[str, set[int]] = defaultdict(set)  # circles; 0 for anything else
        for m in (each.measurement for each in solution.residuals):
            self.sources[m.end].add(m.circle)
            self.sources[m.start].add(0)

    def _standing(self, checked: bool, old: int) -> str:
        """What the network does not check stays as it was, unless a check was left out."""
        whole = len(self.solution.residuals) == len(self.job.network.measurements)
        standing = CHECKED if checked else max(old, CHECKED if whole else UNCHECKED)
        return str(max(standing, OVERRIDDEN * self.overridden))

    def _is_moved(self, point: Point) -> bool:
        """A side shot follows its setup, a free station is where that is, and given points stay."""
        made = self.job.record.at.get(point.ref)
        typed = made and made.entry["tag"] == "P" and point.kind == COMPUTED
        sources = self.sources[point.id]
        follows = point.kind == MEASURED and len(sources) == 1 and 0 not in sources
        stands = point.kind == STATION and sources == {0}
        return not (
            point.kind in (CONTROL, DESIGN) or typed or (point.sightings and (follows or stands))
        )

    def _old_standing(self, setup: Setup) -> int:
        job = self.job.job
        if setup is job.setup:
            return setup.standing(job.settings)
        return job.points.standings(setup.ref)[0]

    def _points(self) -> Iterator[tuple[Point, Estimate]]:
        for id, estimate in self.solution.points.items():
            if point := self.job.points.get(id):
                yield point, estimate

    def entries(self) -> Iterator[Fields]:
        moves: list[Fields] = []
        for point, estimate in self._points():
            if self._is_moved(point):
                at = [
                    old if v is None else _whole(v)
                    for old, v in zip(point.at, estimate.at, strict=True)
                ]
                judged = point.e is None or estimate.at[0] is not None
                standing = self._standing(estimate.checked and judged, point.standing)
                moves.append(("point", point.id, *map(length_field, at), standing))
            if self._is_moved(point) or point.kind == CONTROL:
                yield "had point", point.id, *map(length_field, point.at)
        turns = self.solution.orientations
        setups = [(setup, circle) for circle in turns for setup in self.job.setups[circle]]
        for setup, circle in sorted(setups, key=lambda pair: pair[0].ref):
            mark, axis = (self.solution.points.get(id) for id in self.job.stations[circle])
            assert mark
            old, height = self.job.job.points.place(setup.ref), _whole(axis.at[2] if axis else None)
            yield "had setup", f"{setup.ref:x}", *_place_fields(old)
            if height is not None:
                height += setup.hi or 0
            elif old:
                height = old.axis
            e, n = (_whole(value) or 0 for value in mark.at[:2])
            new = Place(e, n, height, round(turns[circle] / RADIANS))
            checked = mark.checked and circle not in self.solution.unchecked
            standing = self._standing(checked, self._old_standing(setup))
            hi = length_field(setup.hi)
            moves.append(("setup", f"{setup.ref:x}", *_place_fields(new), standing, hi))
        yield from moves


def accept(job: Surveyed, request: Request, solution: Solution, overridden: bool) -> None:
    book = job.record.book
    number = str(1 + sum(event.is_step("office", "adjust") for event in job.record.events))
    dropped = [s.residual.measurement for s in solution.suspects if solution.dropped]
    omitted = [m for m in job.network.measurements if request.omits(m)] + dropped
    entries: list[Fields] = [("adjust", length_field(request.control_sigma), "1" * overridden)]
    entries += [("omit", key(measurement)) for measurement in omitted]
    entries += [*_Writer(job, solution, overridden).entries(), ("done",)]
    for i, (action, *arguments) in enumerate(entries):
        book.add(("W", "" if i else book.now(), "office", action, number, *arguments))


def standing_ones(record: Record) -> list[Event]:
    """The first entry of each that is not undone."""
    return [event for event in record.events if event.outcome and event.is_step("office", "adjust")]


def undo(record: Record) -> None:
    if not (made := standing_ones(record)):
        raise UserError(f"{record.name} has no accepted adjustment to undo")
    record.book.amend([made[-1].ref], "void", "1")


def _unseen(record: Record, first: Event) -> set[int]:
    """The controller's entries that were fetched only after the adjustment was accepted."""
    notes = [e for e in record.events if (e.entry["tag"], e.entry.get("kind")) == ("N", "office")]
    seen = next((int(e.entry["0"], 16) for e in reversed(notes) if e.ref < first.ref), first.ref)
    return {e.ref for e in record.events if seen <= e.ref < first.ref and not e.log}


def in_force(record: Record) -> Adjusted | None:
    """The last one that holds, computed again from the job as it was then."""
    done = adjustments(record.job).accepted
    first = next((event for event in reversed(standing_ones(record)) if event.ref < done), None)
    if not first:
        return None
    own = (e.entry for e in record.events if e.is_step("office", "omit"))
    keys = {entry["1"] for entry in own if entry["0"] == first.entry["0"]}
    job = Surveyed(Replay(record.data[: first.ref], record.path), _unseen(record, first))
    request = Request(control_sigma=optional_length(first.entry["1"]), keys=keys)
    solution = request.run(job.network, job)
    if left_out := [m for m in job.network.measurements if request.omits(m)]:
        names = (f"the {m.name} (line {m.line})" for m in left_out)
        solution.notes.append(f"Left out: {'; '.join(names)}.")
    return Adjusted(job.network, solution, first)
