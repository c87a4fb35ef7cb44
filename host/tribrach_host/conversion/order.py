"""The order in which a log's setups can be placed."""

import heapq
from collections import defaultdict
from collections.abc import Iterable

from tribrach_host.conversion.log import Block

_NOW, _WEAK, _ASSUMED = range(3)


class Order:
    """Gives each setup once enough of its points are known, the earliest in the file first.

    A setup that needs an assumption waits until nothing else can be done.
    """

    def __init__(self, blocks: list[Block], oriented: bool, with_control: bool) -> None:
        self.blocks: list[Block] = []
        self.oriented, self.with_control = oriented, with_control
        self._left: dict[Block, int] = {}
        self._known: set[str] = set()
        self._ready: list[tuple[int, int]] = []
        self._offered: set[tuple[int, int]] = set()
        self._observations: list[int] = []  # directions and distances to known points
        self._waiting: dict[str, dict[int, int]] = defaultdict(dict)
        for block in blocks:
            self.add(block)

    def add(self, block: Block) -> None:
        i = self._left[block] = len(self.blocks)
        self.blocks.append(block)
        self._observations.append(0)
        for shot in block.shots:
            if shot.reading.hz is not None and shot.id != block.station.id:
                worth = 2 if shot.reading.slope or shot.reading.distance else 1
                self._waiting[shot.id][i] = max(worth, self._waiting[shot.id].get(i, 0))
        if block.station.id:
            self._waiting[block.station.id][i] = 0
        if block.has_coordinates():
            self._push(_ASSUMED if self.with_control else _NOW, i)
        elif block.station.e is not None:
            self._push(_ASSUMED, i)
        self.learn(self._known & {block.station.id or "", *(shot.id for shot in block.shots)})

    def _push(self, rank: int, i: int) -> None:
        if (rank, i) not in self._offered:
            self._offered.add((rank, i))
            heapq.heappush(self._ready, (rank, i))

    def learn(self, ids: Iterable[str]) -> None:
        for id in ids:
            self._known.add(id)
            for i, worth in self._waiting.pop(id, {}).items():
                self._observations[i] += worth
                record, count = self.blocks[i].station, self._observations[i]
                placed = record.e is not None or record.id in self._known
                if count >= (1 if placed else 4):
                    self._push(_NOW, i)
                elif count == 3:
                    self._push(_WEAK, i)
                elif placed and (self.oriented or self.blocks[i].oriented):
                    self._push(_ASSUMED, i)

    def knows(self, id: str | None) -> bool:
        return id in self._known

    def left(self) -> list[Block]:
        return list(self._left)

    def is_left(self, block: Block) -> bool:
        return block in self._left

    def take(self, block: Block) -> None:
        self._left.pop(block, None)

    def next(self) -> Block | None:
        while self._ready:
            block = self.blocks[heapq.heappop(self._ready)[1]]
            if self.is_left(block):
                self.take(block)
                return block
        return None
