"""Stake-out from a total station: first the angle and distance to set, then the pole's moves."""

from tribrach.core import FULL, HALF, QUARTER, SurveyError
from tribrach.core.geometry import RADIAN, length, signed
from tribrach.core.setting_out import moves, setting_out, zenith_to
from tribrach.instruments.reading import FIX, SHOT, Reading
from tribrach.job.checks import DOUBT, STANDINGS, UNCHECKED, Outcome
from tribrach.job.entries import optional_length
from tribrach.job.recorder import Aim
from tribrach.job.sightings import excess
from tribrach.ui import DOWN, INVERSE, TALL, TICK, UP, fit, headline, mark, spread
from tribrach.ui.shell import STANDING
from tribrach.workflows.stakeout.rules.trials import NEAR, pole, standing, station
from tribrach.workflows.stakeout.screens.guidance import SIDEWAYS, Guidance, large

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.ui.screen import Actions


class StationGuidance(Guidance):
    _away: int | None = None  # how far the last trial was from the target
    _far: tuple[int, ...] = ()  # the refs of the last trials that were not near it
    _strays = False  # they are not closing in
    _circles: Reading | None = None  # as they stand
    _ht: int | None = None
    _aiming = False  # the angle is asked for although there is a trial

    def foreground(self) -> None:
        super().foreground()
        job, setup, design = self.job, self.job.setup, self.design
        place = self._place = station(job)
        if not (place and setup):
            self.trouble = "set up and orient the instrument first"
        if place and design and not self.trouble:
            self._excess = excess(job.settings, (place.e + design.e) // 2, design.n, design.h)
            try:
                self._hz, self._distance = setting_out(
                    (place.e, place.n), place.orientation, (design.e, design.n), self._excess
                )
            except SurveyError:
                self.trouble = "the point is at the station itself"
        self._work_out()

    def prepare(self) -> bool:
        from tribrach.job.notice import notice

        self.shell.ready = [notice]
        self.job.settle()
        note = self._note
        self._work_out()
        return note != self._note

    def _take_note(self, standing: int) -> None:
        """Of what keeps the setup from a plain tick."""
        setup, text = self.job.setup, "Setup " + STANDINGS[standing]
        if setup and standing == UNCHECKED:
            text = setup.caveat or (text if setup.sights or setup.workflow else "No backsight")
        elif setup and not setup.accepted and setup.graded(self.job.settings) == DOUBT:
            text = "Setup not accepted"
        self._note = "%s %s" % (mark(0, standing), text) if standing else ""

    def _work_out(self) -> None:
        job, trial, design, place = self.job, self.trial(), self.design, self._place
        self._rows: list[str] = []
        self._good, self._note = False, ""
        if self.trouble or not (place and job.setup):
            return
        if trial and trial.sighting and trial.sighting.setup != job.setup.ref:
            trial = None
        at = pole(job, trial) if trial else None
        now = job.setup.standing(job.settings, self.shell.book.journal.size)
        now = max(now, standing(job, trial)) if trial else now
        self._take_note(now)
        if at and design:
            from_pole = job.settings["viewpoint"] == "pole"
            plan = moves((place.e, place.n), at[:2], design.at[:2], from_pole, self._excess)
            along = (UP + "IN", DOWN + "OUT") if from_pole else (DOWN + "IN", UP + "OUT")
            self._good = now != DOUBT and self.inside(at)
            self._rows = self.moves(at, plan, (SIDEWAYS, along), self._good)
        elif at:
            self._rows = self.against(at)
        ht = optional_length(job.typed["ht"])
        self._ht = job.ht if ht is None else ht
        # The prism is looked for at the height where the pole last stood.
        h = at[2] if at and at[2] is not None else design.h if design else None
        self._zenith = None
        if design and h is not None and place.axis is not None:
            self._zenith = zenith_to(self._distance, h + (self._ht or 0) - place.axis)

    def aim(self) -> Aim | None:
        return None if self.trouble else Aim(self.role, self.id, (SHOT, FIX))

    def shot(self, outcome: Outcome) -> bool:
        self._aiming = outcome.kind != "trial" and outcome.level > 0
        if outcome.kind != "trial":
            self.foreground()
            return False
        if self._place is not station(self.job):  # the shot has brought its own station
            self.foreground()
        self.stored = None
        self._work_out()
        outcome.signal = "target" if self._good else "noted"
        self._watch_approach(outcome)
        return True

    def _watch_approach(self, outcome: Outcome) -> None:
        """Shots that do not close in on the target were meant for something else."""
        at, design, last = outcome.position, self.design, self._away
        if not (at and design):
            return
        away = self._away = length(at[0] - design.e, at[1] - design.n)
        self._far = self._far[-19:] + (outcome.ref,) if away > NEAR else ()
        self._strays = away > NEAR and last is not None and (self._strays or 2 * away > last)
        if self._strays:
            advice = "Shots here are trials, and make no points. 1 keeps the last %d."
            outcome.warn("Still staking out", advice % len(self._far))

    def remedies(self, outcome: Outcome) -> "Actions":
        return (("As points", self._keep),) if self._strays and outcome.kind == "trial" else ()

    def _keep(self) -> None:
        from tribrach.job.point import following
        from tribrach.job.repairs import make_point

        book, id = self.shell.book, self.job.typed["next"]
        for ref in self._far:
            id = self.job.free_id(id)
            make_point(book, ref, id)
            id = following(id)
        book.recompute()
        self.shell.switch("measure.Measure")

    def _shows_aim(self) -> bool:
        return not (self.trouble or self.stored) and (self._aiming or not self._rows)

    def tick(self, now: int) -> bool:
        link, old = self.shell.line.link, self._circles
        self._circles = link.angles(now) if link and self.design and self._shows_aim() else None
        return self._circles is not old

    def _readings(self) -> tuple[int, int | None]:
        """In the face that the telescope is in."""
        if self._circles and (self._circles.zenith or 0) > HALF:
            return (self._hz + HALF) % FULL, self._zenith and FULL - self._zenith
        return self._hz, self._zenith

    def _aim_rows(self) -> list[str]:
        height = spread("Target height", self.length(self._ht))
        if not self.design:
            return [headline("Measure"), "", "", height, self._note]
        (hz, zenith), circles = self._readings(), self._circles
        first, second = TALL + spread("Hz", self.angle(hz)), spread("V", self.angle(zenith))
        if circles:
            turn = signed(hz - (circles.hz or 0))
            on_line = abs(turn) * RADIAN * self._distance <= self.job.settings["tol_stake"] / 2
            first = large(SIDEWAYS[turn >= 0][0], self.angle(abs(turn)), on_line)
            if zenith is not None:
                tilt = (zenith - (circles.zenith or 0)) * (-1 if zenith > HALF else 1)
                second = spread("Tilt " + (DOWN if tilt > 0 else UP), self.angle(abs(tilt)))
        distance = TALL + spread("Distance", self.length(self._distance))
        return [first, distance, second, self._note or height]

    def guide(self) -> list[str]:
        link, aiming = self.shell.line.link, self._shows_aim()
        sign = self._note[:1] or (TICK if self._good and not aiming else "")
        view = "pole" if self.job.settings["viewpoint"] == "pole" else "instr"
        title = spread(sign + fit(self.label, 15 - len(sign)), view)
        if not aiming:
            return [title] + self._rows + [INVERSE + "1View 2Aim 3HT 5Store"]
        two = "2Turn " if link and link.can_turn else "2Back " if self._rows else ""
        shoot = "D Shoot" if link and link.can_measure else ""
        return [title] + self._aim_rows() + [INVERSE + spread(two + "3HT", shoot)]

    def _new_height(self) -> None:
        """The cut or fill on the screen was for the old height, and must not be stored."""
        if optional_length(self.job.typed["ht"]) == self._ht or self.stored:
            self.foreground()
        else:
            self.restart(self.role)

    def press(self, key: str) -> None:
        shell, link = self.shell, self.shell.line.link
        if key == "1":
            other = "instrument" if self.job.settings["viewpoint"] == "pole" else "pole"
            shell.book.write("O", "viewpoint", other)
            self._work_out()
        elif key == "3":
            from tribrach.ui.ask import ask_target_height

            ask_target_height(self, self._new_height)
        elif key == "2" and self.design and not (self.trouble or self.stored):
            if link and link.can_turn and self._shows_aim():
                hz, zenith = self._readings()
                link.turn(hz, zenith or (self._circles and self._circles.zenith) or QUARTER)
            else:
                self._aiming = not self._aiming
        elif key == "5" and self._shows_aim():
            self.ask_for_shot()
        elif key == "6":
            shell.go(STANDING)
        else:
            super().press(key)
