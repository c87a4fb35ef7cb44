"""Decides how each setup of a log is placed, and has the job's engine compute it."""

from dataclasses import dataclass, field

from tribrach.core.geometry import direction, length
from tribrach.core.units import format_length
from tribrach.job import station
from tribrach.job.book import FieldBook
from tribrach.job.checks import FAIL, WARN
from tribrach.job.entries import RAW, SIGHT, length_field
from tribrach.job.own_frame import is_sight
from tribrach.job.point import ADJUSTED, CONTROL, STATION, Point
from tribrach.job.setup import MAX_SIGHTS, Setup
from tribrach_host import model, results
from tribrach_host.conversion import circle
from tribrach_host.conversion.chains import Chain, Chains
from tribrach_host.conversion.known import Foresights, match_control
from tribrach_host.conversion.log import Block, Log, Shot
from tribrach_host.conversion.order import Order
from tribrach_host.conversion.scribe import Scribe
from tribrach_host.conversion.traversing import Traversing
from tribrach_host.formats.makers.fieldfile import Hints
from tribrach_host.formats.notes import listing


@dataclass
class Choices:
    control: list[model.Point] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    target_height: int | None = None
    oriented: bool = False  # a known station with no backsight reads bearings
    hints: Hints = field(default_factory=Hints, compare=False)


def _listed(ids: list[str]) -> str:
    return listing(list(dict.fromkeys(ids)), most=20)


