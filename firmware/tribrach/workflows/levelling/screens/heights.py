"""The measured points that were levelled too, and which of its two heights each one has."""

from tribrach.job.browse import natural
from tribrach.job.checks import STANDINGS
from tribrach.ui import fit, mark
from tribrach.ui.menu import Item, Menu
from tribrach.workflows.levelling.rules.heights import offered, offers


class Heights(Menu):
    title = "Use levelled height"

    def items(self) -> list[Item]:
        found = offers(self.job)
        return [
            Item(fit(id, 12), self._ask, id, value="in use" if found[id] else "")
            for id in sorted(found, key=natural)
        ] or [Item("No ended line has"), Item("a measured point.")]

    def _ask(self, id: str) -> None:
        shell = self.shell
        point, offer = offered(self.job, id)

        def take() -> None:
            outcome = shell.book.act("levelling", "height", id)
            self.foreground()
            if outcome.checks:
                shell.alert(outcome.checks, id)
            else:
                shell.board.signal("pass")
                shell.toast(mark(0, offer.standing) + " Height replaced")

        def undo() -> None:
            shell.book.amend([offer.taken], "void", "1")
            self.foreground()
            shell.toast("Withdrawn")

        if offer.taken and point.levelled:
            shell.confirm("Undo %s?" % fit(id, 15), "It gets its earlier height back.", undo)
            return
        off = 0 if point.h is None else offer.height - point.h
        far = abs(off) > self.job.settings["tol_height"]
        figures = self.length(point.h), self.length(offer.height), self.length(off, True)
        text = "H %s becomes %s (%s)." % figures
        if offer.standing:
            text += " The line is %s." % STANDINGS[offer.standing].lower()
        shell.confirm("Level %s?" % fit(id, 14), text + (" Same mark?" if far else ""), take, far)
