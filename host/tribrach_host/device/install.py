"""Puts the firmware on a board. Jobs are never touched."""

import contextlib
import hashlib
import io
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from tribrach_host import boards, build
from tribrach_host.device.ports import silent
from tribrach_host.device.reporting import Reporter
from tribrach_host.device.room import BLOCK, largest_journal, make_room
from tribrach_host.device.session import REBOOT, attend
from tribrach_host.errors import UserError

OLDEST = (1, 25)
HEAP_KB = 150  # the least that a board must have, and the benchmark's budget
_RADIO_PINS = 25, 29
_BYTECODE = 6  # the .mpy version that mpy-cross writes
_REPLAY_RATE = 2000  # bytes of a journal a second, well below what a Pico reads


@dataclass(frozen=True)
class Runtime:
    name: str
    version: tuple[int, ...]
    machine: str
    bytecode: int
    heap: int  # bytes

    def __str__(self) -> str:
        return f"MicroPython {'.'.join(map(str, self.version))} on {self.machine}"

    @property
    def chip(self) -> str:
        """From "Raspberry Pi Pico with RP2040" or "Generic ESP32S3 module with ESP32-S3"."""
        chip = self.machine.rpartition(" with ")[2].lower()
        return re.sub(r"[^a-z0-9]", "", chip).removesuffix("riscv").removesuffix("unicore")

    @property
    def has_radio_pins(self) -> bool:
        """A Pico W or a Pico 2 W."""
        return bool(re.search(r"Pico ?2? W\b", self.machine))

    def check(self) -> None:
        wanted = f"MicroPython {OLDEST[0]}.{OLDEST[1]} or later"
        if self.name != "micropython":
            raise UserError(f"The board runs {self.name}. Tribrach needs {wanted}.")
        if self.version < OLDEST:
            raise UserError(f"{self} is too old. Sync any jobs, then flash {wanted}.")
        if self.chip == "esp32d2wd":
            raise UserError(
                f"{self} has 320 KB for files, which the firmware alone would fill. If the board"
                " has 4 MB of flash, use the standard build ESP32_GENERIC; otherwise another board."
            )
        if self.bytecode != _BYTECODE:
            raise UserError(f"{self} cannot load this firmware. Update the tribrach package.")
        if self.heap < HEAP_KB * 1024:
            raise UserError(
                f"{self} has {self.heap // 1024} KB of heap, which is too small: Tribrach needs"
                f" {HEAP_KB} KB. Take out any boot.py that starts Wi-Fi or Bluetooth, and switch"
                " the board off and on. If that does not help, use another board."
            )


@contextlib.contextmanager
def stopped(transport: SerialTransport) -> Iterator[Runtime]:
    """In the raw REPL, with no reset. If the block raises, what ran before runs again."""
    with contextlib.redirect_stdout(io.StringIO()):  # mpremote prints what it heard instead
        for last in (False, True):
            try:
                transport.enter_raw_repl(False, transport.serial.timeout / 2)
                break
            except TransportError as error:
                if last:
                    raise silent(transport) from error
    try:
        transport.exec("import gc,os,sys")
        name, version, machine, bytecode = transport.eval(
            "[getattr(sys.implementation,k,d) for k,d in"
            "(('name',''),('version',()),('_machine','a board'),('_mpy',0))]"
        )
        # On an ESP32 this includes what the heap can still grow by.
        heap = transport.eval("gc.mem_alloc()+gc.mem_free()")
        yield Runtime(name, tuple(version[:3]), machine, bytecode & 0xFF, heap)
    except BaseException:
        with contextlib.suppress(OSError, TransportError):
            _carry_on(transport)
        raise


def _carry_on(transport: SerialTransport) -> None:
    transport.enter_raw_repl(False, 2)
    if transport.eval("'controller' in globals()"):
        transport.exec_raw_no_follow("controller.run()")
    else:
        transport.serial.write(REBOOT)


def _board_for(runtime: Runtime, given: str | None) -> str:
    if given:
        chip = boards.load(given)["chip"]
        if chip != runtime.chip:
            raise UserError(f"The board '{given}' has an {chip}, but this is {runtime.machine}.")
        return given
    fitting = [name for name in boards.names() if boards.load(name)["chip"] == runtime.chip]
    if len(fitting) != 1:
        choice = ", ".join(fitting or boards.names())
        raise UserError(f"Cannot tell the board from '{runtime.machine}'. Use --board: {choice}.")
    return fitting[0]


