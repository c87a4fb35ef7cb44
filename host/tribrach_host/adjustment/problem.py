"""The part of a network that can be adjusted: its equations, its unknowns and its datum."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from tribrach_host.adjustment import freedom, starting
from tribrach_host.adjustment.equations import Array, Equations, Flags
from tribrach_host.adjustment.model import (
    AXES,
    COORDINATES,
    HEIGHT,
    PLAN,
    Measurement,
    Network,
    Role,
)
from tribrach_host.errors import UserError
from tribrach_host.formats.notes import listing

Part = tuple[str, int]
_UNTIED = "the measurements do not fix it, or do not tie it to the control"
_TWOFOLD = "the measurements fit two places; add one, or give rough coordinates"
_NEEDS = (
    "it takes two control points, or one and a bearing, and for heights one; --free needs none."
    " With enough control, it may only lack rough coordinates to start from"
)


def _starting_values(
    network: Network, measurements: list[Measurement], guesses: bool
) -> tuple[dict[str, list[float | None]], set[str]]:
    """Without `guesses`, from the held and the measured coordinates alone."""
    found: dict[str, list[float | None]] = {}
    for id in dict.fromkeys(id for m in measurements for id in m.ids):
        node = network.nodes[id]
        trusted = [guesses or node.roles[axis // 2] != Role.NEW for axis in range(3)]
        found[id] = [v if ok else None for v, ok in zip(node.at, trusted, strict=True)]
    for m in measurements:
        if m.kind in COORDINATES and found[m.end][axis := COORDINATES.index(m.kind)] is None:
            found[m.end][axis] = m.value
    known = {
        id: complex(n, e) for id, (e, n, _) in found.items() if e is not None and n is not None
    }
    levels = {id: h for id, (_, _, h) in found.items() if h is not None}
    in_plan = dict.fromkeys(id for m in measurements if PLAN in m.parts for id in m.ids)
    known = {id: at for id, at in known.items() if id in in_plan}
    places, twofold = starting.places(measurements, known, levels, in_plan)
    levels = starting.heights(measurements, levels, places)
    for id, at in found.items():
        at[:2] = (places[id].imag, places[id].real) if id in places else (None, None)
        at[2] = levels.get(id)
    return found, twofold


class Problem:
    """`held` and `fitted` mark the state's fixed values and those that carry a free datum.

    The `unknown` ones are solved for; that leaves out the few that pin a free network meanwhile.
    """

    equations: Equations
    state: Array
    held: Flags
    fitted: Flags
    unknown: Flags
    defect: int

    def __init__(self, network: Network, measurements: list[Measurement], guesses: bool) -> None:
        self.network, self.measurements = network, measurements
        self.undetermined: dict[Part, str] = {}
        self._assumed: set[Part] = set()
        self._oriented: set[int] = set()
        self._values, twofold = _starting_values(network, measurements, guesses)
        self.drop(
            {
                (id, part): _TWOFOLD if id in twofold and part == PLAN else _UNTIED
                for m in measurements
                for id in m.ids
                for part in m.parts
                if self._values[id][AXES[part][0]] is None
            }
        )

    def drop(self, parts: dict[Part, str]) -> None:
        """Do without these, and without whatever then comes loose."""
        while True:
            self.undetermined |= parts
            self.measurements = [
                m
                for m in self.measurements
                if not (parts and any((id, part) in parts for id in m.ids for part in m.parts))
            ]
            if not self.measurements:
                ids = list(dict.fromkeys(id for id, _ in self.undetermined))
                why = next((why for why in self.undetermined.values() if why != _UNTIED), _NEEDS)
                raise UserError(f"no point can be determined ({listing(ids)}): {why}")
            loose = self._set_up()
            if not loose.any():
                return
            parts = {} if self._assume(loose) else dict.fromkeys(self.parts(loose), _UNTIED)

    def parts(self, marked: Flags) -> list[Part]:
        ids = self.equations.ids
        found = np.flatnonzero(marked[: 3 * len(ids)])
        return list(dict.fromkeys((ids[i // 3], int(i % 3 // 2)) for i in found))

    def _role(self, role: Role) -> Flags:
        equations, nodes = self.equations, self.network.nodes
        found = np.zeros(equations.size, dtype=bool)
        found[: 3 * len(equations.ids)] = [
            role == (Role.HELD if (id, part) in self._assumed else nodes[id].roles[part])
            for id in equations.ids
            for part in (PLAN, PLAN, HEIGHT)
        ]
        return found & equations.used

    def _set_up(self) -> Flags:
        """Returns what is loose."""
        equations = self.equations = Equations(self.measurements, self.network.curvature)
        state = self.state = np.zeros(equations.size)
        equations.coordinates(state)[:] = [
            [value or 0.0 for value in self._values[id]] for id in equations.ids
        ]
        equations.orient(state)
        self.held, self.fitted = self._role(Role.HELD), self._role(Role.DATUM)
        for circle in self._oriented & equations.circles.keys():
            self.held[equations.circles[circle]] = True
            state[equations.circles[circle]] = self.network.assumed[circle]
        moves = self.datum(state)
        self.defect = moves.shape[1]
        self.unknown = equations.used & ~self.held & ~freedom.anchors(equations, moves)
        return freedom.loose(equations, state, self.unknown)

    def datum(self, state: Array) -> Array:
        return freedom.datum(self.equations, state, self.held, self.fitted)

    def _assume(self, loose: Flags) -> bool:
        """In each group of points, hold the first loose thing that may be assumed."""
        equations, nodes = self.equations, self.network.nodes
        groups = [
            connected_components(freedom.links(equations, part), directed=False)[1]
            for part in (PLAN, HEIGHT)
        ]
        stations = {
            m.circle: m.start for m in self.measurements if m.circle in self.network.assumed
        }
        points = [(id, p) for id, p in self.parts(loose) if nodes[id].roles[p] == Role.ASSUMED]
        circles = [c for c, at in equations.circles.items() if loose[at] and c in stations]
        done = set()
        # A point that can only swing about another is fixed by an orientation, if there is one.
        swinging = {groups[PLAN][equations.index[stations[c]]]: c for c in reversed(circles)
                    if not loose[3 * equations.index[stations[c]] :][:2].any()}  # fmt: skip
        for group, circle in swinging.items():
            done.add((group, PLAN))
            self._oriented.add(circle)
        for id, part in points:
            if (key := (groups[part][equations.index[id]], part)) not in done:
                done.add(key)
                self._assumed.add((id, part))
        return bool(done)

    def notes(self) -> list[str]:
        found = []
        for part, what in ((PLAN, "position"), (HEIGHT, "height")):
            ids = [id for id in self.equations.ids if (id, part) in self._assumed]
            if ids:
                found.append(f"For lack of control, the {what} of {listing(ids)} is held as given.")
        if stations := [m.start for m in self.measurements if m.circle in self._oriented]:
            where = listing(list(dict.fromkeys(stations)))
            found.append(f"For lack of a backsight, the orientation on {where} is held as given.")
        return found
