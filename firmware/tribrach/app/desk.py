"""The shell with its open job: opening that, the room left for it, and recovering it."""

import sys

from tribrach import BUILD
from tribrach.app.home import Home
from tribrach.app.intake import Intake
from tribrach.app.memory import Collector, Memory
from tribrach.app.workflows import WORKFLOWS
from tribrach.job.book import FieldBook
from tribrach.job.checks import FAIL, WARN
from tribrach.store import files
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.hal import Board

_RESERVE = 24_000  # flash that the journal leaves to the index and to littlefs itself
_SHOT_BYTES = 200
_WARN_SHOTS = (50, 200, 500)  # a full flash is announced with this many shots to go
_SLOW_MS = 110  # work that has taken longer shows its progress
_LOG_BYTES = 3000


class Desk(Shell):
    def __init__(self, board: "Board") -> None:
        self.collector, self.intake = Collector(), Intake(board)
        super().__init__(board, self.intake, WORKFLOWS.screen)
        self.memory = Memory([self], self.intake)
        self.began = board.ticks()  # the turn in hand
        self.measured = 0  # the journal's size when the free flash was last asked for
        self._warned = len(_WARN_SHOTS)
        self._port = "19200", "8N1"
        board.port.configure(19200, "8N1")
        self.push(Home(self))

    def open_job(self, name: str) -> None:
        path = self.folder + "/" + name
        # littlefs rewrites a folder's list at every 15th commit, and a long one takes 30 ms.
        book = FieldBook(WORKFLOWS, path + "/journal", path + "/cache")
        book.clock, book.visit = self.board.clock, self.memory.visit
        book.progress, book.pulse = self.progress, self.pulse
        book.recompute()
        if self.name:
            self.book.journal.close()
        self.book, self.name = book, name
        self.remember()
        self.measure_room()
        if book.job.damaged:
            self.tell_damaged(book.job.damaged)

    def tell_damaged(self, count: int) -> None:
        advice = "Entries hit: %d. Sync the job and read the report." % count
        self.tell(WARN, "Journal damaged", advice)

    def configure_port(self) -> None:
        settings = self.book.job.settings
        wanted = self.active.port or (settings["baud"], settings["framing"])
        if self._port != wanted:
            baud, framing = self._port = wanted
            self.board.port.configure(int(baud), framing)

    def pulse(self) -> None:
        """Between the steps of long work: feed the watchdog, and empty the port's buffer."""
        self.board.service()
        self.intake.gather()

    def progress(self, percent: int) -> None:
        """The same where there is stack to spare, and the user is told too."""
        self.collector.expect_long_work()
        self.board.service()
        if self.intake.link and self.intake.link.needs_stack:
            self.intake.gather()
        else:
            self.intake.listen()
        if (self.board.ticks() - self.began) & 0x3FFFFFFF > _SLOW_MS:
            self.busy(percent)

    def measure_room(self) -> None:
        self.book.journal.close()  # littlefs counts a file twice while a write to it is prepared
        self.measured = self.book.journal.size
        self.book.room = self.board.free() - _RESERVE
        shots = max(self.book.room + self.book.job.index.list_bytes, 0) // _SHOT_BYTES
        stage = len([limit for limit in _WARN_SHOTS if shots >= limit])
        if stage < self._warned:
            advice = "Room for about %d more shots. Sync, then remove a job." % shots
            self.tell(WARN if shots else FAIL, "Flash nearly full", advice)
        self._warned = stage

    def release(self) -> None:
        self.intake.forget_silent_receiver()
        self.memory.release(self.stack, self.ready, self.book.job)

    def recover(self, from_top: bool = False) -> None:
        """Believe only the journal."""
        self.book.journal.close()
        self.book.recompute(from_top)
        self.dirty = True

    def close_screens(self, depth: int = 1) -> None:
        """All but so many."""
        del self.stack[max(depth, 1) :]
        self.intake.tap, self.ready = None, []
        self.unsaved = True

    def log(self, error: BaseException) -> str:
        """Add the traceback to errors.log, which never grows past a block. Returns the cause."""
        exhausted = isinstance(error, MemoryError)
        if exhausted:
            self.close_screens()
            if self.name:
                self.release()
            self.collector.tidy()
        path = self.board.root + "/errors.log"
        try:
            with open(path, "w" if files.size(path) > _LOG_BYTES else "a") as file:
                file.write("Build %s\n" % BUILD)
                if sys.implementation.name == "micropython":
                    sys.print_exception(error, file)  # type: ignore[attr-defined]
                else:
                    __import__("traceback").print_exception(error, file=file)
        except OSError:
            pass
        return "Out of memory." if exhausted else repr(error)[:42] + "."
