"""What every screen has."""

from tribrach.core.units import format_angle, format_length
from tribrach.job.checks import Outcome
from tribrach.job.entries import optional_length
from tribrach.job.job import Job
from tribrach.job.recorder import Aim
from tribrach.job.sightings import excess, is_refused
from tribrach.ui import spread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from tribrach.ui.shell import Shell

    Actions = Sequence[tuple[str, Callable[[], Any]]]  # a label, and what choosing it does


class Screen:
    """A and B move, C goes back, D confirms, and digits choose.

    One that was opened by its route comes back after a restart. One that was pushed is a dialog.
    """

    route = ""
    resumes = True  # False if even so it is not to come back
    modal = False  # shots go to the screen below
    warns = False  # it is an alert
    hint = ""  # what it is waiting for, for a screen that covers it
    port: tuple[str, str] | None = None  # a baud rate and framing that it is trying out
    picture: bytearray | None = None  # a frame that shows wherever a row of the view is empty
    opened_at = -1  # the journal's size then, if a key on the screen below opened it

    def __init__(self, shell: "Shell") -> None:
        self.shell = shell

    def kept(self) -> "Sequence[Any]":
        """The arguments that make it again, as JSON data. Call shell.remember when they change."""
        return ()

    @property
    def job(self) -> Job:
        """Never keep this: a correction replaces it."""
        return self.shell.book.job

    @property
    def measures(self) -> bool:
        """Whether D has the instrument measure, when a protocol is on."""
        return bool(self.aim())

    def foreground(self) -> None:
        """Called whenever the screen comes to the top."""

    def prepare(self) -> bool:
        """Called in a quiet moment, for work that no key or shot should wait for.

        Code that the next shot will need goes into `shell.ready`. True if the view has changed.
        """
        return False

    def view(self) -> list[str]:
        return []

    def press(self, key: str) -> None:
        if key == "C":
            self.shell.pop()

    def tick(self, now: int) -> bool:
        """Called on every turn; True if the view has changed."""
        return False

    def aim(self) -> Aim | None:
        """What the next shot is for; None for an ordinary one."""
        return None

    def shot(self, outcome: Outcome) -> bool:
        """Called once a line is in flash; True if the screen shows it.

        Checks added to the outcome here are announced with the rest.
        """
        return False

    def outdated_by(self, outcome: Outcome) -> bool:
        """Whether it closes by itself when this line arrives."""
        return False

    def remedies(self, outcome: Outcome) -> "Actions":
        """What the warning about a shot offers on keys 1 and 2."""
        return ()

    def length(self, value: int | None, sign: bool = False) -> str:
        if value is None:
            return "-"
        text = format_length(value, self.job.settings["length"])
        return "+" + text if sign and text[0] != "-" else text

    def angle(self, value: int | None) -> str:
        return "-" if value is None else format_angle(value, self.job.settings["angle"])

    def target_height(self) -> str:
        """The one that the next shot will get. A * marks the instrument's own.

        The target's name, if it has one, stands in the place of "HT".
        """
        typed = optional_length(self.job.typed["ht"])
        height = self.length(self.job.ht) + "*" if typed is None else self.length(typed)
        target = self.job.settings["target"]
        return "%s %s" % ("HT" if target == "none" else target.upper(), height)

    def scale(self, at: "Sequence[Any]") -> str:
        """A row with the reduction of distances to the grid at a position."""
        settings = self.job.settings
        if is_refused(settings, at[0], at[1]):
            return "Not %s here: 0ppm" % settings["projection"].upper()
        return spread("Scale", "%+dppm" % round(excess(settings, at[0], at[1], at[2]) * 1e6))

    def in_order(self, rows: "list[Any]") -> "list[Any]":
        """Rows that begin with east and north, in the order that the job shows them in."""
        if self.job.settings["order"] == "NE":
            rows[0], rows[1] = rows[1], rows[0]
        return rows

    def position(self, at: "Sequence[int | None]") -> list[str]:
        length = self.length
        rows = [spread("E", length(at[0])), spread("N", length(at[1])), spread("H", length(at[2]))]
        return self.in_order(rows)

    def differences(self, off: "Sequence[int | None]") -> list[str]:
        rows = [spread("d" + axis, self.length(value, True)) for axis, value in zip("ENH", off)]
        return self.in_order(rows)
