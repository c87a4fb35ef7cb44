"""Places each setup of a log, from control or from points already computed."""

from dataclasses import dataclass, field

from tribrach.app.workflows import WORKFLOWS
from tribrach.core.geometry import direction, length
from tribrach.core.units import format_length
from tribrach.job import station
from tribrach.job.checks import WARN, Outcome, worst
from tribrach.job.entries import RAW, SIDE, SIGHT
from tribrach.job.job import Job
from tribrach.job.keyed import set_option
from tribrach.job.own_frame import is_sight
from tribrach.job.point import CONTROL, MAX_SIGHTINGS, STATION, Point
from tribrach.job.repeats import agrees
from tribrach.job.setup import MAX_SIGHTS, Setup
from tribrach.job.shots import reduce
from tribrach.job.sightings import is_refused
from tribrach.store.index import Index
from tribrach_host import model, results
from tribrach_host.conversion import circle
from tribrach_host.conversion import log as logs
from tribrach_host.conversion.log import Block, Shot
from tribrach_host.conversion.order import Order
from tribrach_host.formats.notes import listing
from tribrach_host.model import Problem, Survey

_REPEAT_LIMITS = ("tol_position", "tol_height", "tol_face")


@dataclass
class Choices:
    control: list[model.Point] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    target_height: int | None = None
    oriented: bool = False  # a known station with no backsight reads bearings


def _listed(ids: list[str]) -> str:
    return listing(list(dict.fromkeys(ids)), most=20)


