"""Stake-out with a receiver: north and east, or forward and right of the way that one has come."""

from tribrach.core import M
from tribrach.core.geometry import components, direction, length
from tribrach.resident import age
from tribrach.ui import DOWN, INVERSE, LEFT, RIGHT, UP, fit, headline, spread, wrap
from tribrach.ui.gnss_status import Watch
from tribrach.ui.guidance import SIDEWAYS, Guidance
from tribrach.ui.guidance_keys import store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome

_COMPASS = (LEFT + "W", RIGHT + "E"), (DOWN + "S", UP + "N")
_FACING = SIDEWAYS, (DOWN + "BK", UP + "FWD")
_NEAR = 2 * M  # within this the heading is held, so that a side step does not turn the arrows
_SLOW_MS = 500  # a search along an alignment is too much for every fix


class Rover(Guidance):
    live = True
    _watch: Watch
    _from: "Any" = None  # where the heading was last taken
    _heading: int | None = None
    _arrived = _due = False
    _drawn = 0

    def foreground(self) -> None:
        if not hasattr(self, "_watch"):
            self._watch = Watch(self.shell)
        self._rows: list[str] = []
        super().foreground()

    def shot(self, outcome: "Outcome") -> bool:
        self._due = outcome.kind == "trial" and bool(outcome.position)
        self.foreground()
        return outcome.kind == "trial"

    def tick(self, now: int) -> bool:
        watch = self._watch
        if self._due:
            self._due = False
            store(self)
            return True
        changed, at = watch.update(now), watch.tracker.at
        if not at or self.trouble or self.stored:
            self._rows = []
            return changed and not (self.trouble or self.stored)
        if self._rows and not (changed and (self.design or self._rested(now))):
            return changed
        self._drawn = now
        age()
        self._rows = self._guide(at) if self.design else self.against(at)
        return True

    def _rested(self, now: int) -> bool:
        return (now - self._drawn) & 0x3FFFFFFF >= _SLOW_MS

    def _guide(self, at: "Any") -> list[str]:
        east, north = self.design.e - at[0], self.design.n - at[1]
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
            return self.moves(at, (east, north), _COMPASS, good)
        away = length(east, north)
        turn = direction(east, north) - self._heading if away else 0
        return self.moves(at, components(turn, away), _FACING, good)

    def view(self) -> list[str]:
        watch = self._watch
        if self.trouble:
            return [headline("No guide")] + wrap("Cannot stake: %s." % self.trouble)
        if self.stored:
            return self.stored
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
            from tribrach.ui.gnss import ask_antenna

            ask_antenna(self, self.foreground)
        elif key not in "D5":
            super().press(key)
        elif not (self.trouble or self.stored):
            from tribrach.ui.gnss_average import average

            average(self._watch, (self.kept[0], self.id))
