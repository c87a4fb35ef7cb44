"""What the user has asked of an adjustment."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from tribrach.core import M
from tribrach_host.adjustment.model import Measurement, Network, Role, Solution
from tribrach_host.adjustment.snooping import examine
from tribrach_host.adjustment.solver import freed
from tribrach_host.adjustment.surveyed import Surveyed, weigh_control
from tribrach_host.errors import UserError


def key(measurement: Measurement) -> str:
    """Names it in a journal, where its line may yet change."""
    return f"{measurement.name} {measurement.value:.5f}"


@dataclass
class Request:
    free: bool = False
    control_sigma: int | None = None  # of every control point that has none of its own
    without_suspects: bool = False
    lines: Collection[int] = ()  # whose measurements are left out
    keys: Collection[str] = ()  # the same

    def omits(self, measurement: Measurement) -> bool:
        return measurement.line in self.lines or bool(self.keys and key(measurement) in self.keys)

    def run(self, network: Network, job: Surveyed | None = None) -> Solution:
        """The network gets the weighted control, and keeps the measurements that are left out."""
        touched = dict.fromkeys(id for m in network.measurements for id in m.ids)
        for id in touched:
            point = job.points.get(id) if job else None
            sigma = (point and point.sigma) or self.control_sigma
            if sigma and Role.HELD in network.nodes[id].roles:
                event = job.record.at.get(point.ref) if job and point else None
                weigh_control(network, id, sigma / M, event.line or None if event else None)
        if idle := set(self.lines) - {m.line for m in network.measurements}:
            raise UserError(f"line {min(idle)} has no measurement of its own to leave out")
        kept = [m for m in network.measurements if not self.omits(m)]
        if all(m.control for m in kept):
            raise UserError("there is no measurement to adjust")
        chosen = replace(network, measurements=kept)
        return examine(freed(chosen) if self.free else chosen, self.without_suspects)
