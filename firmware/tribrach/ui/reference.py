"""Choosing a reference line, arc or alignment, and a place along it."""

from tribrach.core import SurveyError
from tribrach.core.units import MAX_COORDINATE, MAX_REACH, exact_length
from tribrach.survey import stakeout_reference as references
from tribrach.survey.stakeout import AT, FREE, state
from tribrach.ui import fit
from tribrach.ui.field import ask_length, ask_point
from tribrach.ui.guidance_keys import begin
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from tribrach.ui.screen import Item

_QUESTIONS = {
    "line": ("Start point", "End point"),
    "arc": ("Start point", "End point"),
    "arc3": ("Start point", "Point on the arc", "End point"),
}


class References(Menu):
    """kept is as that of Stakeouts."""

    def items(self) -> "list[Item]":
        described = state(self.job).get("reference")
        self.title = fit(described[1], 19) if described else "No reference yet"
        return [
            ("Stake out", "", self._stake),
            ("Measure against", "", self._measure),
            ("New line", "", lambda: self._ask("line", [])),
            ("Arc by radius", "", lambda: self._ask("arc", [])),
            ("Arc, 3 points", "", lambda: self._ask("arc3", [])),
            ("Alignment", "", self._alignments),
        ]

    def _stake(self) -> None:
        live, role = self.kept
        line, step = references.reference(self.job), references.interval(self.job)
        values = references.values_of(role) if role.startswith(AT) else [0, 0, 0]
        if not role.startswith(AT) and state(self.job)["reference"][0] == "alignment":
            values[0] = min(-(-line.start // step) * step, line.end)
        self.shell.go("reference.Place", [live, values])
        self._tell_moved()

    def _measure(self) -> None:
        references.reference(self.job)
        self.shell.later(self._tell_moved)
        begin(self.shell, self.kept[0], FREE)

    def _tell_moved(self) -> None:
        from tribrach.survey.doubts import reference_moved

        checks = reference_moved(self.job)
        if checks:
            self.shell.alert(checks)

    def _ask(self, kind: str, texts: list[str]) -> None:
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
        references.describe(self.job, kind, texts)
        self.shell.book.act("stakeout", kind, *texts)
        self.kept, self.cursor = [self.kept[0], ""], 0
        self.shell.remember()
        self.foreground()
        if kind != "alignment":
            self.shell.toast("Length " + self.length(references.reference(self.job).length))

    def _alignments(self) -> None:
        from tribrach.survey.alignment import names

        def choose(name: str) -> None:
            self.shell.pop()
            self._define("alignment", [name])

        items: "list[Item]" = [
            (fit(name, 19), "", lambda name=name: choose(name)) for name in names(self.job)
        ]
        if not items:
            raise SurveyError("the job has no alignment. Import one on the computer")
        self.shell.push(Menu(self.shell, "Alignment", items))


class Place(Menu):
    """kept is [whether a receiver gives the position, [chainage, offset, up]]."""

    title = "Offset: right is +"

    def items(self) -> "list[Item]":
        shell, (live, values) = self.shell, self.kept
        step = references.interval(self.job)
        items: "list[Item]" = [
            ("Start", "", lambda: begin(shell, live, references.role_at(values)))
        ]
        for i, label in enumerate(("Chain.", "Offset", "Above")):
            items.append((label, self.length(values[i]), self._asker(i, label)))

        def ask() -> None:
            ask_length(shell, "Interval", step, self._set_interval)

        return items + [("Interval", self.length(step), ask)]

    def _asker(self, i: int, label: str) -> "Callable[[], None]":
        shell, values = self.shell, self.kept[1]

        def store(value: int) -> None:
            values[i] = value
            shell.remember()
            self.foreground()

        limit = MAX_REACH if i else MAX_COORDINATE // 10
        return lambda: ask_length(shell, label, values[i], store, "", limit)

    def _set_interval(self, value: int) -> None:
        if value <= 0:
            raise SurveyError("the interval must be over 0")
        self.shell.book.write("M", "interval", exact_length(value))
        self.foreground()
