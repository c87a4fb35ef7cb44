"""What the controller does between keys and shots, one small piece at a time."""

from tribrach.app.desk import Desk
from tribrach.job.book import BATCH, FieldBook
from tribrach.job.checks import WARN
from tribrach.store.entry import DAMAGED, REPAIRED

_QUIET_MS = 150
_IDLE_MARK = 8  # entries that are worth a mark in a quiet moment
_BULK = 800  # and bytes of waiting index records
_SLOW_MARK_MS = 3000
_NIGHT_MS = 6 * 3600_000  # without a key or a shot, which is as good as being switched off
_AUDIT_MS = 5000  # of quiet, before the journal is checked
_AUDIT_STEP = 800  # bytes, so that a key or a shot waits for one read only


class Chores:
    """Each chore returns whether it found something to do."""

    untidy = False  # there has been work since the last collection

    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self._worked = 0  # when the last key or line was done
        self._batch = BATCH  # entries after which a mark does not wait for quiet
        self._audited: FieldBook | None = None
        self._audit_at = self._damaged = 0

    def after_work(self, pressed: bool) -> None:
        """What cannot wait for a quiet moment."""
        self._worked = self.desk.board.ticks()
        self._save(False)  # what the next shot is for must not be lost with the power
        if pressed:
            self.desk.release()

    def when_idle(self) -> bool:
        now = self.desk.board.ticks()
        rested = (now - self._worked) & 0x3FFFFFFF
        quiet = min(rested, (now - self.desk.intake.heard) & 0x3FFFFFFF)
        settled = quiet > _QUIET_MS or rested > 20 * _QUIET_MS  # a receiver is never quiet
        if rested > _NIGHT_MS:
            self._worked = now
            self.desk.question_setup()
        return (
            self._report_fault()
            or self._save(settled)
            or (settled and self._get_ready())
            or (quiet > _AUDIT_MS and self._audit())
        )

    def _report_fault(self) -> bool:
        fault = self.desk.board.fault()
        if fault:
            self.desk.tell(WARN, "Controller", fault)
        return bool(fault)

    def _save(self, settled: bool) -> bool:
        """The open screens, and a mark if one is due."""
        desk, book = self.desk, self.desk.book
        # The main menu lies between two workflows, which is the best place for a mark.
        worth = 1 if desk.at_home else _IDLE_MARK
        due = book.unmarked >= (worth if settled else self._batch)
        overdue = book.unmarked > self._batch + BATCH
        if not ((due or desk.unsaved) and (overdue or desk.board.port.may_stall())):
            return False
        try:
            if desk.unsaved:
                desk.save()
            if due:
                self._mark()
        except OSError:
            desk.measure_room()  # both are only caches, and this stops the recording in time
            return True
        # littlefs counts every block to say what is free, so a long job asks less often.
        if due and book.journal.size >= desk.measured + (desk.measured >> 9):
            desk.measure_room()
            self.untidy = True  # the journal is closed, and its next append has to be prepared
        return True

    def _mark(self) -> None:
        book, ticks = self.desk.book, self.desk.board.ticks
        if self.desk.at_home:
            book.job.solve_setup()
        began = ticks()
        if book.unmarked >= BATCH:  # lines have come with no pause to tidy in
            self.desk.collector.expect_long_work()
        book.mark()
        # Slow erases must not take more time than the lines of a dump leave over.
        self._batch = 4 * BATCH if (ticks() - began) & 0x3FFFFFFF > _SLOW_MARK_MS else BATCH

    def _get_ready(self) -> bool:
        """Do now what would otherwise happen in the middle of the next shot."""
        if not self.untidy:
            return False
        self.untidy = False
        desk, book = self.desk, self.desk.book
        if book.cache and sum(map(len, book.job.index.pending.values())) > _BULK:
            book.unmarked = max(book.unmarked, _IDLE_MARK)
        if not (desk.active.measures or desk.active.aim()):
            book.journal.close()  # an open file takes 1 KB
        elif desk.board.port.may_stall():
            book.journal.prepare()
        desk.release()
        if desk.top.prepare():
            desk.dirty = True
        desk.collector.tidy()
        return True

    def _audit(self) -> bool:
        """Check the whole journal, as opening a job reads only its end."""
        book = self.desk.book
        if book is not self._audited:
            self._audited, self._audit_at, self._damaged = book, 0, 0
        start, self._audit_at = self._audit_at, -1
        if start < 0:
            return False
        for ref, fields in book.journal.entries(start):
            if ref > start + _AUDIT_STEP:
                self._audit_at = ref
                return True
            self._damaged += fields[0] in (DAMAGED, REPAIRED)
        if self._damaged > book.job.damaged:
            self.desk.tell_damaged(self._damaged)
        self.untidy = True
        return True
