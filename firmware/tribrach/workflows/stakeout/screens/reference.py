"""Choosing a reference line, arc or alignment, and a place along it."""

from tribrach.core import SurveyError
from tribrach.core.alignment import stretches_at
from tribrach.core.units import MAX_COORDINATE, MAX_REACH, exact_length
from tribrach.ui import fit
from tribrach.ui.chainage import chainage_text
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell
from tribrach.workflows.alignment.rules import Alignment, names
from tribrach.workflows.stakeout.rules import reference
from tribrach.workflows.stakeout.rules.state import AT, FREE, state
from tribrach.workflows.stakeout.screens.begin import begin

_QUESTIONS = {
    "line": ("Start point", "End point"),
    "arc": ("Start point", "End point"),
    "arc3": ("Start point", "Point on the arc", "End point"),
}


class References(Menu):
    """`live` and `role` are those of Stakeouts."""

    def __init__(self, shell: Shell, live: bool, role: str) -> None:
        super().__init__(shell)
        self.live, self.role = live, role

    def kept(self) -> tuple[bool, str]:
        return self.live, self.role

    def items(self) -> list[Item]:
        chosen = state(self.job).reference
        self.title = fit(chosen.name, 19) if chosen else "No reference yet"
        return [
            Item("Stake out", self._stake),
            Item("Measure against", self._measure),
            Item("New line", self._ask, "line", []),
            Item("Arc by radius", self._ask, "arc", []),
            Item("Arc, 3 points", self._ask, "arc3", []),
            Item("Alignment", self._alignments),
        ]

    def _stake(self) -> None:
        values = [reference.first_chainage(self.job), 0, 0]
        if self.role.startswith(AT):
            values = reference.values_of(self.role)[:3]
        self.shell.go("stakeout.reference.Chainage", self.live, values)
        self._tell_moved()

    def _measure(self) -> None:
        reference.figure(self.job, reference.chosen(self.job))
        begin(self.shell, self.live, FREE)
        self._tell_moved()

    def _tell_moved(self) -> None:
        checks = reference.has_moved(self.job)
        if checks:
            self.shell.alert(checks)

    def _ask(self, kind: str, texts: list[str]) -> None:
        from tribrach.ui.ask import ask_length, ask_point

        shell, questions = self.shell, _QUESTIONS[kind]
        if len(texts) < len(questions):
            ask_point(shell, questions[len(texts)], "", lambda p: self._ask(kind, texts + [p.id]))
        elif kind == "arc" and len(texts) == 2:
            ask_length(
                shell, "Radius, left -", None,
                lambda radius: self._ask(kind, texts + [exact_length(radius)]), "", 50 * MAX_REACH,
            )  # fmt: skip
        else:
            self._define(kind, texts)

    def _define(self, kind: str, texts: list[str]) -> None:
        line = reference.figure(self.job, reference.describe(self.job, kind, texts))
        self.shell.book.act("stakeout", kind, *texts)
        self.role, self.cursor = "", 0
        self.shell.remember()
        self.foreground()
        if not isinstance(line, Alignment):
            self.shell.toast("Length " + self.length(line.length))

    def _alignments(self) -> None:
        def choose(name: str) -> None:
            self.shell.pop()
            self._define("alignment", [name])

        items = [Item(fit(name, 19), choose, name) for name in names(self.job)]
        if not items:
            raise SurveyError("the job has no alignment. Import one on the computer")
        self.shell.push(Menu(self.shell, "Alignment", items))


class Chainage(Menu):
    """`values` holds the chainage, the offset, and the height above the reference."""

    def __init__(self, shell: Shell, live: bool, values: list[int]) -> None:
        super().__init__(shell, "Offset: right is +")
        self.live, self.values = live, values

    def kept(self) -> tuple[bool, list[int]]:
        return self.live, self.values

    def items(self) -> list[Item]:
        step = reference.interval(self.job)
        items = [Item("Start", self._start)]
        for i, label in enumerate(("Chain.", "Offset", "Above")):
            text = self.length(self.values[i]) if i else chainage_text(self, self.values[i])
            items.append(Item(label, self._ask, i, label, value=text))
        return items + [Item("Interval", self._ask_interval, step, value=self.length(step))]

    def _start(self) -> None:
        shell, job, values = self.shell, self.job, self.values
        line, items = reference.figure(job, reference.chosen(job)), []
        if isinstance(line, Alignment):
            for each in stretches_at(line.stretches, values[0]):
                label = "Stretch %d" % (line.stretches.index(each) + 1)
                items.append(
                    Item(label, begin, shell, self.live, reference.role_at(values + [each[2]]))
                )
        if len(items) > 1:
            shell.push(Menu(shell, "Which stretch?", items))
        else:
            begin(shell, self.live, reference.role_at(values))

    def _ask(self, i: int, label: str) -> None:
        from tribrach.ui.ask import ask_length
        from tribrach.ui.chainage_field import take_stations

        def store(value: int) -> None:
            self.values[i] = value
            self.shell.remember()
            self.foreground()

        limit = MAX_REACH if i else MAX_COORDINATE // 10
        field = ask_length(self.shell, label, self.values[i], store, "", limit)
        if not i:
            take_stations(field, self.values[i])

    def _ask_interval(self, step: int) -> None:
        from tribrach.ui.ask import ask_length

        ask_length(self.shell, "Interval", step, self._set_interval)

    def _set_interval(self, value: int) -> None:
        if value <= 0:
            raise SurveyError("the interval must be over 0")
        self.shell.book.write("M", "interval", exact_length(value))
        self.foreground()
