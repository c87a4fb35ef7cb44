"""The network that a job has measured, on its grid."""

from collections import defaultdict
from collections.abc import Collection
from math import hypot, pi, sqrt
from statistics import fmean

from tribrach.core import FULL, HALF, MM, M
from tribrach.core.reduction import curvature, face_mean, face_one, to_grid
from tribrach.instruments.fix import Fix
from tribrach.job.checks import DOUBT, STANDINGS, Outcome
from tribrach.job.job import Job
from tribrach.job.point import COMPUTED, CONTROL, MEASURED, Point
from tribrach.job.setup import Setup
from tribrach.job.shots import reduce
from tribrach.job.sightings import Sighting, excess, mean
from tribrach.workflows.gnss.rules import fixes
from tribrach.workflows.traverse.rules.state import load, traverses
from tribrach_host import results
from tribrach_host.adjustment.levels import add_levels
from tribrach_host.adjustment.model import (
    AXES,
    COORDINATES,
    HEIGHT,
    PLAN,
    Kind,
    Measurement,
    Network,
    Role,
)
from tribrach_host.events import Event
from tribrach_host.formats.notes import listing
from tribrach_host.model import Observation
from tribrach_host.record import Record

RADIANS = 2 * pi / FULL
_FAR = 1000.0  # m, to a target that has only a typed bearing
_TAPED = MM / M  # sigma of the two taped heights together
_FIX_HEIGHT = 1.5  # a fix's sigma in height over that in position


def weigh_control(network: Network, id: str, sigma: float, line: int | None = None) -> None:
    """Its held coordinates become measurements."""
    node = network.nodes[id]
    for part, axes in enumerate(AXES):
        for axis in axes if node.roles[part] == Role.HELD else ():
            value = node.at[axis] or 0
            seen = Measurement(COORDINATES[axis], id, id, value, sigma, line, control=True)
            network.measurements.append(seen)
        node.roles[part] = Role.NEW if node.roles[part] == Role.HELD else node.roles[part]


