"""From the queue of lines into the journal, and their verdict onto the screen."""

import json

from tribrach.app.desk import Desk
from tribrach.app.intake import QUEUE
from tribrach.core import SurveyError
from tribrach.instruments.reading import SHOT, STATION
from tribrach.job.checks import DOUBT, UNCHECKED, Outcome, failure
from tribrach.job.entries import RAW
from tribrach.job.recorder import Aim, record
from tribrach.job.state import pack
from tribrach.store.entry import pack_line
from tribrach.ui import mark
from tribrach.ui.screen import Screen
from tribrach.ui.shell import SIGNALS, STANDING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Actions

_NOISE = 10  # damaged lines in a row, after which those that are not even text are not kept


def _as_noise(line: bytes) -> Outcome | None:
    """A wrong baud rate must not fill the flash."""
    if len([c for c in line if not (32 <= c < 127 or c in (10, 13))]) <= min(len(line) // 4, 5):
        return None
    advice = "Find the baud rate and parity in Settings, Line monitor."
    return failure("damaged", -1, "Noise on the line", advice)


class Recording:
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self._damaged = 0

    def store(self) -> list[Outcome]:
        """Record the waiting lines with one write. Returns their outcomes once they are safe."""
        desk = self.desk
        intake, journal = desk.intake, desk.book.journal
        outcomes: list[Outcome] = []
        unsure = desk.book.unsure
        try:
            while intake.queue and len(outcomes) < QUEUE:
                item = intake.queue.pop(0)
                line = item[0] if isinstance(item, tuple) else item
                doubted = self._damaged >= _NOISE or intake.tap
                outcome = (doubted and _as_noise(line)) or self._record(line, item)
                self._damaged = self._damaged + 1 if outcome.kind == "damaged" else 0
                outcomes.append(outcome)
                if intake.queue:
                    desk.board.service()
                    intake.listen()
            journal.commit()
        except OSError:
            desk.book.unsure = unsure  # the entry that said so is lost too
            desk.recover()
            return [failure("lost", -1, "NOT RECORDED", "the flash cannot be written.")]
        except SurveyError as error:
            journal.commit()
            outcomes.append(failure("lost", -1, "NOT RECORDED", "%s." % error))
        return outcomes

    def _record(self, line: bytes, item: bytes | tuple[bytes, Aim | None]) -> Outcome:
        desk, book = self.desk, self.desk.book
        size = book.journal.size
        try:
            return record(book, line, item[1] if isinstance(item, tuple) else desk.active.aim())
        except (OSError, SurveyError):
            raise
        except Exception as error:
            # Whatever went wrong, the line is kept.
            cause = desk.log(error)
        if book.journal.size == size:
            book.append(("L", book.now(), "", RAW, "", "", "", pack_line(line)))
        book.journal.commit()
        desk.recover()
        return failure("error", size, "Stored, not computed", cause)

    def announce(self, outcomes: list[Outcome]) -> None:
        """Show a batch that is in flash. Each faulty line gets an alert, the first one on top."""
        desk, last = self.desk, outcomes[-1]
        for outcome in outcomes:
            while desk.top.outdated_by(outcome):
                desk.stack.pop()
        screen, depth = desk.active, len(desk.stack)
        desk.dirty = True
        shown = [screen.shot(outcome) for outcome in outcomes][-1]
        faulty = [o for o in outcomes if o.level and not (desk.intake.tap and o.kind == "damaged")]
        for outcome in reversed(faulty):
            self._alert(outcome, screen.remedies(outcome) if outcome is last else ())
        if faulty[1:]:
            desk.board.signal(SIGNALS[max([outcome.level for outcome in faulty])])
        elif not (faulty or last.level):
            if len(desk.stack) == depth:
                quiet = last.standing > UNCHECKED and last.signal == "pass"
                desk.board.signal("noted" if quiet else last.signal)
            if not shown:
                self._toast(screen, last)

    def _toast(self, screen: Screen, outcome: Outcome) -> None:
        sign, setup = mark(0, outcome.standing), self.desk.book.job.setup
        text = "%s %s stored" % (sign, outcome.id or "Line")
        if outcome.reading.kind == STATION and setup and setup.given:
            text += " " + screen.scale(setup.given).split()[-1]
        self.desk.toast(text)

    def _alert(self, outcome: Outcome, actions: "Actions") -> None:
        desk = self.desk
        if outcome.standing == DOUBT and outcome.reading.kind == SHOT:
            actions = tuple(actions) + (("Why", lambda: desk.go(STANDING)),)
        alert = desk.alert(outcome.checks, outcome.id or "", actions)
        if outcome.kind == "damaged":
            alert.aimed = outcome.reading.hz
        elif outcome.kind != "lost":
            alert.answer = outcome.id or ""

    def publish(self, outcomes: list[Outcome]) -> None:
        """For `tribrach watch`."""
        for each in outcomes:
            fields = [self.desk.name, each.kind, each.id, each.position, pack(each.checks)]
            fields += [each.standing] if each.standing else []
            self.desk.board.send("\x1e" + json.dumps(fields))
