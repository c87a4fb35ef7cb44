"""Works a simulated controller as a surveyor does: by its keys, its cable and its screen."""

from collections.abc import Sequence
from pathlib import Path

from tribrach.app.controller import Controller
from tribrach.ui.field import LETTERS
from tribrach_host.sim import pixels, uart
from tribrach_host.sim.board import Peer, SimBoard
from tribrach_host.sim.total_station import TotalStation

Mark = tuple[float, float, float]
_TURN_MS = 10
_MEASURE_MS = 2500


class Pilot:
    """`script` keeps what reached the board, with its time, to play to another: a key, bytes,
    a list of journal entries, or None for a power cut."""

    def __init__(self, root: Path, instrument: TotalStation | None = None) -> None:
        self.root = root
        self.instrument = instrument or TotalStation()
        self.script: list[tuple[int, object]] = []
        self.board = SimBoard(root)
        self.connect(self.instrument)
        self._records = 0
        self._boot()

    def _boot(self) -> None:
        self.controller = Controller(self.board)
        self.wait(_TURN_MS)

    def connect(self, *peers: Peer) -> None:
        self.board.port.peers = [_Overheard(self, peer) for peer in peers]

    def power_cycle(self) -> None:
        """Everything in RAM is lost."""
        self.script.append((self.board.now, None))
        self.controller.book.journal.close()
        self.board.display.frame[:] = bytes(1024)
        self._boot()

    def add_entries(self, entries: Sequence[Sequence[str]]) -> None:
        """Put entries into the open job, as a sync does."""
        self.script.append((self.board.now, list(entries)))
        for fields in entries:
            self.controller.book.append(fields)
        self.controller.book.recompute()
        self.controller.configure_port()

    def wait(self, ms: int) -> None:
        for _ in range(ms // _TURN_MS):
            self.board.now += _TURN_MS
            while self.controller.step():
                pass

    def press(self, keys: str) -> None:
        for key in keys:
            self.script.append((self.board.now, key))
            self.board.keys.append(key)
            self.wait(200)

    def feed(self, data: bytes) -> None:
        self.script.append((self.board.now, data))
        self.board.port.waiting += data
        self.wait(200)

    @property
    def frame(self) -> bytes:
        return bytes(self.board.display.frame)

    @property
    def rows(self) -> list[str]:
        return pixels.read(self.frame)

    @property
    def text(self) -> str:
        return "\n".join(self.rows)

    def enter(self, text: str | float) -> None:
        """Type into the open field and confirm. Empty text clears the field."""
        text = f"{text:.3f}" if isinstance(text, float) else str(text)
        if not text:
            self.press("A" + "C" * (len(self.rows[1].rstrip("▁"))))
        elif self.rows[0][-3:] not in ("123", "ABC", "abc"):
            self.press(text.replace(".", "*").replace("-", "#"))
        else:
            for character in text:
                self._type(character)
        self.press("D")

    def _type(self, character: str) -> None:
        mode = "123" if character in "0123456789." else "abc" if character.islower() else "ABC"
        while not self.rows[0].endswith(mode):
            self.press("#")
        if mode == "123":
            self.press(character.replace(".", "*"))
            return
        key = next(i for i, letters in enumerate(LETTERS) if character.upper() in letters)
        self.press(str(key) * (LETTERS[key].index(character.upper()) + 1))
        self.wait(1000)

    def choose(self, *labels: str) -> None:
        """Pick items from one menu after another, each by the start of its label."""
        for label in labels:
            for _ in range(60):
                lit = [self.frame[page * 128 + 127] == 0xFF for page in range(8)]
                row = self.rows[lit.index(True)] if True in lit else ""
                if row.startswith(label) or (row[:1].isdigit() and row[2:].startswith(label)):
                    break
                self.press("B")
            else:
                raise LookupError(f"no item {label!r} on this screen:\n{self.text}")
            self.press("D")

    def home(self) -> None:
        for _ in range(50):
            if self.rows[0].startswith(f"Job {self.controller.name}"[:18]):
                return
            self.press("C")
        raise LookupError(f"C does not lead to the main menu from:\n{self.text}")

    def shoot(self, mark: Mark, ht: float = 1.5, face: int = 1, distance: bool = True) -> None:
        """Aim at a pole and press the instrument's own key."""
        self._records += 1
        self.instrument.aim(*mark, ht, face)
        record = self.instrument.record(self._records, distance)
        if self.instrument.wire.make or self.instrument.framing:
            self.wait(_MEASURE_MS)
            self.send(record)
        else:
            self.feed(record)
        self.wait(300)

    def send(self, record: bytes) -> None:
        """Have the instrument push these bytes at its own pace, and wait until they are out."""
        self.instrument.wire.push(record, self.board.now)
        for _ in range(len(record) * 10_000 // self.instrument.wire.baud // _TURN_MS + 2):
            self.wait(_TURN_MS)

    def enter_point(self, id: str, mark: Mark, design: bool = False) -> None:
        self.home()
        self.choose("Points", "Enter", "Id")
        self.enter(id)
        for value in mark:
            self.press("D")
            self.enter(float(value))
        if design:
            self.choose("Kind")
        self.choose("Store")
        self.home()

    def set(self, group: str, label: str, value: str) -> None:
        self.home()
        self.choose("Settings", group, label)
        if "D OK" in self.rows[-1]:
            self.enter(value)
        else:
            self.choose(value)
        if "D Yes" in self.rows[-1]:
            self.press("D")
        self.home()


class _Overheard:
    def __init__(self, pilot: Pilot, peer: Peer) -> None:
        self.pilot, self.peer = pilot, peer

    def _ends(self) -> tuple[uart.Setting, uart.Setting]:
        """The controller's setting and the peer's."""
        ours, peer = self.pilot.board.port.settings, self.peer
        if isinstance(peer, TotalStation) and peer.framing:
            return ours, (peer.wire.baud, peer.framing)
        return ours, ours

    def receive(self, data: bytes, now_ms: int) -> None:
        self.peer.receive(uart.carry(data, *self._ends(), mark=b"\xff"), now_ms)

    def transmit(self, now_ms: int) -> bytes:
        ours, theirs = self._ends()
        data = uart.carry(self.peer.transmit(now_ms), theirs, ours)
        if data:
            self.pilot.script.append((now_ms - _TURN_MS, data))
        return data
