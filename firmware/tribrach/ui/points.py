"""Browsing, searching, entering and correcting points."""

from tribrach.core.units import MAX_COORDINATE
from tribrach.survey import browse, corrections
from tribrach.survey.checks import WARN
from tribrach.survey.points import CONTROL, DESIGN, KINDS, MEASURED, STAKED, following
from tribrach.ui import BANG, INVERSE, TICK, fit, headline, spread
from tribrach.ui.field import ask_height, ask_length, ask_new_id, ask_text
from tribrach.ui.screen import Menu, Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.survey.book import FieldBook
    from tribrach.survey.points import Point
    from tribrach.ui.screen import Item
    from tribrach.ui.shell import Shell


def choose(shell: "Shell", text: str, then: "Callable[[str], Any]") -> None:
    """A list of the points whose id or code starts with the text."""

    def chosen(id: str) -> "Callable[[], None]":
        def action() -> None:
            shell.pop()
            then(id)

        return action

    ids = browse.search(shell.book.job, text)
    if not ids:
        shell.tell(WARN, "No point found", "No id or code starts with '%s'." % text)
        return
    title = "First %d; type more" % len(ids) if len(ids) == browse.MAX_MATCHES else "Points"
    menu = Menu(shell, title, [(fit(id, 19), "", chosen(id)) for id in ids])
    menu.modal = True
    shell.push(menu)


class Points(Menu):
    title = "Points"

    def items(self) -> "list[Item]":
        shell = self.shell
        return [
            ("Browse", "", lambda: shell.go("points.Card")),
            ("Search", "", lambda: ask_text(shell, "Id or code starts", "", self._search, "code")),
            ("Enter", "", lambda: shell.go("points.Entry")),
        ]

    def _search(self, text: str) -> None:
        choose(self.shell, text, lambda id: self.shell.go("points.Card", [id, None]))


class Card(Screen):
    """One point; A goes to older ones and B to newer. kept is [id, its place in the journal]."""

    point: "Point | None" = None
    _seen = -1  # the journal's size when the point was looked up

    def foreground(self) -> None:
        if self._seen == self.shell.book.journal.size:
            return
        self._seen = self.shell.book.journal.size
        self.point = self.job.points.get(self.kept[0]) if self.kept else None
        if not self.point:
            self._step(self.shell.book.journal.size, True)

    def _step(self, ref: int, back: bool) -> None:
        for at, point in browse.walk(self.shell.book, ref, back):
            self.point, self.kept = point, [point.id, at]
            return
        if self.point:
            self.shell.toast("That is the oldest" if back else "That is the newest")

    def view(self) -> list[str]:
        point = self.point
        if not point:
            return [headline("No points"), "", "Enter some, measure", "or sync."]
        kind = KINDS[point.kind] + (" " + TICK if point.flags & STAKED else "")
        count = len(point.sightings)
        note = "Mean of %d shots" % count if count > 1 else ""
        if point.astray:
            note = BANG + " Setups disagree"
        return (
            [headline(point.id)]
            + self.position((point.e, point.n, point.h))
            + [spread(kind, fit(point.code, 10))]
            + ["Known to " + self.length(point.sigma) if point.sigma else note]
            + [INVERSE + spread("A Older B Newer", "D Fix")]
        )

    def press(self, key: str) -> None:
        if key in "AB" and self.point:
            self._step(self.kept[1] or self.point.ref, key == "A")
        elif key == "D" and self.point:
            self.shell.push(Menu(self.shell, self.point.id, self._corrections(self.point)))
        else:
            super().press(key)

    def _corrections(self, point: "Point") -> "list[Item]":
        shell, book, id = self.shell, self.shell.book, point.id

        def then(correct: "Callable[..., None]") -> "Callable[..., None]":
            def apply(*value: "Any") -> None:
                correct(book, id, *value)
                shell.pop()
                shell.toast("Corrected")

            return apply

        def rename(book: "FieldBook", id: str, new: str) -> None:
            corrections.rename(book, id, new)
            self.kept[0] = new

        code, ht = then(corrections.set_code), then(corrections.set_target_height)
        gone, text = then(corrections.withdraw), "What was computed from it loses its coordinates."
        items: "list[Item]" = [
            ("Rename", "", lambda: ask_new_id(shell, "New id", id, then(rename))),
            ("Code", "", lambda: ask_text(shell, "Code", point.code, code, "code")),
            ("Withdraw", "", lambda: shell.confirm("Withdraw %s?" % id, text, gone, True)),
        ]
        if point.kind == MEASURED:
            items.append(("Target height", "", lambda: self._ask_ht(point, ht)))
        elif corrections.is_given(book, point):
            items.append(("Coordinates", "", lambda: self._edit(point)))
        return items

    def _ask_ht(self, point: "Point", then: "Callable[..., None]") -> None:
        shell, refs = self.shell, [sighting[1] for sighting in point.sightings]
        poles = corrections.poles(shell.book, point) if refs[1:] else []
        if len(poles) < 2:
            ask_height(shell, "Right HT", None, then)
            return

        def item(ht: int | None, some: list[int]) -> "Item":
            def ask() -> None:
                shell.pop()
                ask_height(shell, "Right HT", ht, lambda right: then(right, some))

            numbers = ",".join([str(refs.index(ref) + 1) for ref in some])
            return fit("Shot " + numbers, 12), self.length(ht), ask

        shell.push(Menu(shell, "Which was wrong?", [item(*pole) for pole in poles]))

    def _edit(self, point: "Point") -> None:
        self.shell.pop()
        self.shell.go("points.Entry", [point.id, point.e, point.n, point.h, "", None])