class _Network:
    """The engine's refs are twice the line numbers, as it takes ref + 1 for its own use."""

    order: Order
    _taken: list[tuple[Shot, Outcome]]

    def __init__(self, lines: list[bytes], choices: Choices) -> None:
        self.job = job = Job(WORKFLOWS, Index())
        job.watchful = False
        for key, text in choices.settings.items():
            set_option(job, key, text)
        self.choices = choices
        self.log = logs.read(
            lines, job.settings["foot"], job.settings["dialect"], choices.target_height
        )
        self.log.blocks = circle.setups(self.log.blocks)
        self.problems = self.log.problems
        self.parts: list[Block] = []
        self.local = self.placed = False
        self.names: dict[str, str] = {}  # the log's id of a control point: its own

    def _report(self, line: int, outcome: Outcome) -> None:
        for check in results.own_checks(outcome):
            text = results.describe(check, self.job.settings, outcome.id)
            if outcome.moved and outcome.position:
                e, n, h = (v if v is None else format_length(v) for v in outcome.position)
                text += f" This shot gives E {e}, N {n}" + (f", H {h}." if h else ".")
            self.problems.append(Problem(line, text))

    def _put(self, id: str, kind: str, at: tuple[int | None, ...], code: str = "") -> None:
        point = Point(id, kind, 0, code)
        point.e, point.n, point.h = at
        self.job.points.put(point)

    def _control(self, ids: set[str]) -> None:
        """GSI drops an id's leading zeros, and GSI8 keeps only its last 8 characters."""
        spellings: dict[str, list[model.Point]] = {}
        for point in self.choices.control:
            for id in {point.id.lstrip("0") or "0", point.id[-8:].lstrip("0") or "0"}:
                spellings.setdefault(id, []).append(point)
        for id in sorted(ids & spellings.keys()):
            matches = [p for p in spellings[id] if p.id == id] or spellings[id]
            if len(matches) > 1:
                names = _listed([p.id for p in matches])
                self.problems.append(Problem(None, f"{id} could be control point {names}."))
            elif matches[0].e is not None:
                self.names[id] = matches[0].id
                point = matches[0]
                self._put(id, CONTROL, (point.e, point.n, point.h), point.code)

    def _known_points(self) -> None:
        log, job = self.log, self.job
        ids = {o.target for o in log.observations} | {b.station.id or "" for b in log.blocks}
        self._control(ids | {reading.id or "" for _, reading in log.coordinates})
        for line, reading in log.coordinates:
            self._report(line, job.take(2 * line, {}, reading))
        for block in log.blocks:
            record = block.station
            if record.n is None or not (record.e or record.n or block.has_coordinates()):
                record.e = record.n = None  # an instrument that was given none sends zeros
            elif self._is_stale(block):
                record.e = record.n = record.h = None
                text = "The station's coordinates fit none of its control points, and are not used."
                self.problems.append(Problem(block.line, text))
            elif record.id and not job.points.get(record.id) and (record.e or record.n):
                self._put(record.id, STATION, (record.e, record.n, record.h))

    def _offset(self, block: Block, id: str) -> tuple[int, int] | None:
        """East and north from the block's station to a point, if both are known."""
        record, points = block.station, self.job.points
        at, to = (record.id and points.get(record.id)) or record, points.get(id)
        if not to or to.e is None or at.e is None or at.n is None:
            return None
        return to.e - at.e, to.n - at.n

    def _reach(self, block: Block, id: str) -> int | None:
        """To control and stations only, as other ids may be used twice."""
        offset = self._offset(block, id) if id in self.names or id in self._stations else None
        return length(*offset) if offset else None

    def _bearing(self, block: Block, id: str) -> int | None:
        offset = self._offset(block, id)
        return direction(*offset) if offset and any(offset) else None

    def _is_stale(self, block: Block) -> bool:
        """An instrument that is moved keeps the coordinates of its last station."""
        if self.job.points.get(block.station.id or ""):
            return False
        shots = [shot for shot in block.shots if shot.id in self.names]
        found = {(shot.id, circle.fits(shot, self._reach(block, shot.id))) for shot in shots}
        fits = [fit for _, fit in found]
        return fits.count(False) > 1 and not any(fits)

    def _take(self, shot: Shot, role: str) -> Outcome:
        job = self.job
        job.ht = 0 if shot.ht is None and self.local else shot.ht
        job.block_code = shot.code
        outcome = job.take(2 * shot.line, {"role": role, "id": shot.id}, shot.reading)
        self._taken.append((shot, outcome))
        if outcome.moved and worst(outcome.checks) == WARN and self._meaned(shot, outcome, role):
            outcome.checks = results.own_checks(outcome)
            for check in outcome.checks:
                check.advice = "The shots are meaned."
            outcome.moved = False
        return outcome

    def _meaned(self, shot: Shot, outcome: Outcome, role: str) -> bool:
        """Nobody can measure again now, so a repeat that only draws a warning joins its mean."""
        job, setup = self.job, self.job.setup
        assert setup
        point, sight = job.points.get(shot.id), setup.sight(shot.id)
        sighting = reduce(setup, outcome, shot.reading)
        if not point or not sighting or setup.astray:
            return False
        kept = sight.shots if sight and role == SIGHT else point.sightings
        earlier = [s for s in kept if s.setup == setup.ref]
        wide = job.settings | {key: 3 * job.settings[key] for key in _REPEAT_LIMITS}
        if not earlier or len(kept) >= MAX_SIGHTINGS or not agrees([], wide, earlier, sighting):
            return False
        kept.append(sighting)
        if role == SIGHT:
            setup.changed()
        else:
            job.points.put(point)
        return True

    def _sight(self, block: Block, setup: Setup, shots: list[Shot]) -> list[Shot]:
        """Use the best of the shots to known points as sights, and return the others."""
        known = {id: self.job.points.get(id) for id in {shot.id for shot in shots}}

        def rank(shot: Shot) -> int:
            point = known[shot.id]
            if point and point.kind == CONTROL:
                return 0
            return 1 if shot.id == block.station.backsight or shot.id in self._stations else 2

        used = set()
        for shot in sorted((shot for shot in shots if known[shot.id]), key=rank):
            room = len(setup.sights) < MAX_SIGHTS or setup.sight(shot.id)
            if room and (point := known[shot.id]) and is_sight(setup, point, shot.hz):
                self._report(shot.line, self._take(shot, SIGHT))
                used.add(shot.line)
        return [shot for shot in shots if shot.line not in used]

    def _review(self, block: Block, setup: Setup) -> None:
        """Report what is wrong with the setup, and do without a sight that is known to be."""
        settings, name = self.job.settings, f"Station {setup.station or ''}".strip()
        result = station.review(setup, settings)
        while result.suspect:
            sight = setup.sight(result.suspect)
            assert sight
            sight.on = False
            text = (
                f"{name}: the sight to {result.suspect} does not fit the others, and is left out."
            )
            self.problems.append(Problem(sight.shots[0].ref // 2, text))
            result = station.review(setup, settings)
        for check in result.checks:
            self.problems.append(Problem(block.line, results.describe(check, settings, name)))
        setup.accepted = -1
        if (place := result.place) and is_refused(settings, place.e, place.n):
            text = results.describe(results.refusal(settings), settings, name)
            self.problems.append(Problem(block.line, text))

    def _unplaced(self, block: Block, shots: list[Shot], cause: str) -> None:
        ids = [shot.id for shot in shots if not self.order.knows(shot.id)]
        name = f"Station {block.station.id}" if block.station.id else "The station"
        cause = "its record is damaged, and its sights do not fix it" if block.damaged else cause
        lost = f" No coordinates for {_listed(ids)}." if ids else ""
        self.problems.append(Problem(block.line, f"{name} could not be placed: {cause}.{lost}"))

    def _without_resection_shots(self, block: Block) -> list[Shot]:
        """An instrument logs the sights of its own free station before the station's record,
        and without coordinates: they were not taken from the station that they follow."""
        shots, end = block.shots, len(block.shots)
        if block is self.log.blocks[-1] or not block.has_coordinates():
            return shots
        while shots[end - 1].reading.e is None:
            end -= 1
        for shot in shots[end:]:
            self._take(shot, RAW)
            if shot.reading.slope:
                text = "has no coordinates, unlike the shots before it, and a new station follows."
                self.problems.append(Problem(shot.line, f"{shot.id} is not computed: it {text}"))
        return shots[:end]

    def place(self, block: Block) -> None:
        later = circle.moved_on(block, lambda id: self._reach(block, id))
        parts = circle.by_backsights(block, lambda id: self._bearing(block, id))
        for part in [*parts, later] if later else parts:
            self.parts.append(part)
            self._place(part)

    def _place(self, block: Block) -> None:
        job, record = self.job, block.station
        if self.local and record.hi is None and not any(s.reading.hi for s in block.shots):
            record.hi = 0
        job.close_setup()
        self._report(block.line, job.take(2 * block.line, {}, record))
        setup = job.setup
        assert setup
        self._taken = []
        if self.choices.oriented and setup.given:
            setup.preset = 0
        shots = self._sight(block, setup, self._without_resection_shots(block))
        self._review(block, setup)
        place = setup.place(job.settings)
        if not place and not block.has_coordinates():
            self._unplaced(block, shots, "its sights give no solution")
            return
        if not place:
            text = (
                "No known station: the instrument's own coordinates are used, in its local frame."
            )
            self.problems.append(Problem(block.line, text))
        self.placed = self.placed or bool(block.shots)
        for shot in shots:
            self._report(shot.line, self._take(shot, SIDE))
        for shot, outcome in self._taken:
            shot.observation.grid_distance = results.grid_distance(job, place, outcome)
        ids = {shot.id for shot in shots} | {record.id or ""}
        self.order.learn(p.id for p in results.points(job, sorted(ids)) if p.e is not None)

    def _drain(self) -> None:
        while block := self.order.next():
            self.place(block)

    def _start_local(self) -> None:
        """Nothing ties the log to known points, so its first station becomes the origin."""
        blocks = self.log.blocks
        first = next((i for i in sorted(self.order.left) if blocks[i].shots), None)
        if first is None or any(self.order.knows(b.station.id) and b.shots for b in blocks):
            return
        for id in self.names:
            self.job.points.remove(id)
        block, self.names, self.local = blocks[first], {}, True
        self.order = Order(blocks, False, False)
        self.order.left.remove(first)
        record = block.station
        record.e, record.n, record.h = 0, 0, record.h or 0
        text = (
            "No known station: coordinates are in a local frame, with the station at E 0, N 0, "
            f"H {format_length(record.h)} and north at Hz 0. A height not given counts as 0."
        )
        self.problems.append(Problem(block.line, text))
        self.place(block)
        self._drain()

    def run(self) -> None:
        blocks = self.log.blocks
        self._stations = {block.station.id for block in blocks}
        self._known_points()
        self.order = Order(blocks, self.choices.oriented, bool(self.names))
        self.order.learn(results.point_ids(self.job))
        self._drain()
        if not self.placed:
            self._start_local()
        for block in (blocks[i] for i in sorted(self.order.left) if blocks[i].shots):
            cause = "it is not a known point, and sights too few known points for a free station"
            if self.order.knows(block.station.id):
                cause = "it sights no known point (if its circle reads bearings, use --oriented)"
            self._unplaced(block, block.shots, cause)
        setups = {block.line: block for block in blocks + self.parts}
        for number, line in enumerate(sorted(setups), 1):
            for shot in setups[line].shots:
                shot.observation.setup = number


def convert(name: str, lines: list[bytes], choices: Choices) -> Survey:
    network = _Network(lines, choices)
    network.run()
    job, log, names = network.job, network.log, network.names
    points = results.points(job)
    for point in points:
        point.id = names.get(point.id, point.id)
    for seen in log.observations if names else ():
        seen.target = names.get(seen.target, seen.target)
        seen.station = seen.station and names.get(seen.station, seen.station)
    problems = sorted(network.problems, key=lambda problem: problem.line or 0)
    raw = [line for line in lines if line.strip()]
    return results.survey(name, job, points, log.observations, problems, raw)
