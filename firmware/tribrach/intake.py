"""From the serial port into the journal."""

from tribrach.core import SurveyError
from tribrach.instruments.lines import LineReader
from tribrach.store.journal import pack_line
from tribrach.survey.checks import FAIL, Outcome, notice
from tribrach.survey.job import RAW
from tribrach.survey.recorder import record

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.app import Controller
    from tribrach.link import Link
    from tribrach.survey.recorder import Aim

_SILENCE_MS = 1500  # after which a line without an end is given up
_NOISE = 10  # damaged lines in a row, after which those that are not even text are not kept
_QUEUE = 96  # lines; a mark that erases for every index file can take 10 s


def _failure(kind: str, ref: int, title: str, advice: str) -> Outcome:
    outcome = Outcome(kind, ref)
    outcome.checks.append(notice(FAIL, title, advice))
    return outcome


def _as_noise(line: bytes) -> Outcome | None:
    """A wrong baud rate must not fill the flash."""
    if len([c for c in line if not 32 <= c < 127]) <= min(len(line) // 4, 5):
        return None
    advice = "Find the baud rate and parity in Settings, Line monitor."
    return _failure("damaged", -1, "Noise on the line", advice)


class Intake:
    def __init__(self, controller: "Controller") -> None:
        self.controller = controller
        self.reader = LineReader()
        # A reply to the controller's own request comes with the aim that it was asked for.
        self.queue: "list[bytes | tuple[bytes, Aim | None]]" = []
        self.heard = 0  # when the last byte came
        self._damaged = 0

    def connect(self) -> "Link":
        controller = self.controller
        if not controller.link:
            from tribrach.link import Link

            controller.link = Link(controller)
        return controller.link

    def _sort(self, lines: list[bytes], now: int) -> None:
        """Queue what is to be recorded. The job may be half replayed, so this leaves it alone."""
        controller = self.controller
        for line in lines:
            if controller.link and controller.link.hear(line, now):
                continue
            if not controller.receiver and (b"$" in line or line[-3:-2] == b"*"):
                from tribrach.link_nmea import Receiver

                controller.receiver = Receiver(controller.board)
            self.queue += controller.receiver.hear(line, now) if controller.receiver else [line]

    def listen(self, now: int) -> None:
        port, tap = self.controller.board.port, self.controller.tap
        while len(self.queue) < _QUEUE:
            try:
                data = port.read()
                if not data:
                    if self.reader.pending and (now - self.heard) & 0x3FFFFFFF > _SILENCE_MS:
                        self._sort(self.reader.cut(), now)
                    return
                self.heard = now
                if tap:
                    tap(data)
                self._sort(self.reader.feed(data), now)
            except Exception:
                self.reader.pending = b"\0"  # bytes may be gone: what follows must not join on
                raise

    def store(self) -> list[Outcome]:
        """Record the waiting lines with one write. Returns their outcomes once they are safe."""
        controller = self.controller
        book = controller.book
        outcomes: list[Outcome] = []
        try:
            while self.queue and len(outcomes) < _QUEUE:
                item = self.queue.pop(0)
                line = item[0] if isinstance(item, tuple) else item
                doubted = self._damaged >= _NOISE or controller.tap
                outcome = (doubted and _as_noise(line)) or self._record(line, item)
                self._damaged = self._damaged + 1 if outcome.kind == "damaged" else 0
                outcomes.append(outcome)
                if self.queue:
                    controller.pulse()
            book.journal.commit()
        except (OSError, SurveyError) as error:
            if isinstance(error, OSError):
                outcomes = []
                controller.recover()
            else:
                book.journal.commit()
            cause = "the flash cannot be written" if isinstance(error, OSError) else error
            outcomes.append(_failure("lost", -1, "NOT RECORDED", "%s." % cause))
        return outcomes

    def _record(self, line: bytes, item: "bytes | tuple[bytes, Aim | None]") -> Outcome:
        controller = self.controller
        book = controller.book
        size = book.journal.size
        try:
            return record(
                book, line, item[1] if isinstance(item, tuple) else controller.active.aim()
            )
        except (OSError, SurveyError):
            raise
        except Exception as error:
            # Whatever went wrong, the line is kept.
            cause = controller.log(error)
        if book.journal.size == size:
            book.append(("L", book.now(), "", RAW, "", "", "", pack_line(line)))
        book.journal.commit()
        controller.recover()
        return _failure("error", size, "Stored, not computed", cause)
