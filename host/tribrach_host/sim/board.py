"""The simulator's board. It runs the firmware unchanged, in a folder and on its own clock."""

import os
from collections import deque
from pathlib import Path
from typing import Protocol

FLASH_BYTES = 1_200_000  # what a Pico has left for jobs


class Peer(Protocol):
    """An instrument at the other end of the serial line."""

    def receive(self, data: bytes, now_ms: int) -> None: ...

    def transmit(self, now_ms: int) -> bytes: ...


class Panel:
    """Holds only what was sent to it, as a real one does."""

    ok = True

    def __init__(self) -> None:
        self.frame = bytearray(1024)

    def show(self, frame: bytearray, pages: int) -> None:
        for at in (page * 128 for page in range(8) if pages >> page & 1):
            self.frame[at : at + 128] = frame[at : at + 128]


class Line:
    def __init__(self, board: "SimBoard") -> None:
        self.board = board
        self.peers: list[Peer] = []
        self.waiting = b""
        self.settings = (0, "")

    def configure(self, baud: int, framing: str) -> None:
        self.settings = baud, framing

    def read(self) -> bytes:
        self.waiting += b"".join(peer.transmit(self.board.now) for peer in self.peers)
        data, self.waiting = self.waiting[:1024], self.waiting[1024:]
        return data

    def write(self, data: bytes) -> None:
        for peer in self.peers:
            peer.receive(data, self.board.now)

    def may_stall(self) -> bool:
        return True


class SimBoard:
    name = "simulator"

    def __init__(self, root: Path, serial: str = "51300001") -> None:
        root.mkdir(parents=True, exist_ok=True)
        self.root = root.as_posix()
        self.serial = serial
        self.display = Panel()
        self.port = Line(self)
        self.flash_bytes = FLASH_BYTES
        self.now = 0
        self.keys: deque[str] = deque()
        self.faults: deque[str] = deque()
        self.signals: deque[str] = deque(maxlen=1000)
        self.sent: deque[str] = deque(maxlen=1000)
        self._epoch: int | None = None

    def key(self) -> str | None:
        return self.keys.popleft() if self.keys else None

    def fault(self) -> str | None:
        return self.faults.popleft() if self.faults else None

    def signal(self, name: str) -> None:
        self.signals.append(name)

    def ticks(self) -> int:
        return self.now & 0x3FFFFFFF

    def clock(self) -> int | None:
        return None if self._epoch is None else self._epoch + self.now // 1000

    def set_clock(self, seconds: int) -> None:
        self._epoch = seconds - self.now // 1000

    def free(self) -> int:
        walk = os.walk(f"{self.root}/jobs")
        return self.flash_bytes - sum(os.stat(f"{d}/{f}").st_size for d, _, fs in walk for f in fs)

    def service(self) -> None:
        """There is no watchdog to feed."""

    def rest(self) -> None:
        self.now += 10

    def send(self, text: str) -> None:
        self.sent.append(text)

    def pause(self) -> None:
        """Nothing runs in the background."""

    def resume(self) -> None:
        """Nothing runs in the background."""