def _without_radio_pins(data: bytes, reporter: Reporter) -> bytes:
    config = json.loads(data)
    if config.get("battery", {}).get("pin") in _RADIO_PINS:
        del config["battery"]
        data = json.dumps(config).encode()
        reporter.say(
            "This board's radio takes the battery pin, so no warning comes when that is low."
        )
    for signal, pin in boards.pins(config).items():
        if pin in _RADIO_PINS:
            raise UserError(f"{signal}: GPIO {pin} belongs to this board's radio. Choose another.")
    return data


def _own_pins(transport: SerialTransport) -> bytes | None:
    data = bytes(transport.fs_readfile("/board.json"))
    try:
        return None if boards.problems(json.loads(data)) else data
    except ValueError:
        return None


def _holds(transport: SerialTransport, present: list[str], name: str, data: bytes) -> bool:
    return (
        name in present
        and transport.eval(f"os.stat({'/' + name!r})[6]") == len(data)
        and transport.fs_hashfile("/" + name, "sha256", 1024) == hashlib.sha256(data).digest()
    )


def _copy(transport: SerialTransport, name: str, data: bytes, reporter: Reporter) -> None:
    transport.exec(f"if {name!r} in os.listdir('/'):os.remove({'/' + name!r})")
    final = name.removesuffix(".new")
    make_room(transport, final, len(data), reporter)
    with reporter.task(f"Copying {final}", len(data)) as progress:
        chunk = BLOCK // 2
        transport.fs_writefile("/" + name, data, chunk, lambda done, size: progress(chunk))
    if not _holds(transport, [name], name, data):
        raise UserError(f"{name} arrived damaged. Run the command again, or try another cable.")


def _switch(transport: SerialTransport, names: list[str], backup: str | None) -> None:
    """In one command, which the board finishes without the host. main.py comes last."""
    moves = [("main.py", backup)] if backup else []
    moves += [(f"{name}.new", name) for name in sorted(names, key=lambda name: name == "main.py")]
    transport.exec(f"for a,b in {moves!r}:os.rename('/'+a,'/'+b)")


def _backup_name(transport: SerialTransport, present: list[str], allowed: bool) -> str | None:
    """Where a main.py that is not ours goes."""
    if "main.py" not in present:
        return None
    text = transport.fs_readfile("/main.py", 1024)
    if b"tribrach.pack" in text or not text.strip():
        return None
    name = next(n for i in range(1, len(present) + 2) if (n := f"main{i}.bak") not in present)
    if not allowed:
        raise UserError(
            "The board has a main.py that is not Tribrach's."
            f" With --replace-main it is kept as {name}, and no longer runs."
        )
    return name


def install(
    transport: SerialTransport, board: str | None, replace_main: bool, reporter: Reporter
) -> None:
    with stopped(transport) as runtime:
        runtime.check()
        reporter.say(f"{runtime}.")
        present = transport.eval("os.listdir('/')")
        pins = _own_pins(transport) if not board and "board.json" in present else None
        if pins and json.loads(pins)["chip"] == runtime.chip:
            files = build.device_files(boards.names()[0]) | {"board.json": pins}
            reporter.say("The board keeps its pins; --board replaces them.")
        else:
            files = build.device_files(_board_for(runtime, board))
        if runtime.has_radio_pins:
            files = files | {"board.json": _without_radio_pins(files["board.json"], reporter)}
        stale = [name for name, data in files.items() if not _holds(transport, present, name, data)]
        backup = _backup_name(transport, present, replace_main) if "main.py" in stale else None
        replay = largest_journal(transport) // _REPLAY_RATE if stale else 0
        if stale:
            # The running controller has most of the RAM, and must not import from a new pack.
            transport.enter_raw_repl(True)
            transport.exec("import os")
            for name in stale:
                if not _holds(transport, present, f"{name}.new", files[name]):
                    _copy(transport, f"{name}.new", files[name], reporter)
            _switch(transport, stale, backup)
    if backup:
        reporter.say(f"The old main.py is now {backup}.")
    if replay > 30:
        reporter.say("The controller reads its open job anew. A large one takes a few minutes.")
    with attend(transport, restart=bool(stale), patience=replay) as session:
        state = "is installed and running" if stale else "was already installed"
        reporter.say(f"Tribrach {session.version} {state} on {session.board} {session.serial}.")
