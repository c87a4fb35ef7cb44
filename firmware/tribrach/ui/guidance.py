"""What stake-out looks like from any instrument: the target, and the moves that lead to it."""

from tribrach.core import SurveyError
from tribrach.core.geometry import length
from tribrach.survey.job import optional_length
from tribrach.survey.points import MAX_TEXT, following
from tribrach.survey.recorder import next_id
from tribrach.survey.stakeout import FREE, state, target
from tribrach.ui import BIG, BIG_INVERSE, DOWN, LEFT, RIGHT, TALL, UP, spread
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

SIDEWAYS = LEFT + "L", RIGHT + "R"


def large(label: str, number: str, lit: bool = False) -> str:
    if len(label + number) > 9:
        return TALL + spread(label, number)
    return (BIG_INVERSE if lit else BIG) + spread(label, number, 10)


class Guidance(Screen):
    """kept is [the shots' role, the place in the journal before which no trial counts]."""

    live = False  # the position comes from a receiver
    design: "Any"
    line: "Any"
    stored: "list[str] | None"  # the page about the point that has just been stored

    def foreground(self) -> None:
        job, role = self.job, self.kept[0]
        self.trouble = self.label = ""
        self.design = self.line = self.stored = None
        try:
            design = self.design = target(job, role)
            if design and design.id:
                self.label, self.id = design.id, design.id[: MAX_TEXT - 1] + "S"
                while job.index.get(self.id):
                    self.id = following(self.id)
            else:
                from tribrach.survey.stakeout_reference import reference, values_of

                self.id, self.line = next_id(job), reference(job)
                self.label, self.part = state(job)["reference"][1], self.line
                if role != FREE:
                    chainage, offset, _ = values_of(role)
                    side = " " + "LR"[offset > 0] + self.length(abs(offset))
                    self.label = self.length(chainage) + (
                        side.rstrip("0").rstrip(".") * bool(offset)
                    )
        except SurveyError as error:
            self.trouble = str(error)
        trial = self.trial()
        if trial and not self.trouble and trial[0] in state(job).get("stored", ())[1:2]:
            from tribrach.ui.guidance_keys import stored_page

            self.stored = stored_page(self, trial)

    def trial(self) -> "list[Any] | None":
        trial = state(self.job).get("trial")
        return trial if trial and trial[0] >= self.kept[1] and trial[1] == self.kept[0] else None

    def restart(self, role: str) -> None:
        self.kept = [role, self.shell.book.journal.size]
        self.shell.remember()
        self.foreground()

    def typed(self, key: str) -> int | None:
        return optional_length(self.job.typed.get(key))

    def inside(self, at: "Sequence[Any]", times: int = 1) -> bool:
        design, limit = self.design, times * self.job.settings["tol_stake"]
        return bool(design) and length(at[0] - design.e, at[1] - design.n) <= limit

    def moves(
        self,
        at: "Sequence[Any]",
        plan: "Sequence[int]",
        names: "Sequence[Sequence[str]]",
        good: bool,
    ) -> list[str]:
        """Each pair of names is for a move that is negative, and one that is not."""
        rows = [large(n[v >= 0], self.length(abs(v)), good) for v, n in zip(plan, names)]
        if at[2] is None or self.design.h is None:
            return rows + [
                "No design height" if self.design.h is None else "No height: check HT",
                "",
            ]
        fill = self.design.h - at[2]
        good = good and abs(fill) <= self.job.settings["tol_stake_h"]
        return rows + [
            large(UP + "FIL" if fill > 0 else DOWN + "CUT", self.length(abs(fill)), good)
        ]

    def against(self, at: "Sequence[Any]") -> list[str]:
        """Chainage, offset and height over the reference."""
        try:
            chainage, offset, up = self.line.locate((at[0], at[1]), at[2])
        except SurveyError:
            return [
                "",
                "The pole is off the",
                "reference: beyond an",
                "end, or at a centre.",
                "",
                "",
            ]
        return [
            TALL + spread("Chainage", self.length(chainage)),
            TALL + spread("Right" if offset >= 0 else "Left", self.length(abs(offset))),
            TALL + spread("Below" if (up or 0) < 0 else "Above", self.length(up and abs(up))),
        ]

    def press(self, key: str) -> None:
        from tribrach.ui.guidance_keys import press

        self.shell.later(press, self, key)
