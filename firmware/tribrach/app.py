"""The main loop: bytes, keys, screen, and chores when there is nothing else to do."""

import gc
import json
import sys

from tribrach.core import SurveyError
from tribrach.intake import Intake
from tribrach.resident import age, collect_early, spare_stack, tidy, unload
from tribrach.store.index import StaleIndex
from tribrach.survey.book import BATCH, FieldBook
from tribrach.survey.checks import FAIL, PASS, WARN
from tribrach.ui import MARKS
from tribrach.ui.field import Field
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.hal import Board
    from tribrach.survey.checks import Outcome
    from tribrach.ui.alert import Actions

_RESERVE = 40_000  # flash that the journal leaves to the index and to littlefs itself
_SHOT_BYTES = 200
_WARN_SHOTS = (50, 200, 500)  # a full flash is announced with this many shots to go
_QUIET_MS = 150
_IDLE_MARK = 8
_BULK = 800  # bytes of waiting index records that are worth a mark
_SLOW_MS = 300
_SLOW_MARK_MS = 3000
_AUDIT_MS = 5000  # of quiet, before the journal is checked
_FILE_STACK, _SERVICE_STACK, _LISTENING_STACK = 400, 1000, 3000  # bytes; listening may load code
_COLLECTS = sys.implementation.name == "micropython"  # CPython gains nothing, and takes long