class Entry(Menu):
    """kept is [id, e, n, h, code, kind]; with no kind, the point exists and is being corrected."""

    def items(self) -> "list[Item]":
        kept = self.kept = self.kept or ["", None, None, None, "", CONTROL]
        shell = self.shell
        self.title = "New point" if kept[5] else "Correct " + kept[0]

        def put(i: int) -> "Callable[[Any], None]":
            def store(value: "Any") -> None:
                kept[i] = value
                self.cursor += 1
                shell.remember()
                self.foreground()

            return store

        def coordinate(i: int, name: str) -> "Item":
            blank = "no height" if i == 3 else "only a height"
            return (
                name[0],
                self.length(kept[i]),
                lambda: ask_length(shell, name, kept[i], put(i), blank, MAX_COORDINATE),
            )

        items = [coordinate(1, "East"), coordinate(2, "North"), coordinate(3, "Height")]
        if kept[5]:
            other = DESIGN if kept[5] == CONTROL else CONTROL
            items.insert(0, ("Id", kept[0], lambda: ask_new_id(shell, "Point", kept[0], put(0))))
            items.append(
                ("Code", kept[4], lambda: ask_text(shell, "Code", kept[4], put(4), "code"))
            )
            items.append(("Kind", KINDS[kept[5]], lambda: put(5)(other)))
        return items + [("Store", "", self._store)]

    def _store(self) -> None:
        shell, (id, e, n, h, code, kind) = self.shell, self.kept
        if not id or (e is None) != (n is None) or (e is None and h is None):
            shell.tell(WARN, "Not stored", "Give an id, and east and north, or a height alone.")
        elif not kind:
            corrections.set_coordinates(shell.book, id, (e, n, h))
            shell.pop()
            shell.toast("Corrected")
        elif self.job.points.get(id):
            shell.tell(WARN, "Not stored", "There is a point %s already." % id)
        else:
            shell.book.write(*corrections.point_entry(kind, id, (e, n, h), code))
            shell.board.signal("pass")
            shell.toast("%s %s stored" % (TICK, id))
            self.kept, self.cursor = [following(id), None, None, None, code, kind], 0
            shell.remember()
