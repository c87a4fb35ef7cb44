"""A traverse station: what to aim at next."""

from tribrach.survey.points import following
from tribrach.survey.renamed import trace
from tribrach.survey.traverse_rows import ANGLE, ID, LEG, REF, Rows, standing, wanted
from tribrach.ui import INVERSE, RIGHT, TICK, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.field import ask_target_height, target_height
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.recorder import Aim
    from tribrach.ui.alert import Actions


class Station(Screen):
    """kept is [the foresight's id until it is shot, the error to expect at this station].

    names holds the ids of the backsight, the station and the foresight.
    """

    measures = True
    hint = ""  # the aim, for a screen that covers this one
    names: list[str]
    _named: "Any" = None
    _shots = -1
    _aim: "Aim | None" = None

    @property
    def state(self) -> "Any":
        return self.job.work.get("traverse")

    def _name(self, rows: Rows) -> None:
        job, state = self.job, self.state
        i, names = state["at"], []
        for j in (i - 1, i, i + 1):
            row = rows[j] if 0 <= j < len(rows) else state["ties"][j > 0]
            point = row and row[REF] and trace(job, row[ID], row[REF])
            names.append(point.id if point else row[ID] if row else "")
        if not (names[2] or self.kept[0] or rows.is_end(i)):
            id = following(names[1]) if i else "T1"
            while job.index.get(id):
                id = following(id)
            names[2] = id
        self.names = names[:2] + [names[2] or self.kept[0]]

    def foreground(self) -> None:
        job, state = self.job, self.state
        self._aim, self._shots = None, job.shots
        if not state or state["ended"]:
            self._rows = [TITLE + "Traverse", headline("Ended"), "", "", "", "", INVERSE + "C Back"]
            return
        self.kept = self.kept or ["", None]
        rows, i = Rows(job, state), state["at"]
        fore = rows[i + 1] if i + 1 < len(rows) else state["ties"][1] or self.kept
        key = state["setup"], job.shots - state["count"]  # a side shot may take the next id
        if key != self._named or fore[ID] not in ("", self.names[2]):
            self._named = key
            self._name(rows)
        names, at_end = self.names, rows.is_end(i)
        target = wanted(state)
        last = "Use" if state["again"] else "Closure" if at_end or state["end"] else "Move"
        text = []
        if not standing(job, state):
            top, text = "Not set up", wrap("The instrument has left. Go on with 5.")
            last = last if state["end"] and not state["again"] else "Set up"
        elif not target:
            top, text = TICK + " Done", ["Side shots, or 5"]
        elif target[0] and not names[2]:
            top, text = "Reference?", ["Name it with 1"]
        else:
            side, face = target
            self._aim = "traverse " + ("back", "fore")[side], names[2 * side]
            top = RIGHT + " " + names[2 * side]
            what = ("Reference" if at_end else "Foresight") if side else "Backsight"
            text = [spread(what, ("distance", "face I", "face II")[face])]
        self.hint = "%s %s" % (top, ("dist.", "I", "II")[target[1]]) if self._aim and target else ""
        if standing(job, state) and not state["again"] and state["shots"][1]:
            text.append(spread("Angle", self.angle(rows[i][ANGLE] if names[0] else None)))
            if not at_end:
                text.append(spread("Leg", self.length(rows[i + 1][LEG])))
        elif self.kept[1] is not None:
            text.append(spread("Error so far", self.length(self.kept[1])))
        if state["again"]:
            text.append("Measuring it again")
        title = spread("At " + fit(names[1], 9), target_height(self))
        self._rows = [TITLE + title, headline(top)] + padded(text, 3)
        self._rows += [INVERSE + "1Fore 2Side 3HT 4Undo", INVERSE + spread("5 " + last, "6 More")]

    def view(self) -> list[str]:
        return self._rows

    def aim(self) -> "Aim | None":
        if self._shots != self.job.shots:
            self.foreground()  # several lines may arrive before the screen hears of the first
        return self._aim

    def code(self) -> "tuple[object, ...]":
        state = self.state
        needed: list[object] = []
        if state and (state["end"] or (self.kept and self.job.index.get(self.kept[0]))):
            from tribrach.ui.traverse_closure import announce

            needed.append(announce)
        if state and not state["shots"][1]:
            from tribrach.survey.traverse_targets import foresight

            needed.append(foresight)
        from tribrach.survey.traverse import shot

        return needed, shot, super().code()

    def shot(self, outcome: "Outcome") -> bool:
        self.foreground()
        if outcome.kind != "traverse":
            return False
        if self.state["end"] and not (self.state["again"] or outcome.moved):
            from tribrach.ui.traverse_closure import announce

            announce(self, outcome)
        return True

    def remedies(self, outcome: "Outcome") -> "Actions":
        last = self.job.last
        if last and last[0] == outcome.ref:
            return (
                ("Undo", lambda: self._step("withdraw", last)),
                ("Fix", lambda: self._step("correct", last)),
            )
        return ()

    def _step(self, name: str, *shot: "Any") -> None:
        from tribrach.ui import traverse_steps

        self.shell.later(getattr(traverse_steps, name), self, *shot)

    def press(self, key: str) -> None:
        if key not in "123456" or not self.state or self.state["ended"]:
            super().press(key)
        elif key == "2":
            self.shell.go("measure.Measure")
        elif key == "3":
            ask_target_height(self)
        else:
            self._step({"1": "foresight", "4": "undo", "5": "go_on", "6": "more"}[key])
