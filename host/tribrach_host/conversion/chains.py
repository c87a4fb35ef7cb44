"""Finds the traverses in a log: chains of stations that sight each other, between known points."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from tribrach.workflows.traverse.rules.targets import MAX_LEGS
from tribrach_host.conversion.log import Block


@dataclass
class Chain:
    """`first` and `last` are the setups on its two known ends, where there are any."""

    start: str
    first: Block | None
    blocks: list[Block]  # on its new stations
    end: str
    last: Block | None

    @property
    def ids(self) -> list[str]:
        return [self.start, *(block.station.id or "" for block in self.blocks), self.end]


class Chains:
    """The stations of a chain that has been found count as known for the next."""

    def __init__(
        self, blocks: list[Block], is_new: Callable[[str], bool], is_known: Callable[[str], bool]
    ) -> None:
        self._is_new, self._is_known = is_new, is_known
        self._on: dict[str, list[Block]] = {}
        self._targets: dict[tuple[Block, int], dict[str, bool]] = {}
        self._dead: set[Block] = set()  # nothing closes beyond them
        self.claimed: set[str] = set()
        for block in blocks:
            if block.station.id:
                self._on.setdefault(block.station.id, []).append(block)

    def targets(self, block: Block) -> dict[str, bool]:
        """The ids that it has a direction to, and whether it has a distance too."""
        key = block, len(block.shots)
        if key not in self._targets:
            found = self._targets[key] = {}
            for shot in block.shots:
                if shot.hz is not None and shot.id != block.station.id:
                    found[shot.id] = found.get(shot.id, False) or shot.has_distance
        return self._targets[key]

    def _answer(self, block: Block, id: str) -> Block | None:
        """The setup on a target that sights back, if the leg has a distance from either end."""
        here, measured = block.station.id or "", self.targets(block)[id]
        others = [
            other
            for other in self._on.get(id, ())
            if here in self.targets(other) and (measured or self.targets(other)[here])
        ]
        return min(others, key=lambda other: _lateness(block, other), default=None)

    def _is_end(self, id: str) -> bool:
        return id in self.claimed or self._is_known(id)

    def _onward(self, block: Block) -> Iterator[Block]:
        ids = [id for id in self.targets(block) if id in self._on and id not in self.claimed]
        answers = filter(None, (self._answer(block, id) for id in ids if self._is_new(id)))
        return iter(sorted(answers, key=lambda other: _lateness(block, other)))

    def _closures(self, start: str, path: list[Block]) -> Iterator[tuple[str, Block | None]]:
        block = path[-1]
        behind = path[-2].station.id if path[1:] else start
        for id, measured in self.targets(block).items():
            if id != behind and (id == start or self._is_end(id)):
                answer = self._answer(block, id)
                if measured or answer:
                    yield id, answer

    def _search(
        self, start: str, first: Block | None, loops: bool, ways: Iterator[Block]
    ) -> Chain | None:
        """Depth first, as the crew went. The longest chain wins, then one set up on its end."""
        best, best_rank = None, (0, False, False)
        path: list[Block] = []
        stack, seen, entered, tied = [ways], {start}, [], False
        while stack:
            block = next(stack[-1], None)
            if block is None:
                stack.pop()
                del path[-1:]
            elif block.station.id in seen:
                tied = tied or not (path[1:] and block.station.id == path[-2].station.id)
            elif block not in self._dead:
                seen.add(block.station.id or "")
                path.append(block)
                entered.append(block)
                stack.append(self._onward(block))
                for end, last in self._closures(start, path):
                    tied, rank = True, (len(path), last is not None, end != start)
                    if rank > best_rank and len(path) < MAX_LEGS and (loops or end != start):
                        best, best_rank = Chain(start, first, list(path), end, last), rank
        if first and not tied:
            self._dead.update(entered)
        if best:
            self.claimed.update(best.ids[1:-1])
        return best

    def starting_at(self, block: Block, oriented: bool) -> Chain | None:
        """Without an orientation, a loop is no use."""
        start = block.station.id
        return self._search(start, block, oriented, self._onward(block)) if start else None

    def sighting_start(self, block: Block) -> Chain | None:
        """One whose first setup is on a new station, and measures to the known start."""
        id = block.station.id
        if not id or id in self.claimed or not self._is_new(id):
            return None
        starts = (to for to, far in self.targets(block).items() if far and self._is_end(to))
        start = next(starts, None)
        return self._search(start, None, False, iter([block])) if start else None


def _lateness(block: Block, other: Block) -> tuple[bool, int]:
    return other.line < block.line, abs(other.line - block.line)
