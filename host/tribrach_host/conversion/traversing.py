"""Writes a chain of a log as the controller writes a traverse, and adjusts it if it passes."""

from tribrach.core import FULL
from tribrach.core.geometry import length, mean_angle
from tribrach.core.units import format_angle
from tribrach.job.entries import CROSS, SIDE, length_field
from tribrach.job.point import CONTROL, DESIGN, MEASURED
from tribrach.workflows.traverse.rules.state import BACK, FORE, ROLES, traverses
from tribrach_host.conversion.chains import Chain, Chains
from tribrach_host.conversion.log import Block
from tribrach_host.conversion.scribe import Scribe


class Traversing:
    """A setup that is `whole` goes into the traverse with its side shots. The others are written
    on their own, and only lend their backsight and foresight."""

    def __init__(self, scribe: Scribe, chains: Chains) -> None:
        self.scribe, self.chains, self.job = scribe, chains, scribe.job
        self.placed: set[Block] = set()
        self.faulty: set[tuple[Block, str]] = set()  # sights that were found not to fit
        self.orientations: dict[Block, int] = {}

    def ties(self, block: Block, but: list[str]) -> list[str]:
        """The known points that could orient it: control first, and then the farthest."""
        points, found = self.job.points, []
        here = points.get(block.station.id or "")
        useless = (DESIGN, MEASURED) if block in self.placed else (DESIGN,)
        for id in self.chains.targets(block):
            point = None if id in but or (block, id) in self.faulty else points.get(id)
            if here and here.e is not None and point and point.e is not None:
                reach = length(point.e - here.e, point.n - here.n)
                if reach and point.kind not in useless:
                    found.append((point.kind != CONTROL, point.kind == MEASURED, -reach, id))
        return [each[-1] for each in sorted(found)]

    def role(self, id: str) -> str:
        """Of a shot that is neither backsight nor foresight. It must not take a station's id."""
        return CROSS if id in self.chains.claimed else SIDE

    def _beginning(self, chain: Chain) -> tuple[str, str]:
        block, ahead = chain.first, chain.ids[1]
        if not block:
            return "sighted", ahead
        if ties := self.ties(block, chain.ids[1:-1]):
            return "point", ties[0]
        if chain.end != chain.start or block not in self.orientations:
            return "none", ""
        hz = mean_angle([s.hz for s in block.shots if s.id == ahead and s.hz is not None])
        return "leg", format_angle((hz + self.orientations[block]) % FULL, "gon", 6)

    def _reference(self, chain: Chain) -> str:
        if not chain.last:
            return ""
        first = chain.ids[1]
        turns = chain.end == chain.start and first in self.chains.targets(chain.last)
        return (self.ties(chain.last, chain.ids[1:-1]) or [first * turns])[0]

    def _shots(self, block: Block, back: str, fore: str, whole: bool) -> None:
        legs = [s for s in block.shots if s.id in (back, fore) and s.hz is not None]
        for side, id in ((BACK, back), (FORE, fore)):
            for shot in legs:
                if shot.id == id:
                    self.scribe.shot(shot, ROLES[side])
        if whole:
            self.placed.add(block)
            for shot in block.shots:
                if shot not in legs:
                    self.scribe.shot(shot, self.role(shot.id))

    def write(self, chain: Chain, whole: list[Block]) -> None:
        number, scribe = str(traverses(self.job).count + 1), self.scribe
        kind, text = self._beginning(chain)
        ids = [text * (kind == "point"), *chain.ids, self._reference(chain)]
        stations = list(enumerate([chain.first, *chain.blocks, chain.last]))
        line = 0
        for i, block in stations:
            if not block:
                continue
            hi = length_field(scribe.hi(block))
            if line:
                scribe.act(block.line, "traverse", "station", number, str(i), hi, ids[i + 1])
            else:
                scribe.act(
                    block.line, "traverse", "start", number, chain.start, hi, kind, text, "0"
                )
            line = block.line
            self._shots(block, ids[i], ids[i + 2], block in whole and block not in self.placed)
        scribe.act(line, "traverse", "close", number)
