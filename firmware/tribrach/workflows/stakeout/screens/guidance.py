"""What stake-out looks like from any instrument: the target, the moves to it, and storing it."""

from tribrach.core import SurveyError
from tribrach.core.geometry import length
from tribrach.job.checks import DOUBT, IN_DOUBT, WARN, Check, worst
from tribrach.job.point import MAX_TEXT, Point
from tribrach.job.recorder import next_id
from tribrach.job.sightings import less
from tribrach.ui import (
    BIG,
    BIG_INVERSE,
    DOWN,
    INVERSE,
    LEFT,
    RIGHT,
    TALL,
    UP,
    fit,
    headline,
    mark,
    spread,
    wrap,
)
from tribrach.ui.screen import Screen
from tribrach.ui.shell import SIGNALS, Shell
from tribrach.workflows.stakeout.rules import store
from tribrach.workflows.stakeout.rules.state import AT, FREE, POINT, Trial, state
from tribrach.workflows.stakeout.rules.trials import pole, standing, target
from tribrach.workflows.stakeout.screens.begin import begin, begin_point

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from tribrach.job.checks import Position
    from tribrach.workflows.stakeout.rules.reference import Figure

SIDEWAYS = LEFT + "L", RIGHT + "R"


def large(label: str, number: str, lit: bool = False) -> str:
    if len(label + number) > 9:
        return TALL + spread(label, number)
    return (BIG_INVERSE if lit else BIG) + spread(label, number, 10)


