"""Points that cannot be reached, by a laser rangefinder with a compass."""

from tribrach.survey import gnss_range
from tribrach.survey.recorder import next_id
from tribrach.ui import INVERSE, MARKS, fit, headline, padded, spread, wrap
from tribrach.ui.field import ask_angle, ask_height, ask_point
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.survey.checks import Outcome
    from tribrach.survey.recorder import Aim
    from tribrach.ui.shell import Shell


def ask(shell: "Shell", origin: str) -> None:
    """The compass correction has no default: it must be thought of."""

    def correct(id: str, height: int) -> None:
        def start(angle: int) -> None:
            shell.go("gnss_range.Range", [id, height, angle])

        ask_angle(shell, "Add to compass", None, start)

    def eye(id: str) -> None:
        ask_height(shell, "Eye height", None, lambda height: correct(id, height))

    ask_point(shell, "Standing on", origin, lambda point: eye(point.id))


class Range(Screen):
    """kept is [the point stood on, eye height, compass correction]."""

    measures = False
    _rows: "list[str] | None" = None

    def aim(self) -> "Aim":
        return gnss_range.role(*self.kept), next_id(self.job)

    def shot(self, outcome: "Outcome") -> bool:
        if outcome.kind != "shot":
            return False
        rows = self.position(outcome.position) if outcome.position else ["No coordinates"]
        sigma = outcome.distance and outcome.distance // gnss_range.COMPASS
        rows = padded(rows, 3) + [spread("Compass +/-", self.length(sigma))]
        self._rows = [headline("%s %s" % (MARKS[outcome.level], outcome.id))] + rows
        return True

    def view(self) -> list[str]:
        rows = self._rows or [headline("Ready")] + padded(wrap("Aim and fire."), 4)
        origin = INVERSE + "From " + fit(self.kept[0], 16)
        return rows + [spread("Compass +", self.angle(self.kept[2])), origin]
