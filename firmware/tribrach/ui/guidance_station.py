"""Stake-out from a total station: first the angle and distance to set, then the pole's moves."""

from tribrach.core import FULL, HALF, QUARTER, SurveyError
from tribrach.core.geometry import RADIAN, signed
from tribrach.core.setting_out import moves, setting_out, zenith_to
from tribrach.survey.points import excess
from tribrach.survey.stakeout import pole, station
from tribrach.ui import BANG, DOWN, INVERSE, TALL, TICK, UP, fit, headline, spread, wrap
from tribrach.ui.field import ask_target_height
from tribrach.ui.guidance import SIDEWAYS, Guidance, large

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.recorder import Aim


class Station(Guidance):
    _circles: "Any" = None  # the live reading
    _ht: int | None = None
    _aiming = False  # the angle is asked for although there is a trial

    def foreground(self) -> None:
        super().foreground()
        job, design = self.job, self.design
        place = self._place = station(job)
        self._note = ""
        if not place or not job.setup:
            self.trouble = "set up and orient the instrument first"
        elif job.setup.kind == "traverse":
            if "accepted" not in (job.work["traverse"]["ended"] or ()):
                self._note = BANG + " Traverse unadjusted"
        elif not job.setup.accepted and job.setup.kind != "oriented":
            self._note = BANG + (" Setup not accepted" if job.setup.sights else " No backsight")
        if place and design and not self.trouble:
            self._excess = excess(job.settings, (place[0] + design.e) // 2, design.h)
            try:
                self._hz, self._distance = setting_out(
                    (place[0], place[1]), place[3], (design.e, design.n), self._excess
                )
            except SurveyError:
                self.trouble = "the point is at the station itself"
        self._work_out()

    def _work_out(self) -> None:
        job, trial, design = self.job, self.trial(), self.design
        place: "Any" = self._place
        self._rows, self._good = None, False
        if self.trouble:
            return
        if trial and trial[4] and job.setup and trial[4][0] != job.setup.ref:
            trial = None
        at = pole(job, trial) if trial else None
        if at and design:
            from_pole = job.settings["viewpoint"] == "pole"
            plan = moves(
                (place[0], place[1]), at[:2], (design.e, design.n), from_pole, self._excess
            )
            along = (UP + "IN", DOWN + "OUT") if from_pole else (DOWN + "IN", UP + "OUT")
            self._good = self.inside(at)
            self._rows = self.moves(at, plan, (SIDEWAYS, along), self._good)
        elif at:
            self._rows = self.against(at)
        # The prism is looked for at the height where the pole last stood.
        ht = self.typed("ht")
        self._ht = job.ht if ht is None else ht
        h = at[2] if at and at[2] is not None else design and design.h
        self._zenith = None
        if design and h is not None and place[2] is not None:
            self._zenith = zenith_to(self._distance, h + (self._ht or 0) - place[2])

    def aim(self) -> "Aim | None":
        return None if self.trouble else (self.kept[0], self.id)

    def shot(self, outcome: "Outcome") -> bool:
        self._aiming = outcome.kind != "trial" and outcome.level > 0
        if outcome.kind != "trial":
            self.foreground()
            return False
        if self._place is not station(self.job):  # the shot has brought its own station
            self.foreground()
        self.stored = None
        self._work_out()
        if self._good:
            outcome.signal = "target"
        return True

    def _shows_aim(self) -> bool:
        return not (self.trouble or self.stored) and (self._aiming or not self._rows)

    def tick(self, now: int) -> bool:
        link, old = self.shell.link, self._circles
        self._circles = link.angles(now) if link and self.design and self._shows_aim() else None
        return self._circles is not old

    def _readings(self) -> tuple[int, int | None]:
        """In the face that the telescope is in."""
        if self._circles and self._circles.zenith > HALF:
            return (self._hz + HALF) % FULL, self._zenith and FULL - self._zenith
        return self._hz, self._zenith

    def _aim_rows(self) -> list[str]:
        if not self.design:
            return [headline("Measure"), "", "", self._ht_row(), self._note]
        hz, zenith = self._readings()
        first, second = TALL + spread("Hz", self.angle(hz)), spread("V", self.angle(zenith))
        if self._circles:
            turn = signed(hz - self._circles.hz)
            on_line = abs(turn) * RADIAN * self._distance <= self.job.settings["tol_stake"] / 2
            first = large(SIDEWAYS[turn >= 0][0], self.angle(abs(turn)), on_line)
            if zenith is not None:
                tilt = (zenith - self._circles.zenith) * (-1 if zenith > HALF else 1)
                second = spread("Tilt " + (DOWN if tilt > 0 else UP), self.angle(abs(tilt)))
        distance = TALL + spread("Distance", self.length(self._distance))
        return [first, distance, second, self._note or self._ht_row()]

    def _ht_row(self) -> str:
        return spread("Target height", self.length(self._ht))

    def view(self) -> list[str]:
        if self.trouble:
            return [headline("No guide")] + wrap("Cannot stake: %s." % self.trouble)
        if self.stored:
            return self.stored
        link, aiming = self.shell.link, self._shows_aim()
        mark = (TICK if self._good and not aiming else "") + self._note[:1]
        view = "pole" if self.job.settings["viewpoint"] == "pole" else "instr"
        title = spread(mark + fit(self.label, 15 - len(mark)), view)
        if not aiming:
            return [title] + self._rows + [INVERSE + "1View 2Aim 3HT 5Store"]  # type: ignore[operator]
        two = "2Turn " if link and link.client.can_turn else "2Back " if self._rows else ""
        return [title] + self._aim_rows() + [INVERSE + spread(two + "3HT", "D Shoot" * bool(link))]

    def _new_height(self) -> None:
        """The cut or fill on the screen was for the old height, and must not be stored."""
        if self.typed("ht") == self._ht or self.stored:
            self.foreground()
        else:
            self.restart(self.kept[0])

    def press(self, key: str) -> None:
        shell, link = self.shell, self.shell.link
        if key == "1":
            other = "instrument" if self.job.settings["viewpoint"] == "pole" else "pole"
            shell.book.write("O", "viewpoint", other)
            self._work_out()
        elif key == "3":
            ask_target_height(self, self._new_height)
        elif key == "2" and self.design and not (self.trouble or self.stored):
            if link and link.client.can_turn and self._shows_aim():
                hz, zenith = self._readings()
                link.turn(hz, zenith or (self._circles.zenith if self._circles else QUARTER))
            else:
                self._aiming = not self._aiming
        elif key == "5" and self._shows_aim():
            from tribrach.ui.guidance_keys import ask_for_shot

            ask_for_shot(shell)
        else:
            super().press(key)