class Guidance(Screen):
    live = False  # the position comes from a receiver
    design: Point | None
    figure: "Figure | None"
    stored: list[str] | None  # the page about the point that has just been stored

    def __init__(self, shell: Shell, role: str, since: int) -> None:
        self.shell = shell
        self.role = role  # of its shots
        self.since = since  # the place in the journal before which no trial counts

    def kept(self) -> tuple[str, int]:
        return self.role, self.since

    def foreground(self) -> None:
        job = self.job
        self.trouble = self.label = ""
        self.design = self.figure = self.stored = None
        try:
            design = self.design = target(job, self.role)
            if design and design.id:
                self.label, self.id = design.id, job.free_id(design.id[: MAX_TEXT - 1] + "S")
            else:
                self._follow_reference()
        except SurveyError as error:
            self.trouble = str(error)
        trial, stored = self.trial(), state(job).stored
        if trial and stored and stored.shot == trial.ref and not self.trouble:
            self.stored = self._stored_page(trial)

    def _follow_reference(self) -> None:
        from tribrach.workflows.stakeout.rules.reference import chosen, figure, values_of

        reference = chosen(self.job)
        self.id, self.figure = next_id(self.job), figure(self.job, reference)
        self.label = reference.name
        if self.role != FREE:
            chainage, offset = values_of(self.role)[:2]
            side = " " + "LR"[offset > 0] + self.length(abs(offset)).rstrip("0").rstrip(".")
            self.label = self._chainage(chainage) + (side if offset else "")

    def _chainage(self, value: int) -> str:
        settings = self.job.settings
        if settings["stationing"] == "plain":
            return self.length(value)
        from tribrach.core.notation import format_chainage

        self._format = format_chainage  # its code stays in RAM for the fixes
        return format_chainage(value, settings["length"], settings["stationing"])

    def trial(self) -> Trial | None:
        trial = state(self.job).trial
        return trial if trial and trial.ref >= self.since and trial.role == self.role else None

    def restart(self, role: str) -> None:
        self.role, self.since = role, self.shell.book.journal.size
        self.shell.remember()
        self.foreground()

    def inside(self, at: "Position", times: int = 1) -> bool:
        design, limit = self.design, times * self.job.settings["tol_stake"]
        return design is not None and length(at[0] - design.e, at[1] - design.n) <= limit

    def view(self) -> list[str]:
        if self.trouble:
            return [headline("No guide")] + wrap("Cannot stake: %s." % self.trouble)
        return self.stored or self.guide()

    def guide(self) -> list[str]:
        """The view while there is a target to go to."""
        raise NotImplementedError

    def moves(
        self, at: "Position", plan: "Sequence[int]", names: "Sequence[Sequence[str]]", good: bool
    ) -> list[str]:
        """Each pair of names is for a move that is negative, and one that is not."""
        rows = [large(n[v >= 0], self.length(abs(v)), good) for v, n in zip(plan, names)]
        wanted = self.design.h if self.design else None
        fill = less(wanted, at[2])
        if fill is None:
            return rows + ["No design height" if wanted is None else "No height: check HT", ""]
        good = good and abs(fill) <= self.job.settings["tol_stake_h"]
        label = UP + "FIL" if fill > 0 else DOWN + "CUT"
        return rows + [large(label, self.length(abs(fill)), good)]

    def against(self, at: "Position") -> list[str]:
        """Chainage, offset and height over the reference."""
        try:
            found = self.figure.locate(at[:2], at[2]) if self.figure else None
        except SurveyError:
            found = None
        if not found:
            text = ["The pole is off the", "reference: beyond an", "end, or at a centre."]
            return [""] + text + ["", ""]
        chainage, offset, up = found
        return [
            TALL + spread("Chainage", self._chainage(chainage)),
            TALL + spread("Right" if offset >= 0 else "Left", self.length(abs(offset))),
            TALL + spread("Below" if (up or 0) < 0 else "Above", self.length(up and abs(up))),
        ]

    def _judged(self, trial: Trial) -> "tuple[Position | None, list[Check]]":
        """Its deviation from the design point, or with none its position; and its faults."""
        at = pole(self.job, trial)
        if not (at and self.design):
            return at, []
        off = store.deviation(at, self.design.at)
        return off, store.review(off, *store.limits(self.job.settings))

    def _stored_page(self, trial: Trial) -> list[str] | None:
        values, checks = self._judged(trial)
        if not values:
            return None
        level = max(worst(checks), trial.level)
        rows = [headline("%s %s" % (mark(level, standing(self.job, trial)), trial.id))]
        if self.design:
            rows += self.differences(values)
            rows.append(spread("Off by", self.length(length(values[0], values[1]))))
        else:
            rows += self.position(values) + [""]
        return rows + [
            ("Stored for " if len(self.label) < 11 else "For ") + fit(self.label, 17),
            INVERSE + spread("2Again 4Undo", "B Next" if self.design else ""),
        ]

    def press(self, key: str) -> None:
        if key in "AB":
            self._step(1 if key == "B" else -1)
        elif key == "C":
            self.shell.switch("stakeout.menu.Stakeouts", self.live, self.role)
        elif key == "2":
            self.restart(self.role)
        elif key == "4":
            self._undo()
        elif key == "5":
            self.store()

    def _step(self, sign: int) -> None:
        shell, role = self.shell, self.role
        if role.startswith(AT):
            from tribrach.workflows.stakeout.rules.reference import step

            begin(shell, self.live, step(self.job, role, sign))
        elif role.startswith(POINT):
            from tribrach.workflows.stakeout.rules.pick import next_after

            begin_point(shell, self.live, next_after(shell.book, role[len(POINT) :], sign))

    def ask_for_shot(self) -> None:
        """The shot that it asks for takes it off the screen."""
        self.shell.tell(WARN, "Nothing to store", "Measure the pole first.").answer = ""

    def store(self) -> None:
        shell, trial = self.shell, self.trial()
        if self.stored:
            return
        if not trial or self.trouble:
            self.ask_for_shot()
            return
        _, checks = self._judged(trial)
        if trial.sighting and standing(self.job, trial) == DOUBT:
            checks.append(Check(WARN, IN_DOUBT, "The peg may be wrong. See why with 6."))

        def write() -> None:
            now = self.trial()
            if not now or now.ref != trial.ref:
                shell.tell(WARN, "Not stored", "Another shot came in. Look at it, then store.")
                return
            outcome = shell.book.act("stakeout", "store", "%x" % trial.ref)
            self.foreground()
            if outcome.kind == "refused":
                shell.alert(outcome.checks)
            else:
                shell.board.signal(SIGNALS[max(worst(checks), trial.level)])

        if checks:
            alert = shell.alert(checks, self.label)
            alert.override, alert.answer = ("Store anyway", write), trial.id
        else:
            write()

    def _undo(self) -> None:
        shell, stored = self.shell, state(self.job).stored
        if not stored:
            raise SurveyError("nothing has been stored")

        def undo() -> None:
            shell.book.amend([stored.ref], "void", "1")
            self.restart(stored.role if stored.role.startswith(POINT) else self.role)
            shell.toast(stored.id + " withdrawn")

        text = "The as-staked point is withdrawn, and its design point is open again."
        shell.confirm("Undo %s?" % stored.id, text, undo)
