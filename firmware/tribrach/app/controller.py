"""The main loop: lines, keys, the screen, and chores when there is nothing else to do."""

from tribrach.app.chores import Chores
from tribrach.app.desk import Desk
from tribrach.app.recording import Recording
from tribrach.core import SurveyError
from tribrach.instruments.any_line import LEICA
from tribrach.job.checks import FAIL, Outcome, Unchanged
from tribrach.store.index import StaleIndex
from tribrach.ui import BIG_INVERSE, INVERSE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.hal import Board

_NO_SPACE = 28  # errno


class Controller(Desk):
    def __init__(self, board: "Board") -> None:
        from tribrach.app.startup import resume

        super().__init__(board)
        self.recording, self.chores = Recording(self), Chores(self)
        self._stale = False  # the index has turned out to be damaged
        resume(self)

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
            self.suspend()
            raise

    def step(self) -> bool:
        """One turn of the loop; False if there was nothing to do."""
        try:
            self._begin_turn()
            self._command_instrument()
            outcomes = self._take_lines()
            pressed = not outcomes and self._take_key()
            self._update_screen()
            if not (outcomes or pressed):
                return self.chores.when_idle()
            self.recording.publish(outcomes)
            self.chores.after_work(pressed)
        except Unchanged:
            self.toast("Nothing changes")
        except SurveyError as error:
            self.tell(FAIL, "Not possible", "%s." % error)
        except StaleIndex:
            self._stale = True
        except Exception as error:
            self._fail(error)
        return True

    def _begin_turn(self) -> None:
        self.began = self.board.ticks()
        self.board.service()
        if self._stale:
            self._stale = False
            self.recover(True)

    def _command_instrument(self) -> None:
        intake, protocol = self.intake, self.book.job.settings["protocol"]
        if protocol != intake.protocol:
            intake.disconnect(protocol)
        if intake.link:
            intake.link.tick(self.board.ticks())
        elif protocol != "push":
            if protocol in LEICA:
                from tribrach.app.link import Link

                intake.connect(Link(self))
            else:
                from tribrach.app.make_link import MakeLink

                intake.connect(MakeLink(self))
            self.dirty = True

    def _take_lines(self) -> list[Outcome]:
        intake = self.intake
        intake.listen()
        outcomes = self.recording.store() if intake.queue else []
        if outcomes and intake.link:
            intake.link.stored(outcomes)
        if outcomes:
            self.recording.announce(outcomes)
        return outcomes

    def _take_key(self) -> bool:
        key = self.board.key()
        if key:
            self.board.signal("key")
            if not (self.intake.link and self.intake.link.press(key)):
                self.press(key)
            self.configure_port()
        return bool(key)

    def _update_screen(self) -> None:
        # The clock is read anew: a time before one that the turn has noted would wrap round.
        self.tick(self.board.ticks())
        if self.dirty:
            self.draw()
            self.chores.untidy = True

    def _fail(self, error: Exception) -> None:
        """The screen that failed is closed, so that it cannot fail for ever."""
        if isinstance(error, OSError) and error.errno == _NO_SPACE:
            self.recover()
            self.tell(FAIL, "NOT RECORDED", "The flash is full. Sync, then remove a job.")
            return
        advice = self.log(error)
        self.close_screens(len(self.stack) - 1)
        self.configure_port()
        try:
            self.recover()
        finally:
            self.tell(FAIL, "Internal error", advice + " Recording goes on.")

    def suspend(self) -> None:
        """The host has taken over. Lines wait in the port's buffer until the loop runs again."""
        self.show(
            [BIG_INVERSE + "NOT", BIG_INVERSE + "RECORDING"]
            + [INVERSE + row for row in ("", "The computer has the", "controller. Wait.", "")]
        )
        self.book.journal.close()
        self.chores.untidy = True
        try:
            self.save()
        except OSError:
            pass  # a full flash is a reason to sync
