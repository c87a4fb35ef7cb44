"""Starting values. Places spread from the known points; what they do not reach is built in a frame
of its own, and fitted on. A place is north + i east, so that its argument is a bearing."""

import cmath
import heapq
from collections import defaultdict, deque
from collections.abc import Iterable
from itertools import count
from math import cos, hypot, sin, sqrt, tan

from tribrach_host.adjustment.locating import Clues
from tribrach_host.adjustment.model import Kind, Measurement

Places = dict[str, complex]


def _middle(turns: list[complex]) -> complex:
    return sorted(turns, key=lambda turn: cmath.phase(turn / turns[0]))[len(turns) // 2]


class _Sights:
    """The measurements by their points. Angles that share an arm become one set of directions."""

    def __init__(self, measurements: list[Measurement], heights: dict[str, float]) -> None:
        self.sets: list[tuple[str, dict[str, complex]]] = []
        self.on: dict[str, list[int]] = defaultdict(list)
        self.to: dict[str, list[int]] = defaultdict(list)
        self.reach: dict[str, dict[str, float]] = defaultdict(dict)
        self.bearings: list[tuple[str, str, complex]] = []
        zeniths = {(m.start, m.end): m.value for m in measurements if m.kind == Kind.ZENITH}
        circles: dict[int, dict[str, complex]] = {}
        for m in measurements:
            way = cmath.rect(1, m.value)
            if m.kind == Kind.DIRECTION:
                if m.circle not in circles:
                    circles[m.circle] = self._new_set(m.start)
                circles[m.circle].setdefault(m.end, way)
            elif m.kind == Kind.BEARING:
                self.bearings.append((m.start, m.end, way))
            elif m.kind == Kind.ANGLE:
                self._add_angle(m, way)
            elif m.kind in (Kind.DISTANCE, Kind.SLOPE):
                level = m.value
                if m.kind == Kind.SLOPE:
                    rise = heights.get(m.end, 0) - heights.get(m.start, 0) + m.lift
                    zenith = zeniths.get((m.start, m.end), zeniths.get((m.end, m.start)))
                    if zenith is not None:
                        level *= sin(zenith)
                    elif {m.start, m.end} <= heights.keys():
                        level = sqrt(max(level**2 - rise**2, 0))
                self.reach[m.start][m.end] = self.reach[m.end][m.start] = max(level, 1e-6)
        for i, (_, ways) in enumerate(self.sets):
            for id in ways:
                self.to[id].append(i)

    def _new_set(self, station: str) -> dict[str, complex]:
        self.on[station].append(len(self.sets))
        self.sets.append((station, {}))
        return self.sets[-1][1]

    def _add_angle(self, m: Measurement, way: complex) -> None:
        joined = {m.back: 1 + 0j, m.end: way}
        for ways in (self.sets[i][1] for i in self.on[m.start]):
            if shared := next((id for id in joined if id in ways), None):
                turn = joined[shared] / ways[shared]
                joined = {id: old * turn for id, old in ways.items()} | joined
                ways.clear()
        self._new_set(m.start).update(joined)

    def neighbours(self, id: str) -> list[str]:
        ahead = [to for i in self.on[id] for to in self.sets[i][1]]
        return [*self.reach[id], *ahead, *(self.sets[i][0] for i in self.to[id])]


class _Frame:
    """Without `scaled`, its unit is arbitrary, and distances say nothing in it."""

    def __init__(self, sights: _Sights, scaled: bool = True) -> None:
        self.sights, self.scaled = sights, scaled
        self.places: Places = {}
        self.twofold: dict[str, complex] = {}  # points with two solutions, and one of these
        self._ways: dict[str, dict[str, complex]] = defaultdict(dict)  # [to][from]
        self._oriented: set[int] = set()
        self._waiting: list[tuple[int, int, str]] = []
        self._offered: dict[str, int] = {}
        self._order = count()

    def _offer(self, id: str, rank: int = 0) -> None:
        if id not in self.places and rank < self._offered.get(id, 3):
            self._offered[id] = rank
            heapq.heappush(self._waiting, (rank, next(self._order), id))

    def aim(self, start: str, end: str, way: complex) -> None:
        """A bearing orients the sets at both of its ends, and so on, with no help from places."""
        pending = deque([(start, end, way)])
        while pending:
            start, end, way = pending.popleft()
            for a, b, ahead in ((start, end, way), (end, start, -way)):
                self._ways[b].setdefault(a, ahead)
                if a in self.places:
                    self._offer(b)
                for i in self.sights.on[a]:
                    ways = self.sights.sets[i][1]
                    if i not in self._oriented and b in ways:
                        self._oriented.add(i)
                        known = [to for to in ways if a in self._ways[to]]
                        turn = _middle([self._ways[to][a] / ways[to] for to in known])
                        pending += [(a, to, old * turn) for to, old in ways.items()]

    def _orient(self, i: int) -> None:
        station, ways = self.sights.sets[i]
        if i not in self._oriented and station in self.places:
            legs = {to: self.places[to] - self.places[station] for to in ways if to in self.places}
            if turns := [leg / abs(leg) / ways[to] for to, leg in legs.items() if leg]:
                self._oriented.add(i)
                turn = _middle(turns)
                for to, way in ways.items():
                    self.aim(station, to, way * turn)

    def put(self, places: Places) -> None:
        self.places |= places
        for id in places:
            self.twofold.pop(id, None)
            for i in self.sights.on[id] + self.sights.to[id]:
                self._orient(i)
            for other in (*self.sights.neighbours(id), *self._ways[id]):
                self._offer(other)

    def clues(self, id: str) -> Clues:
        places, sights = self.places, self.sights
        found = Clues([(places[at], way) for at, way in self._ways[id].items() if at in places])
        if self.scaled:
            found.circles = [(places[at], d) for at, d in sights.reach[id].items() if at in places]
        for i in sights.on[id]:
            fan = [(places[to], way) for to, way in sights.sets[i][1].items() if to in places]
            if i not in self._oriented and fan[1:]:
                found.fans.append(fan)
        return found

    def grow(self) -> None:
        """Polar points go first, then those with a check, and last those without."""
        while self._waiting:
            rank, _, id = heapq.heappop(self._waiting)
            if id in self.places or self._offered.get(id) != rank:
                continue
            del self._offered[id]
            clues = self.clues(id)
            due = 0 if clues.polar() else 1 if clues.count() > 2 else 2
            if due > rank:
                self._offer(id, due)
            elif len(found := clues.places()) == 1:
                self.put({id: found[0]})
            elif found:
                self.twofold[id] = found[0]


def _fit(local: Places, known: Places, mirror: bool) -> Places | None:
    """By a similarity transformation. With distances alone, the frame may be its own mirror."""
    common = [id for id in local if id in known]
    if len(common) < 2 + mirror:
        return None
    target = sum(known[id] for id in common) / len(common)
    fits = []
    for frame in (local, {id: at.conjugate() for id, at in local.items()})[: 1 + mirror]:
        centre = sum(frame[id] for id in common) / len(common)
        arms = [(frame[id] - centre, known[id] - target) for id in common]
        turn = sum(b * a.conjugate() for a, b in arms) / (sum(abs(a) ** 2 for a, _ in arms) or 1)
        placed = {id: target + (at - centre) * turn for id, at in frame.items() if id not in known}
        fits.append((sum(abs(b - a * turn) for a, b in arms), placed))
    return min(fits, key=lambda fit: fit[0])[1]


def _own_frame(sights: _Sights, seed: str) -> tuple[Places, bool]:
    """What can be built from one line of this point, and whether that may be mirrored."""
    around = sights.neighbours(seed)
    both_ways = [id for id in around if any(seed in sights.sets[i][1] for i in sights.on[id])]
    other = min(around, key=lambda id: (id not in sights.reach[seed], id not in both_ways))
    frame = _Frame(sights, other in sights.reach[seed])
    frame.put({seed: 0j, other: complex(sights.reach[seed].get(other, 1000))})
    frame.grow()
    mirror = len(frame.places) == 2 and bool(frame.twofold)
    if mirror:
        frame.put(dict([frame.twofold.popitem()]))
        frame.grow()
    return frame.places, mirror


def places(
    measurements: list[Measurement], known: Places, heights: dict[str, float], ids: Iterable[str]
) -> tuple[Places, set[str]]:
    """(all that were found, the ids that have two solutions). With none known, in a new frame."""
    wanted = [id for id in ids if id not in known]
    if not wanted:
        return known, set()
    sights = _Sights(measurements, heights)
    frame = _Frame(sights)
    if not known and (seeds := [id for id in wanted if sights.neighbours(id)]):
        known = _own_frame(sights, max(seeds, key=lambda id: len(sights.neighbours(id))))[0]
        for start, end, way in sights.bearings[:1]:
            leg = known.get(end, 0) - known.get(start, 0) or way
            known = {id: at * way * abs(leg) / leg for id, at in known.items()}
    for bearing in sights.bearings:
        frame.aim(*bearing)
    frame.put(known)
    frame.grow()
    tried: set[str] = set()
    while left := [id for id in wanted if id not in frame.places and id not in tried]:
        before = len(frame.places)
        for seed in left:
            if seed not in frame.places and seed not in tried and sights.neighbours(seed):
                local, mirror = _own_frame(sights, seed)
                tried.update(local if len(local) > 3 else [seed])
                frame.put(_fit(local, frame.places, mirror) or {})
                frame.grow()
        if len(frame.places) == before:
            break
        tried.clear()
    return frame.places, set(frame.twofold)


def heights(
    measurements: list[Measurement], known: dict[str, float], at: Places
) -> dict[str, float]:
    """Spread from the known ones; with none, from 0 at the first point."""
    slopes = {(m.start, m.end): m.value for m in measurements if m.kind == Kind.SLOPE}
    rises: dict[str, list[tuple[str, float]]] = defaultdict(list)
    for m in measurements:
        if m.kind == Kind.RISE:
            rise = m.value
        elif m.kind != Kind.ZENITH:
            continue
        elif slope := slopes.get((m.start, m.end), slopes.get((m.end, m.start))):
            rise = slope * cos(m.value) - m.lift
        elif m.start in at and m.end in at and sin(m.value) > 1e-6:
            leg = at[m.end] - at[m.start]
            rise = hypot(leg.real, leg.imag) / tan(m.value) - m.lift
        else:
            continue
        rises[m.start].append((m.end, rise))
        rises[m.end].append((m.start, -rise))
    found = dict(known) or dict.fromkeys(list(rises)[:1], 0.0)
    pending = deque(found)
    while pending:
        here = pending.popleft()
        for id, rise in rises[here]:
            if id not in found:
                found[id] = found[here] + rise
                pending.append(id)
    return found
