"""Stake-out with a receiver: north and east, or forward and right of the way that one has come."""

from tribrach.core import M
from tribrach.core.geometry import components, direction, length
from tribrach.instruments.reading import FIX
from tribrach.job.checks import Outcome
from tribrach.job.point import Point
from tribrach.job.recorder import Aim
from tribrach.ui import DOWN, INVERSE, LEFT, RIGHT, UP, fit, spread
from tribrach.ui.shell import Shell
from tribrach.workflows.gnss.screens.watch import Watch, ask_antenna
from tribrach.workflows.stakeout.screens.guidance import SIDEWAYS, Guidance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.checks import Position

_COMPASS = (LEFT + "W", RIGHT + "E"), (DOWN + "S", UP + "N")
_FACING = SIDEWAYS, (DOWN + "BK", UP + "FWD")
_NEAR = 2 * M  # within this the heading is held, so that a side step does not turn the arrows
_SLOW_MS = 500  # a search along an alignment is too much for every fix


class RoverGuidance(Guidance):
    live = True
    _from: "Position | None" = None  # where the heading was last taken
    _heading: int | None = None
    _arrived = _due = False
    _drawn = 0

    def __init__(self, shell: Shell, role: str, since: int) -> None:
        super().__init__(shell, role, since)
        self._watch = Watch(shell)

    def foreground(self) -> None:
        self._rows: list[str] = []
        super().foreground()

    def shot(self, outcome: Outcome) -> bool:
        self._due = outcome.kind == "trial" and bool(outcome.position)
        self.foreground()
        return outcome.kind == "trial"

    def tick(self, now: int) -> bool:
        watch = self._watch
        if self._due:
            self._due = False
            self.store()
            return True
        changed, at = watch.update(now), watch.tracker.at
        if not at or self.trouble or self.stored:
            self._rows = []
            return changed and not (self.trouble or self.stored)
        rested = (now - self._drawn) & 0x3FFFFFFF >= _SLOW_MS
        if self._rows and not (changed and (self.design or rested)):
            return changed
        self._drawn = now
        self._rows = self._way(at, self.design) if self.design else self.against(at)
        return True

    def _way(self, at: "Position", design: Point) -> list[str]:
        east, north = design.e - at[0], design.n - at[1]
        good = self._watch.good and self.inside(at)
        if good and not self._arrived:
            self.shell.board.signal("target")
        self._arrived = good or (self._arrived and self.inside(at, 3))
        if not self._from or not self._watch.good:
            self._from = at
        moved = at[0] - self._from[0], at[1] - self._from[1]
        if length(*moved) >= M:
            self._from = at
            if self._heading is None or length(east, north) > _NEAR:
                self._heading = direction(*moved)
        if self._heading is None or self.job.settings["arrows"] == "north":
            return self.in_order(self.moves(at, (east, north), _COMPASS, good))
        away = length(east, north)
        turn = direction(east, north) - self._heading if away else 0
        return self.moves(at, components(turn, away), _FACING, good)

    def guide(self) -> list[str]:
        watch = self._watch
        keys = INVERSE + "1Arrows 3Ant  D Store"
        if not watch.tracker.at:
            return watch.lost() + [keys]
        status = watch.status()
        if watch.good:
            status = status if len(self.label + status) < 21 else status[:5]
            return [spread(fit(self.label, 15), status)] + self._rows + [keys]
        return [INVERSE + status] + self._rows + [keys]

    def press(self, key: str) -> None:
        if key == "1":
            other = "forward" if self.job.settings["arrows"] == "north" else "north"
            self.shell.book.write("O", "arrows", other)
            self._rows = []
            if other == "forward" and self._heading is None:
                self.shell.toast("Walk 1 m forward")
        elif key == "3":
            ask_antenna(self, self.foreground)
        elif key not in "D5":
            super().press(key)
        elif not (self.trouble or self.stored):
            from tribrach.workflows.gnss.screens.averaging import average

            average(self._watch, self.id, Aim(self.role, self.id, (FIX,)))