class _Planner:
    order: Order

    def __init__(self, book: FieldBook, name: str, log: Log, choices: Choices) -> None:
        self.job, self.log, self.choices = book.job, log, choices
        self.held = results.points(self.job)
        self.scribe = Scribe(book, name, log.lines)
        own = [point for point in self.held if point.kind == "control"]
        control = match_control(log, choices.control or own)
        for point in control if choices.control else ():
            self.scribe.point(CONTROL, point.id, (point.e, point.n, point.h), point.code)
        self.control = {point.id for point in control}
        log.blocks = [
            p for block in circle.setups(log.blocks) for p in circle.by_lost_records(block)
        ]
        for block in (block for block in log.blocks if block.forgotten):
            text = "This shot goes to the station itself, and is as long as the one to"
            id = block.station.id
            self.scribe.problem(
                block.line, f"No station record. {text} {id}. It is taken from {id}."
            )
        self.stations = {block.station.id for block in log.blocks}
        self.chains = Chains(log.blocks, lambda id: not self.job.index.get(id), self._can_close)
        self.traversing = Traversing(self.scribe, self.chains)
        self.tied = False  # some setup has been placed
        self.named: set[str] = set()  # as having no coordinates
        self.rays: dict[str, int] = {}  # targets without a position, and the line of a shot

    def _known(self, id: str | None) -> Point | None:
        point = self.job.points.get(id) if id else None
        return point if point and point.e is not None else None

    def _can_close(self, id: str) -> bool:
        if not (id in self.control or id in self.stations or self.order.knows(id)):
            return False
        point = self._known(id)
        return bool(point and point.kind in (CONTROL, ADJUSTED, STATION))

    def _take_records(self) -> None:
        for line, reading in self.log.coordinates:
            self.scribe.coordinates(line, reading, self.log.spelled or line in self.log.mended)
        foresights = Foresights()
        for block in self.log.blocks:
            record, cause = block.station, ""
            if record.n is None or not (record.e or record.n or block.has_coordinates()):
                record.e = record.n = None  # an instrument that was given none sends zeros
            elif self.job.points.get(record.id or ""):
                pass
            elif foresights.is_left_over(block) and not block.has_coordinates():
                cause = "are those of the station before"
            elif self._fits_no_control(block):
                cause = "fit none of its control points"
            elif record.id and (record.e or record.n) and not foresights.is_carried(block):
                self.scribe.point(STATION, record.id, (record.e, record.n, record.h))
            if cause:
                record.e = record.n = record.h = None
                text = f"The station's coordinates {cause}, and are not used."
                self.scribe.problem(block.line, text)
            foresights.add(block)

    def _offset(self, block: Block, id: str) -> tuple[int, int] | None:
        """East and north from the block's station to a point, if both are known."""
        at, to = self._known(block.station.id) or block.station, self._known(id)
        if not to or at.e is None or at.n is None:
            return None
        return to.e - at.e, to.n - at.n

    def _reach(self, block: Block, id: str) -> int | None:
        """To control and stations only, as other ids may be used twice."""
        offset = self._offset(block, id) if id in self.control or id in self.stations else None
        return length(*offset) if offset else None

    def _bearing(self, block: Block, id: str) -> int | None:
        offset = self._offset(block, id)
        return direction(*offset) if offset and any(offset) else None

    def _fits_no_control(self, block: Block) -> bool:
        """An instrument that is moved keeps the coordinates of its last station."""
        shots = [shot for shot in block.shots if shot.id in self.control]
        found = {(shot.id, circle.fits(shot, self._reach(block, shot.id))) for shot in shots}
        fits = [fit for _, fit in found]
        return fits.count(False) > 1 and not any(fits)

    def _sight(self, block: Block, setup: Setup, shots: list[Shot]) -> list[Shot]:
        """Use the best of the shots to known points as sights, and return the others."""
        known = {id: self.job.points.get(id) for id in {shot.id for shot in shots}}

        def rank(shot: Shot) -> int:
            point = known[shot.id]
            if point and point.kind == CONTROL:
                return 0
            return 1 if shot.id == block.station.backsight or shot.id in self.stations else 2

        used = set()
        for shot in sorted((shot for shot in shots if known[shot.id]), key=rank):
            room = len(setup.sights) < MAX_SIGHTS or setup.sight(shot.id)
            point = known[shot.id]
            named = block.oriented is False and shot.id == block.station.backsight != setup.station
            named = named and shot.hz is not None and bool(self._known(shot.id))
            if room and point and (named or is_sight(setup, point, shot.hz)):
                self.scribe.shot(shot, SIGHT)
                used.add(shot)
        return [shot for shot in shots if shot not in used]

    def _drop_faulty(self, block: Block, setup: Setup) -> None:
        """Do without a sight that is known to be wrong."""
        name = f"Station {setup.station or ''}".strip()
        while id := station.review(setup, self.job.settings).suspect:
            line = next(shot.line for shot in block.shots if shot.id == id)
            self.scribe.act(line, "station", "use", id, "0")
            self.traversing.faulty.add((block, id))
            text = f"{name}: the sight to {id} does not fit the others, and is left out."
            self.scribe.problem(line, text)

    def _unplaced(self, block: Block, shots: list[Shot], cause: str) -> None:
        """Its shots are stored as read, for a correction or an adjustment to place."""
        for shot in shots:
            self.scribe.shot(shot, self.traversing.role(shot.id))
        ids = [shot.id for shot in shots if not self.order.knows(shot.id)]
        name = f"Station {block.station.id}" if block.station.id else "The station"
        if block.blind:
            cause = "its backsight record is damaged, and no sight orients it"
        cause = "its record is damaged, and its sights do not fix it" if block.damaged else cause
        lost = f" No coordinates for {_listed(ids)}." if ids else ""
        self.scribe.problem(block.line, f"{name} could not be placed: {cause}.{lost}")
        self.named.update(ids, [block.station.id or ""])

    def _without_resection_shots(self, block: Block) -> list[Shot]:
        """An instrument logs the sights of its own free station before the station's record,
        and without coordinates: they were not taken from the station that they follow."""
        shots, end = block.shots, len(block.shots)
        if self.log.spelled or block is self.log.blocks[-1] or not block.has_coordinates():
            return shots
        while shots[end - 1].reading.e is None:
            end -= 1
        for shot in shots[end:]:
            self.scribe.shot(shot, RAW)
            self.named.add(shot.id)
            if shot.reading.slope:
                text = "has no coordinates, unlike the shots before it, and a new station follows."
                self.scribe.problem(shot.line, f"{shot.id} is not computed: it {text}")
        del shots[end:]
        return shots

    def _learn(self, blocks: list[Block]) -> None:
        lines = {shot.id: shot.line for block in blocks for shot in reversed(block.shots)}
        ids = sorted(lines.keys() | {block.station.id or "" for block in blocks})
        self.order.learn(id for id in ids if self._known(id))
        self.rays |= {id: line for id, line in lines.items() if not self.order.knows(id)}
        self.tied = self.tied or bool(lines)

    def _branches(self, block: Block) -> list[Chain]:
        found = []
        while chain := self.chains.starting_at(block, True):
            found.append(chain)
        return found

    def _traverses(self, chains: list[Chain]) -> None:
        """Write these, and all that branch off them."""
        traversing = self.traversing
        for chain in chains:
            if not (self._known(chain.start) and self._known(chain.end)):
                self.chains.claimed -= set(chain.ids[1:-1])  # it hangs on one that has failed
                continue
            ids, whole = chain.ids, list(chain.blocks)
            if chain.first and chain.first not in traversing.placed:
                whole.append(chain.first)
            last = chain.last
            if last and self.order.is_left(last) and not traversing.ties(last, ids[1:-1])[1:]:
                whole.append(last)
            later = [circle.after_traverse(block, ids, self.order.knows) for block in chain.blocks]
            for block in whole:
                self.order.take(block)
                chains += self._branches(block)
            traversing.write(chain, whole)
            self._learn(whole)
            if not self._known(ids[1]):
                shots = (shot.id for block in whole for shot in block.shots)
                lost = [id for id in (*ids, *shots) if not self._known(id)]
                text = (
                    f"No coordinates for {_listed(lost)}: their traverse fails, and has no bearing."
                )
                self.scribe.problem(chain.blocks[0].line, text)
                self.named.update(lost)
            for part in filter(None, later):
                self.order.add(part)

    def _begins_traverse(self, block: Block) -> bool:
        """A setup with several backsights is placed by all of them first."""
        record, point = block.station, self._known(block.station.id)
        ties = self.traversing.ties(block, []) if point else []
        chain = self.chains.starting_at(block, bool(ties)) if point and not ties[1:] else None
        if point and chain:
            if record.e is not None and (record.e, record.n) != (point.e, point.n):
                self.scribe.station(block)
            self._traverses([chain])
        return bool(chain)

    def _open(self, block: Block) -> Setup:
        point = self._known(block.station.id)
        if (self.choices.oriented or block.oriented) and point and block.station.e is None:
            self.scribe.oriented(block, point)
        else:
            self.scribe.station(block)
        assert self.job.setup
        return self.job.setup

    def _doubt_bearings(self, block: Block, setup: Setup) -> None:
        vouched = setup.sights or block.has_coordinates() or self.choices.oriented
        if block.oriented is False and block.shots and not (vouched or self.scribe.local):
            text = "Nothing orients this station, so its circle is taken to read bearings."
            self.scribe.problem(block.line, text)

    def _place(self, block: Block) -> None:
        if self._begins_traverse(block):
            return
        setup = self._open(block)
        shots = self._sight(block, setup, self._without_resection_shots(block))
        self._drop_faulty(block, setup)
        if block.blind and not setup.sights and (self.tied or not self.scribe.local):
            # With coordinates in its record, the engine would take the circle to read bearings.
            block.station.e = block.station.n = block.station.h = None
            self.scribe.station(block)
            setup = self.job.setup or setup
        self.traversing.placed.add(block)
        place, chains = setup.place(self.job.settings), []
        if place:
            self.traversing.orientations[block] = place.orientation
            chains = self._branches(block)
            self._doubt_bearings(block, setup)
        elif block.has_coordinates():
            text = "the instrument's own coordinates are used, in its local frame."
            self.scribe.problem(block.line, f"No known station: {text}")
        else:
            self._unplaced(block, shots, "its sights give no solution")
            return
        for shot in shots:
            self.scribe.shot(shot, self.traversing.role(shot.id))
        self._learn([block])
        self._traverses(chains)

    def _place_parts(self, block: Block) -> None:
        later = circle.moved_on(block, lambda id: self._reach(block, id))
        for part in circle.by_backsights(block, lambda id: self._bearing(block, id)):
            self._place(part)
        if later:
            self._place(later)

    def _without_bearing(self) -> bool:
        """Write the traverses that are tied only by coordinates. True if there were any."""
        found = False
        for block in self.order.left():
            found = (self.order.is_left(block) and self._begins_traverse(block)) or found
        for block in self.order.left() if not found else ():
            if self.order.is_left(block) and (chain := self.chains.sighting_start(block)):
                self._traverses([chain])
                found = True
        return found

    def _intersect(self) -> bool:
        """Place what has directions from two stations. True if there was any such point."""
        found = []
        for id, line in list(self.rays.items()):
            point = self.job.points.get(id)
            setups = sorted({s.setup for s in point.sightings}) if point else []
            places = {(p.e, p.n) for p in map(self.job.points.place, setups) if p}
            if point and point.e is None and len(places) > 1:
                poles = ",".join(length_field(self.scribe.poles.get((s, id))) for s in setups)
                self.scribe.act(line, "office", "intersect", id, poles)
                self.named.add(id)
                del self.rays[id]
                found.append(id)
        self.order.learn(id for id in found if self._known(id))
        return bool(found)

    def _drain(self) -> None:
        while True:
            while block := self.order.next():
                self._place_parts(block)
            if not (self._without_bearing() or self._intersect()):
                return

    def _start_local(self) -> None:
        """Nothing ties the log to known points, so its first station becomes the origin."""
        block = next((block for block in self.order.left() if block.shots), None)
        if not block:
            return
        self.scribe.local = True
        self.order.take(block)
        record = block.station
        record.e, record.n, record.h = 0, 0, record.h or 0
        text = (
            "No known station: coordinates are in a local frame, with the station at E 0, N 0, "
            f"H {format_length(record.h)} and north at Hz 0. A height not given counts as 0."
        )
        self.scribe.problem(block.line, text)
        self._place_parts(block)
        self._drain()

    def _name_the_rest(self) -> None:
        for block in (block for block in self.order.left() if block.shots):
            cause = "it is not a known point, and sights too few known points for a free station"
            if self.order.knows(block.station.id):
                cause = "it sights no known point (if its circle reads bearings, use --oriented)"
            self.scribe.station(block)
            self._unplaced(block, block.shots, cause)
        bare = {
            id: line
            for id, line in sorted(self.rays.items(), key=lambda ray: ray[1])
            if not (id in self.named or self._known(id))
        }
        if bare:
            text = "it takes a distance from a placed station, or directions from two."
            self.scribe.problem(
                min(bare.values()), f"No coordinates for {_listed([*bare])}: {text}"
            )

    def run(self) -> bool:
        for problem in self.log.problems:
            self.scribe.problem(problem.line, problem.message, FAIL if problem.line else WARN)
        for note in self.log.notes:
            self.scribe.problem(note.line, note.message)
        self._take_records()
        blocks = self.log.blocks
        self.order = Order(blocks, self.choices.oriented, bool(self.control))
        self.order.learn(point.id for point in results.points(self.job) if point.e is not None)
        self._drain()
        stands = any(self.order.knows(block.station.id) and block.shots for block in blocks)
        if not (self.tied or stands or self.control or self.held):
            self._start_local()
        self._name_the_rest()
        self.scribe.finish()
        return self.tied or stands


def plan(book: FieldBook, name: str, log: Log, choices: Choices) -> bool:
    """Add a log to a job, whose control it uses unless the choices have some.

    False if it stands on no known point, and none of its setups could be placed.
    """
    return _Planner(book, name, log, choices).run()
