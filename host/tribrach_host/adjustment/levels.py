"""Level lines as height differences. Lines that share a named point are tied by it."""

from collections.abc import Callable
from math import sqrt

from tribrach.core import M
from tribrach.job.job import Job
from tribrach.workflows.levelling.rules.state import BACK, FORE, Line, Row
from tribrach_host.adjustment.model import HEIGHT, Kind, Measurement, Network, Role
from tribrach_host.levelling import level_lines, ordered_rows

_USUAL_SIGHT = 30  # m, where neither its distance nor the line's length is known


class _Walk:
    """Setups between two named points are one measurement, unless a side shot hangs between."""

    def __init__(self, network: Network, line: Line, start: str, sigma: float) -> None:
        self.network, self.sigma = network, sigma
        self.start, self.height, self.length = start, line.height, 0.0
        self.reached = line.height

    def measure(self, end: str, height: int, length: float, line: int | None) -> None:
        if end != self.start:
            sigma = self.sigma * sqrt(max(self.length + length, 1) / 1000)
            rise = (height - self.height) / M
            self.network.node(end)
            self.network.measurements.append(
                Measurement(Kind.RISE, self.start, end, rise, sigma, line)
            )

    def arrive(self, id: str, line: int | None) -> None:
        self.measure(id, self.reached, 0, line)
        self.start, self.height, self.length = id, self.reached, 0


def _is_named(line: Line, row: Row) -> bool:
    """A digital level numbers its turning points itself, from 1 again in each line."""
    id, turning = row.sight.id, row.sight.key == FORE and row.setups < line.figures.setups
    return bool(id) and not (turning and len(id) < 4 and id.isdigit() and line.shift is not None)


def _add_line(
    network: Network, job: Job, line: Line, where: Callable[[str, int], tuple[str, int | None]]
) -> None:
    def hidden(ref: int) -> str:
        node = network.node(f"turning point {ref:x}")
        node.hidden = True
        return node.id

    first = network.node(where(line.start, line.ref)[0] if line.start else hidden(line.ref))
    if first.at[2] is None or first.roles[HEIGHT] == Role.NEW:
        first.at[2], first.roles[HEIGHT] = line.height / M, Role.ASSUMED
    walk = _Walk(network, line, first.id, job.settings["sigma_level"] / M)
    usual = line.length / M / 2 / max(line.figures.setups, 1) if line.length else _USUAL_SIGHT
    last, back = None, 0.0
    for row, _ in ordered_rows(job, line):
        sight = row.sight
        id, number = where(sight.id, sight.ref)
        length = sight.distance / M if sight.distance else usual
        if sight.key == BACK:
            back = length
        elif sight.key == FORE:
            walk.length += back + length
            walk.reached, last = row.height, (sight.ref, number)
            if _is_named(line, row):
                walk.arrive(id, number)
        elif id:
            if walk.length and last:
                walk.arrive(hidden(last[0]), last[1])
            walk.measure(id, row.height, back + length, number)


def add_levels(
    network: Network, job: Job, where: Callable[[str, int], tuple[str, int | None]]
) -> None:
    """`where` takes an id and the ref of its entry, and gives the id as it is now and the line."""
    for line, _ in level_lines(job):
        if line.used:
            _add_line(network, job, line, where)
        else:
            network.notes.append(f"The level line from {line.start} has failed, and is left out.")
