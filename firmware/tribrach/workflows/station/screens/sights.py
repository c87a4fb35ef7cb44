"""Sighting the backsights of a known station, or the points of a free one."""

from tribrach.job.checks import DOUBT, FAIL, WARN, Check, Outcome, worst
from tribrach.job.entries import SIGHT
from tribrach.job.recorder import Aim
from tribrach.job.setup import Setup
from tribrach.job.station import Result, must_fail, review
from tribrach.ui import (
    BIG_INVERSE,
    CROSS,
    INVERSE,
    RIGHT,
    fit,
    headline,
    mark,
    padded,
    spread,
    wrap,
)
from tribrach.ui.opening import ask_known
from tribrach.ui.screen import Screen
from tribrach.ui.shell import SIGNALS, STANDING, Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position
    from tribrach.ui.screen import Actions


class Sights(Screen):
    result: Result
    _reviewed: list[Check] | None = None

    def __init__(self, shell: Shell, target: str = "") -> None:
        self.shell = shell
        self.target = target  # the point being sighted

    def kept(self) -> tuple[str]:
        return (self.target,)

    @property
    def setup(self) -> Setup:
        return self.job.setup  # type: ignore[return-value]

    def foreground(self) -> None:
        setup = self.setup
        if setup.checks is None or setup.checks is not self._reviewed:
            self.result = review(setup, self.job.settings)
            self._reviewed = setup.checks

    def aim(self) -> Aim | None:
        return Aim(SIGHT, self.target) if self.target else None

    def select(self, id: str) -> None:
        self.target = id
        self.shell.remember()

    def shot(self, outcome: Outcome) -> bool:
        if outcome.kind == "sight" and must_fail(self.setup, self.job.settings, self.result):
            # Naming the faulty sight takes seconds, and the verdict need not wait for that.
            self.shell.board.signal("fail")
            self.shell.show([BIG_INVERSE + CROSS + "FAIL", "Sights disagree", "Finding the cause."])
        self.foreground()
        if outcome.kind != "sight":
            return False
        # While sights are still being added, too few of them is no news.
        early = ("No check", "No solution") if len(self.result.rays) < 3 else ("No check",)
        if not outcome.moved:
            news = [check for check in self.result.checks if check.title not in early]
            outcome.checks = outcome.checks + news
        return True

    def remedies(self, outcome: Outcome) -> "Actions":
        suspect, book = self.result.suspect, self.shell.book
        if outcome.kind != "sight":
            return ()
        if suspect and not outcome.moved:
            return (("Leave out", lambda: self.switch(suspect, False)),)

        def other() -> None:
            from tribrach.ui.ask import ask_point

            ask_point(self.shell, "It was point", "", lambda p: self.relabel([outcome.ref], p.id))

        def undo() -> None:
            book.amend([outcome.ref], "void", "1")
            self.foreground()

        return ("Undo", undo), ("Id", other)

    def changed(self) -> None:
        self.foreground()
        self.shell.top.foreground()
        self.shell.board.signal(SIGNALS[worst(self.result.checks)])

    def switch(self, id: str, on: bool) -> None:
        self.shell.book.act("station", "use", id, "1" if on else "0")
        self.changed()

    def relabel(self, refs: list[int], id: str) -> None:
        self.shell.book.amend(refs, "id", id)
        self.select(id)
        self.changed()

    def _ppm(self, at: "Position") -> str:
        """The target and the scale in 12 columns."""
        words = self.scale(at).split()
        scale = words[-1] if words[0] == "Scale" else "no " + words[1]
        return "%s %s" % (fit(self.target, 11 - len(scale)), scale)

    def view(self) -> list[str]:
        setup, result = self.setup, self.result
        sight, ray = setup.sight(self.target), result.ray(self.target)
        rows = []
        if self.target and not sight:
            top = headline(RIGHT + " " + self.target)
            rows.append("Aim and measure")
        else:
            level = worst(result.checks) if result.place else WARN
            standing = setup.standing(self.job.settings, self.shell.book.journal.size)
            top = headline("%s %s" % (mark(level, standing), setup.station or "Station"))
            rows += [check.title for check in result.checks[:1]]
        place = result.place
        at = setup.given or (place and (place.e, place.n, place.axis))
        if result.place and setup.given and ray:
            rows.append(spread("dDistance", self.length(ray.v_distance, True)))
            rows.append(spread("dHeight", self.length(ray.v_height, True)))
        elif result.solution:
            rows.append(spread("Point error", self.length(result.solution.sigma_point)))
        if result.place:
            rows.append(spread("Orient.", self.angle(result.place.orientation)))
        elif sight and not result.checks:
            rows += wrap("Press 1 for the next point.")
        if result.status == "untestable" and result.place:
            rows.append("Too few to find fault" if result.rays[2:] else "Ids cannot be checked")
        count = "%d sight%s" % (len(result.rays), "" if len(result.rays) == 1 else "s")
        return (
            [top]
            + padded(rows, 3)
            + [spread(count, self.target_height()), "1Next 2List 3HT 4Info"]
            + [INVERSE + spread(self._ppm(at) if at else fit(self.target, 10), "5 Accept")]
        )

    def press(self, key: str) -> None:
        shell = self.shell
        if key == "1":
            ask_known(shell, "Next point", lambda point: self.select(point.id))
        elif key in "24":
            from tribrach.workflows.station.screens.details import SightList, Solution

            shell.push(SightList(self) if key == "2" else Solution(self))
        elif key == "3":
            from tribrach.ui.ask import ask_target_height

            ask_target_height(self)
        elif key == "5":
            self._accept()
        else:
            super().press(key)

    def _accept(self) -> None:
        shell, checks = self.shell, self.result.checks
        if not self.result.place:
            if checks:
                shell.alert(checks)
            else:
                shell.tell(WARN, "Not oriented yet", "Sight another known point.")
        elif checks:
            verdict = "It has failed" if worst(checks) == FAIL else "It has a warning"
            text = "%s: %s. Accepting it is recorded." % (verdict, checks[0].title)
            shell.confirm("Accept this setup?", text, self.accept, True)
        else:
            self.accept()
            if self.setup.standing(self.job.settings, shell.book.journal.size) == DOUBT:
                shell.go(STANDING)

    def accept(self) -> None:
        self.shell.book.act("station", "accept")
        self.shell.switch("measure.Measure")