class Controller(Shell):
    def __init__(self, board: "Board", resumes: bool = True) -> None:
        """Without `resumes`, call startup.resume next. Its replay then has more stack."""
        super().__init__(board)
        self.intake = Intake(self)
        self.folder = board.root + "/jobs"
        self._port: tuple[str, str] | None = None
        self._warned = len(_WARN_SHOTS)
        self._busy = self._began = 0
        self._batch = BATCH
        self._audit: tuple[int, int] | None = None
        self._litter = self._outdated = False
        self.configure("19200", "8N1")
        self.go("home.Home")
        if resumes:
            from tribrach.startup import resume

            resume(self)

    def open_job(self, name: str) -> None:
        path = self.folder + "/" + name
        # littlefs rewrites a folder's list at every 15th commit, and a long one takes 30 ms.
        book = FieldBook(path + "/journal", path + "/cache")
        book.clock, book.progress, book.pulse = self.board.clock, self._progress, self.pulse
        book.recompute()
        if self.name:
            self.book.journal.close()
        self.book, self.name = book, name
        self.remember()
        self.measure_room()
        self._audit = 0, 0
        if book.job.damaged:
            from tribrach.audit import tell

            tell(self, book.job.damaged)

    def configure(self, baud: str, framing: str) -> None:
        if self._port != (baud, framing):
            self._port = baud, framing
            self.board.port.configure(int(baud), framing)

    def pulse(self) -> None:
        """Between the steps of long work: feed the watchdog, and empty the port's buffer."""
        spare = spare_stack(_FILE_STACK)
        if spare > _SERVICE_STACK:
            self.board.service()
        if spare > _LISTENING_STACK:
            self.intake.listen(self.board.ticks())

    def _progress(self, percent: int) -> None:
        if _COLLECTS:
            collect_early()
        self.pulse()
        age()
        if (self.board.ticks() - self._began) & 0x3FFFFFFF > _SLOW_MS:
            self.busy("Computing", percent)

    def measure_room(self) -> None:
        self._measured = self.book.journal.size
        self.book.room = self.board.free() - _RESERVE
        shots = max(self.book.room, 0) // _SHOT_BYTES
        stage = len([limit for limit in _WARN_SHOTS if shots >= limit])
        if stage < self._warned:
            advice = "Room for about %d more shots. Sync, then remove a job." % shots
            self.tell(WARN if shots else FAIL, "Flash nearly full", advice)
        self._warned = stage

    def run(self) -> None:
        self.board.resume()
        self.dirty = True
        try:
            while True:
                # A line that has begun will end soon, and its verdict must not wait.
                if not (self.step() or self.intake.reader.pending):
                    self.board.rest()
        except Exception:
            # Even recovery has failed. The watchdog, left unfed, starts the board afresh.
            self.board.signal("fail")
            raise
        except BaseException:
            self.board.pause()
            from tribrach.startup import suspend

            suspend(self)
            raise

    def step(self) -> bool:
        """One turn of the loop; False if there was nothing to do."""
        board = self.board
        try:
            self._began = board.ticks()
            board.service()
            if self._outdated:
                self.recover()
            # Each step reads the clock anew: a time before one that it has noted would wrap round.
            if self.link or self.book.job.settings["protocol"] != "push":
                self.intake.connect().tick(board.ticks())
            self.intake.listen(board.ticks())
            # The port is empty now, unless the queue is full and must go first.
            outcomes = None
            if self.intake.queue:
                age()
                outcomes = self.intake.store()
            if outcomes:
                self._announce(outcomes)
            key = None if outcomes else board.key()
            if key:
                board.signal("key")
                if not (self.link and self.link.press(key, board.ticks())):
                    self.press(key)
                self.configure(self.book.job.settings["baud"], self.book.job.settings["framing"])
            self.tick(board.ticks())
            if self.dirty:
                self.draw()
                self._litter = _COLLECTS
            for outcome in outcomes or ():
                self._publish(outcome)
            if outcomes or key:
                self._busy = board.ticks()
                if self.unsaved:
                    self._chores()  # what the next shot is for must not be lost with the power
                if self.book.unmarked < self._batch:
                    return True
            return self._chores()
        except SurveyError as error:
            self.tell(FAIL, "Not possible", "%s." % error)
        except StaleIndex:
            self._outdated = True
        except Exception as error:
            self._fail(error)
        return True

    def _announce(self, outcomes: "list[Outcome]") -> None:
        """Show a batch that is in flash. Its worst line gives the verdict."""
        age()
        while self.top.outdated_by(outcomes[-1]):
            self.stack.pop()
        screen, depth = self.active, len(self.stack)
        self.dirty = True
        shown = [screen.shot(outcome) for outcome in outcomes][-1]
        last = worst = outcomes[-1]
        for outcome in outcomes:
            worst = outcome if outcome.level > worst.level else worst
        if worst.level and not (self.tap and worst.kind == "damaged"):
            age()
            self._warn(worst, last, screen.remedies(worst) if worst is last else ())
        elif not worst.level and len(self.stack) == depth:
            self.board.signal(last.signal)
        if not shown and not worst.level:
            self.toast("%s %s stored" % (MARKS[PASS], last.id or "Line"))

    def _warn(self, worst: "Outcome", last: "Outcome", actions: "Actions") -> None:
        subject = worst.id or ""
        if worst.kind == "damaged":
            # Within a memory dump the next line is no repeat of it, and must not hide the loss.
            self.pulse()
            if last.kind != "damaged" or self.intake.queue or self.intake.reader.pending:
                subject = "One of several"
        self.alert(worst.checks, subject, actions).passing = worst.kind != "lost"

    def _publish(self, outcome: "Outcome") -> None:
        """For `tribrach watch`."""
        fields = [self.name, outcome.kind, outcome.id, outcome.position, outcome.checks]
        self.board.send("\x1e" + json.dumps(fields))

    def _chores(self) -> bool:
        book, board = self.book, self.board
        now = board.ticks()
        fault = board.fault()
        if fault:
            self.tell(WARN, "Controller", fault)
            return True
        quiet = min((now - self._busy) & 0x3FFFFFFF, (now - self.intake.heard) & 0x3FFFFFFF)
        settled = quiet > _QUIET_MS or (now - self._busy) & 0x3FFFFFFF > 20 * _QUIET_MS
        due = book.unmarked >= (_IDLE_MARK if settled else self._batch)
        overdue = book.unmarked > self._batch + BATCH
        if (due or self.unsaved) and (overdue or board.port.may_stall()):
            age()
            try:
                if self.unsaved:
                    self.save()
                if due:
                    self._mark(now)
            except OSError:
                self._measured = 0  # both are only caches, and measuring stops the recording
            # littlefs counts every block to say what is free, so a long job asks less often.
            if due and book.journal.size >= self._measured + (self._measured >> 9):
                self.measure_room()
        elif self._litter and settled:
            # Do these now, or they will happen in the middle of a shot.
            self._litter = False
            if sum(map(len, book.job.index.pending.values())) > _BULK:
                book.unmarked = max(book.unmarked, _IDLE_MARK)
            age()
            if not self.top.code():
                book.journal.close()  # an open file takes 1 KB
            elif board.port.may_stall():
                book.journal.prepare()
            if not self.top.modal:
                _ = Field  # loads it: the next key may open a question
            tidy()
        elif self._audit and quiet > _AUDIT_MS:
            from tribrach.audit import step

            place, self._audit = self._audit, None
            self._audit = step(self, *place)
            self._litter = _COLLECTS and not self._audit
        else:
            return False
        return True

    def _mark(self, began: int) -> None:
        if _COLLECTS and self.book.unmarked >= BATCH:  # lines have come with no pause to tidy in
            collect_early()
        self.book.mark()
        # Slow erases must not take more time than the lines of a dump leave over.
        slow = (self.board.ticks() - began) & 0x3FFFFFFF > _SLOW_MARK_MS
        self._batch = 4 * BATCH if slow else BATCH

    def recover(self) -> None:
        """Believe only the journal."""
        from_top, self._outdated = self._outdated, False
        self.book.journal.close()
        self.book.recompute(from_top)
        self.dirty = True

    def log(self, error: BaseException) -> str:
        """Write the error to the log, and return what to tell the user."""
        if isinstance(error, MemoryError):
            del self.stack[1:]
            self.tap = None
            unload()
            gc.collect()
        from tribrach.startup import log

        return log(self, error)

    def _fail(self, error: Exception) -> None:
        """The screen that failed is closed, so that it cannot fail for ever."""
        if isinstance(error, OSError) and error.errno == 28:
            self.recover()
            self.tell(FAIL, "NOT RECORDED", "The flash is full. Sync, then remove a job.")
            return
        advice = self.log(error)
        del self.stack[max(len(self.stack) - 1, 1) :]
        self.tap = None
        self.unsaved = True
        try:
            self.recover()
        finally:
            self.tell(FAIL, "Internal error", advice + " Recording goes on.")