class Surveyed:
    """`setups` has those that share each circle, and `stations` the nodes of its plan and height.

    Shots at the refs `without` are left out.
    """

    def __init__(self, record: Record, without: Collection[int] = ()) -> None:
        self.record, self.job, self.settings = record, record.job, record.job.settings
        self.network = Network(curvature=curvature(1000 * M) / M / 1e6)
        self.setups: dict[int, list[Setup]] = defaultdict(list)
        self.stations: dict[int, tuple[str, str]] = {}
        found = filter(None, map(self.job.points.get, results.point_ids(self.job)))
        self.points = {point.id: point for point in found}
        for _, setup in record.setups():
            self.setups[record.set_numbers[setup.ref]].append(setup)
        for point in self.points.values():
            self._add_point(point)
        self._add_shots([seen for seen in record.observations() if seen.ref not in without])
        for point in self.points.values():
            if point.ref not in without:
                self._add_fix(point)
        add_levels(self.network, self.job, self._where)
        self._add_bearings()
        if doubtful := record.tally().get(STANDINGS[DOUBT]):
            self.network.notes.append(f"In doubt before the adjustment: {listing(doubtful)}.")

    def _where(self, id: str, ref: int) -> tuple[str, int | None]:
        event = self.record.at.get(ref)
        return self.record.current_id(id, ref), event.line if event else None

    def _add_point(self, point: Point) -> None:
        """What was typed or sent, and is no control, may be assumed."""
        node, event = self.network.node(point.id), self.record.at.get(point.ref)
        node.at = [None if value is None else value / M for value in point.at]
        if not event or not event.outcome or point.sightings:
            return
        entry, reading = event.entry, event.outcome.reading
        if entry["tag"] == "P":
            given = bool(entry["e"]), bool(entry["h"])
        elif reading.kind in ("point", "station"):
            given = reading.e is not None, reading.h is not None
        else:
            return
        for part in (PLAN, HEIGHT):
            if given[part] and node.at[2 * part] is not None:
                node.roles[part] = Role.HELD if point.kind == CONTROL else Role.ASSUMED

    def _hidden(self, name: str) -> str:
        node = self.network.node(name)
        node.hidden = True
        return node.id

    def _station(self, circle: int, seen: Observation) -> tuple[str, str]:
        """With no instrument height, the axis has a height of its own."""
        if circle not in self.stations:
            setup = self.setups[circle][0]
            name = f"the setup in line {self.record.at[seen.ref].line}"
            mark = self.network.node(seen.station).id if seen.station else self._hidden(name)
            self.stations[circle] = mark, mark if setup.hi is not None else self._hidden(name)
            place, node = self.job.points.place(setup.ref), self.network.nodes[mark]
            if place and node.hidden:
                height = None if place.axis is None else (place.axis - (setup.hi or 0)) / M
                node.at = [place.e / M, place.n / M, height]
                node.roles = [Role.ASSUMED if setup.given else Role.NEW] * 2
            if place and setup.preset is not None and not (setup.sights or setup.workflow):
                self.network.assumed[circle] = place.orientation * RADIANS
        return self.stations[circle]

    def _add_shots(self, shots: list[Observation]) -> None:
        owners = {
            s.ref: (point.id, s.setup) for point in self.points.values() for s in point.sightings
        }
        rounds: dict[tuple[int, str], list[Observation]] = defaultdict(list)
        foreign = []
        for seen in shots:
            setup = self.record.at[seen.ref].setup
            assert setup
            target, made_by = owners.get(seen.ref, (seen.target, setup.ref))
            if made_by != setup.ref:
                foreign.append(target)
            elif len(seen.unused) < 3 and target != seen.station:
                rounds[seen.setup, target].append(seen)
        if foreign:
            text = "These have only the instrument's own coordinates, and are left out"
            self.network.notes.append(f"{text}: {listing(list(dict.fromkeys(foreign)))}.")
        for (circle, target), some in rounds.items():
            self._add_round(circle, self.network.node(target).id, some)

    def _sighting(self, seen: Observation) -> Sighting | None:
        event = self.record.at[seen.ref]
        assert event.outcome and event.setup
        outcome = Outcome(event.outcome.kind, event.ref)
        outcome.ht = event.outcome.ht
        shot = reduce(event.setup, outcome, event.outcome.reading)
        for part, name in (("hz", "hz"), ("distance", "distance"), ("height", "dh")):
            if shot and part in seen.unused:
                setattr(shot, name, None)
        return shot

    def _excess(self, mark: str, target: str) -> float:
        """With no place for either end, that of the job's first point will do."""
        nodes = self.network.nodes
        ends = [nodes[id].at for id in (mark, target) if nodes[id].at[0] is not None]
        ends = ends or [next((n.at for n in nodes.values() if n.at[0] is not None), [0, 0, None])]
        e, n, h = ([v for v in values if v is not None] for values in zip(*ends, strict=True))
        height = round(fmean(h) * M) if h else None
        return excess(self.settings, round(fmean(e) * M), round(fmean(n) * M), height)

    def _add_round(self, circle: int, target: str, some: list[Observation]) -> None:
        """All shots of one setup to one target are meaned. Centring is the same in all of them."""
        shots = [shot for shot in map(self._sighting, some) if shot]
        if not shots:
            return
        (mark, axis), shot, settings = self._station(circle, some[0]), mean(shots), self.settings
        hi, factor = self.setups[circle][0].hi or 0, self._excess(mark, target)
        ends = [self.network.nodes[id].at for id in (mark, target)]
        spans = [(b or 0) - (a or 0) for a, b in zip(*ends, strict=True)][:2]
        known = all(at[0] is not None for at in ends)
        reach = max(shot.distance / M if shot.distance else hypot(*spans) if known else 100, 0.5)
        centring = settings["sigma_centring"] / M
        turning = settings["sigma_angle"] * RADIANS
        ranging = settings["sigma_distance"] / M + settings["sigma_ppm"] * reach / 1e6

        def add(
            kind: Kind, start: str, value: float, each: float, common: float, name: str
        ) -> Measurement:
            count = sum(getattr(s, name) is not None for s in shots)
            sigma = hypot(each / sqrt(count), common)
            seen = Measurement(kind, start, target, value, sigma, some[0].line, circle=circle)
            self.network.measurements.append(seen)
            return seen

        if shot.hz is not None:
            add(Kind.DIRECTION, mark, shot.hz * RADIANS, turning, centring / reach, "hz")
        if shot.distance:
            value = to_grid(shot.distance, factor) / M
            add(Kind.DISTANCE, mark, value, ranging, centring, "distance")
        if shot.distance and shot.dh is not None:
            steep = shot.dh / M / reach
            each = hypot(ranging * steep, turning * reach * hypot(1, steep))
            add(Kind.RISE, axis, (shot.dh + hi) / M, each, _TAPED, "dh")
        elif self._needs_zeniths(circle, target, some) and axis == mark:
            aimed = [face_one(0, seen.v or 0)[1:] for seen in some]
            zenith = face_mean([v for v, _ in aimed], [face for _, face in aimed]) * RADIANS
            seen = add(Kind.ZENITH, mark, zenith, turning, _TAPED / reach, "zenith")
            seen.lift, seen.scale = ((some[0].ht or 0) - hi) / M, 1 + factor

    def _is_intersected(self, target: str) -> bool:
        point = self.points.get(target)
        event = self.record.at.get(point.ref) if point else None
        if not (point and event and event.outcome and event.outcome.reading.hz is not None):
            return False
        disputed = point.e is not None and point.h is None
        return point.kind in (COMPUTED, MEASURED) and not (event.outcome.distance or disputed)

    def _needs_zeniths(self, circle: int, target: str, some: list[Observation]) -> bool:
        """Only if nothing else gives a height: with no distance, they seldom go to the pole."""
        setup = self.setups[circle][0]
        measured = any(shot.distance for sight in setup.sights for shot in sight.shots)
        resected = setup.sight(target) and not (setup.given or measured)
        if not (resected or self._is_intersected(target)):
            return False
        return all(
            (seen.v or 0) % HALF
            and seen.ht is not None
            and seen.ht == some[0].ht
            and not seen.slope
            for seen in some
        )

    def _add_fix(self, point: Point) -> None:
        event = self.record.at.get(point.ref)
        fix = event and event.outcome and event.outcome.reading
        if not (event and event.outcome and isinstance(fix, Fix) and point.fixed):
            return
        if self.job.points.site.defines(point.ref):  # it stays in the national grid
            return
        settings = self.settings
        fixed = fixes.position(settings, fixes.grid(settings), fix, event.outcome.ht)
        spread = hypot(max(fixed.sigma, settings["sigma_fix"]), settings["sigma_centring"]) / M
        sigmas = spread / sqrt(2), spread / sqrt(2), spread * _FIX_HEIGHT
        for kind, value, sigma in zip(
            COORDINATES, self.job.points.on_site(fixed), sigmas, strict=True
        ):
            if value is not None:
                seen = Measurement(kind, point.id, point.id, value / M, sigma, event.line)
                self.network.measurements.append(seen)

    def _typed_bearings(self) -> list[tuple[Event, int, str]]:
        """(the entry, the bearing, its target) where that is not worked out from points."""
        found = []
        for event, setup in self.record.setups():
            found += [(event, setup.bearing or 0, s.id) for s in setup.sights if s.on and not s.at]
        for number in range(traverses(self.job).count):
            traverse = load(self.job, number + 1)
            assert traverse
            event = self.record.at[traverse.ref]
            if not event.setup or traverse.bearing is None or event.log:
                continue
            role = {"bearing": "traverse back", "leg": "traverse fore"}.get(event.entry["3"])
            aimed = (e for e in self.record.events if e.setup is event.setup and e.outcome)
            shot = next((e for e in aimed if role and e.entry.get("role") == role), None)
            if shot and shot.outcome:
                found.append((event, traverse.bearing, shot.outcome.id or ""))
        return found

    def _add_bearings(self) -> None:
        """A target that has nothing but its bearing is put anywhere along that."""
        network = self.network
        for event, bearing, id in self._typed_bearings():
            assert event.setup
            circle, id = self.record.set_numbers[event.setup.ref], self._where(id, event.ref)[0]
            sights = [m for m in network.measurements if (m.circle, m.end) == (circle, id)]
            if not sights:
                continue
            start, sigma = self.stations[circle][0], self.settings["sigma_angle"] * RADIANS
            if id not in self.points:
                end = self._hidden(f"{id} from line {event.line}")
                for m in sights:
                    m.end = end
                if not any(m.kind == Kind.DISTANCE for m in sights):
                    far = Measurement(Kind.DISTANCE, start, end, _FAR, 0.01, event.line)
                    network.measurements.append(far)
                id = end
            seen = Measurement(Kind.BEARING, start, id, bearing * RADIANS, sigma, event.line)
            network.measurements.append(seen)


def level_network(job: Job, lines: dict[int, int | None], control: Collection[str]) -> Network:
    """Of a job that has taken nothing but known heights and a level's file."""
    network = Network()
    for id in control:
        point, node = job.points.get(id), network.node(id)
        if point and point.h is not None:
            node.at[2], node.roles[HEIGHT] = point.h / M, Role.HELD
    add_levels(network, job, lambda id, ref: (id, lines.get(ref)))
    return network
