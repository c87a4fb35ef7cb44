"""What is known of the open setup, and the ways out of a doubt."""

from tribrach.job.checks import DOUBT, STANDINGS
from tribrach.job.doubts import cause
from tribrach.job.setup import Setup
from tribrach.job.trust import UNSURE, Doubt
from tribrach.ui import fit, mark, wrap
from tribrach.ui.doubts import recompute_setups
from tribrach.ui.menu import Item, Menu

_MEANINGS = (
    "A redundant sight has agreed.",
    "Nothing could have shown an error. Check a known point.",
    "You have overruled a doubt.",
)


class Standing(Menu):
    modal, resumes = True, False

    def items(self) -> list[Item]:
        shell, job = self.shell, self.job
        job.settle()
        setup = job.setup
        if not setup or not setup.place(job.settings):
            self.title = "Not set up"
            return [Item("New setup", shell.switch, "station.menu.Setups")] + self._always()
        standing = setup.standing(job.settings, shell.book.journal.size)
        name = fit(setup.station or "Setup", 8)
        self.title = "%s %s %s" % (mark(0, standing), name, STANDINGS[standing])
        items = self._answers(setup, setup.trust.doubt) if standing == DOUBT else []
        if setup.trust.odd:
            first, last, constant = setup.trust.odd
            for mm in constant, setup.trust.prisms[0]:
                items.append(Item("Prism %+d is right" % mm, self._prism, first, last, mm))
        items.append(Item("Check a point", self._check))
        items.append(Item("New setup", shell.switch, "station.menu.Setups"))
        spans = setup.trust.spans
        if standing == DOUBT or DOUBT in [spans[i] for i in range(2, len(spans), 3)]:
            text = "%s The points in doubt will be marked as overridden." % cause(job, setup)
            items.append(Item("Override", shell.confirm, "Override?", text, self._override, True))
        text = cause(job, setup) or _MEANINGS[min(standing, 2)]
        rows = wrap(text) + [self.scale(setup.given)] if setup.given else wrap(text)
        return items + self._always() + [Item(row) for row in rows]

    def _always(self) -> list[Item]:
        go = self.shell.go
        items = [Item("Points in doubt", go, "repair.doubtful.Doubtful")]
        items.append(Item("Field book", go, "repair.book.Page"))
        if self.job.leaning:
            items.append(Item("Recompute setups", recompute_setups, self.shell))
        return items

    def _answers(self, setup: Setup, doubt: Doubt | None) -> list[Item]:
        if doubt and doubt.kind == UNSURE:
            return [Item("It has not moved", self._declare, "stays")]
        if not (doubt and doubt.shot and setup.station) or setup.workflow:
            return []
        items = [Item("Moved to " + fit(doubt.twin, 10), self._insert, setup, doubt, False)]
        if doubt.turned:
            items.insert(0, Item("Circle was turned", self._insert, setup, doubt, True))
        return items

    def _declare(self, action: str) -> None:
        self.shell.book.declare(action)
        self.shell.pop()

    def _override(self) -> None:
        self._declare("override")

    def _prism(self, first: int, last: int, mm: int) -> None:
        from tribrach.job.repairs import prism_field, set_run

        set_run(self.shell.book, first, last, "prism", prism_field(10 * mm))
        self.shell.pop()
        self.shell.toast("Corrected")

    def _check(self) -> None:
        self.shell.pop()
        self.shell.go("stakeout.check.BacksightCheck")

    def _insert(self, setup: Setup, doubt: Doubt, turned: bool) -> None:
        """The shot that raised the doubt becomes the backsight of a new setup."""
        from tribrach.job.repairs import insert_setup
        from tribrach.ui.ask import AS_SENT, ask_height

        shell, here, twin, ref = self.shell, setup.station or "", doubt.twin, doubt.shot
        station, backsight = (here, twin) if turned else (twin, here)

        def insert(hi: int | None, first: int = ref) -> None:
            insert_setup(shell.book, first, station, hi, ref, backsight)
            shell.pop()
            shell.toast("Set up on " + station)

        if turned:
            ask = "First after the turn?"
            shell.go("repair.book.Page", ref, ask, lambda first: insert(setup.hi, first))
        else:
            ask_height(shell, "HI on " + fit(twin, 9), None, insert, AS_SENT)
