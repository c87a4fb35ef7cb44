"""The points that are in doubt, the newest first."""

from tribrach.job.browse import MAX_MATCHES, walk
from tribrach.job.checks import DOUBT
from tribrach.ui import fit
from tribrach.ui.menu import Item, Menu

_FURTHEST = 150  # points that are looked at for one page


class Doubtful(Menu):
    modal, resumes = True, False
    _end = 0  # the ref before which it looks; at first the journal's end
    _seen: object = None

    def items(self) -> list[Item]:
        shell, book = self.shell, self.shell.book
        if self._seen == (self._end, book.journal.size):
            return self._given
        self._seen, self._given = (self._end, book.journal.size), []
        items, more = self._given, 0
        self.job.settle()
        for count, (ref, point) in enumerate(walk(book, self._end or book.journal.size, True)):
            if point.standing == DOUBT and point.e is not None or point.own == DOUBT:
                items.append(Item(fit(point.id, 19), shell.go, "points.Card", point.id))
            if len(items) == MAX_MATCHES or count == _FURTHEST:
                more = ref
                break
        self.title = "In doubt: %s%s" % (len(items) or "none", " so far" if more else "")
        if more:
            items.append(Item("Look further back", self._further, more))
        return items

    def _further(self, ref: int) -> None:
        self._end, self.cursor = ref, 0
