"""Browsing, searching and correcting points."""

from tribrach.job import corrections
from tribrach.job.checks import STANDINGS
from tribrach.job.point import KINDS, MEASURED, STAKED, Point
from tribrach.ui import BANG, INVERSE, TICK, fit, headline, mark, spread
from tribrach.ui.ask import ask_height, ask_new_id, ask_text
from tribrach.ui.menu import Item, Menu
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


class Points(Menu):
    title = "Points"

    def items(self) -> list[Item]:
        shell = self.shell
        return [
            Item("Browse", shell.go, "points.Card"),
            Item("Search", ask_text, shell, "Id or code starts", "", self._search, "code"),
            Item("Enter", shell.go, "points.entry.Entry"),
            Item("Field book", shell.go, "repair.book.Page"),
            Item("In doubt", shell.go, "repair.doubtful.Doubtful"),
            Item("Map", shell.switch, "map.Map"),
        ]

    def _search(self, text: str) -> None:
        from tribrach.ui.choose import choose

        choose(self.shell, text, lambda id: self.shell.go("points.Card", id))


class Card(Screen):
    """One point, by default the newest; A goes to older ones and B to newer."""

    point: Point | None = None
    _seen = -1  # the journal's size when the point was looked up

    def __init__(self, shell: Shell, id: str = "", ref: int | None = None) -> None:
        self.shell = shell
        self.id, self.ref = id, ref  # the second is where the journal gave it that id

    def kept(self) -> tuple[str, int | None]:
        return self.id, self.ref

    def foreground(self) -> None:
        if self._seen == self.shell.book.journal.size:
            return
        self._seen = self.shell.book.journal.size
        self.job.settle()
        self.point = self.job.points.get(self.id)
        if not self.point:
            self._step(self._seen, True)

    def _step(self, ref: int, back: bool) -> None:
        from tribrach.job.browse import walk

        for at, point in walk(self.shell.book, ref, back):
            self.point, self.id, self.ref = point, point.id, at
            return
        if self.point:
            self.shell.toast("That is the oldest" if back else "That is the newest")

    def view(self) -> list[str]:
        point = self.point
        if not point:
            return [headline("No points"), "", "Enter some, measure", "or sync."]
        kind = KINDS[point.kind] + (" " + TICK if point.flags & STAKED else "")
        sign = mark(0, point.standing) + " " if point.standing else ""
        count = len(point.sightings)
        note = "Mean of %d shots" % count if count > 1 else ""
        if point.astray:
            note = BANG + " Setups disagree"
        elif sign:
            note = spread(sign + STANDINGS[point.standing], "%d shots" % count if note else "")
        rows = self.position(point.at)
        if point.levelled:
            rows[2] = spread("H levelled", self.length(point.h))
        return (
            [headline(sign + point.id)]
            + rows
            + [spread(kind, fit(point.code, 10))]
            + ["Known to " + self.length(point.sigma) if point.sigma else note]
            + [INVERSE + spread("A Older B Newer", "D Fix")]
        )

    def press(self, key: str) -> None:
        if key in "AB" and self.point:
            self._step(self.ref or self.point.ref, key == "A")
        elif key == "D" and self.point:
            self.shell.push(Corrections(self, self.point))
        else:
            super().press(key)


class Corrections(Menu):
    def __init__(self, card: Card, point: Point) -> None:
        shell, id = card.shell, point.id
        self.card, self.point = card, point
        items = [
            Item("Rename", ask_new_id, shell, "New id", id, self._rename),
            Item("Code", ask_text, shell, "Code", point.code, self._code, "code"),
            Item("Withdraw", self._ask_withdraw),
        ]
        if point.kind == MEASURED:
            items.append(Item("Target height", self._ask_ht))
        elif corrections.is_given(shell.book, point):
            items.append(Item("Coordinates", self._edit))
        items.append(Item("In the field book", shell.go, "repair.book.Page", point.ref))
        super().__init__(shell, id, items)

    def _done(self) -> None:
        self.shell.pop()
        self.shell.toast("Corrected")

    def _rename(self, new: str) -> None:
        corrections.rename(self.shell.book, self.point.id, new)
        self.card.id = new
        self._done()

    def _code(self, code: str) -> None:
        corrections.set_code(self.shell.book, self.point.id, code)
        self._done()

    def _ask_withdraw(self) -> None:
        from tribrach.job.uses import describe

        text = describe(self.shell.book, self.point)
        self.shell.confirm("Withdraw %s?" % self.point.id, text, self._withdraw, True)

    def _withdraw(self) -> None:
        corrections.withdraw(self.shell.book, self.point.id)
        self._done()

    def _set_ht(self, ht: int, refs: "Sequence[int]" = ()) -> None:
        corrections.set_target_height(self.shell.book, self.point.id, ht, refs)
        self._done()

    def _ask_ht(self) -> None:
        shell, refs = self.shell, [sighting.ref for sighting in self.point.sightings]
        poles = corrections.poles(shell.book, self.point) if refs[1:] else []
        if len(poles) < 2:
            ask_height(shell, "Right HT", None, self._set_ht)
            return

        def ask(ht: int | None, some: list[int]) -> None:
            shell.pop()
            ask_height(shell, "Right HT", ht, lambda right: self._set_ht(right, some))

        items = []
        for ht, some in poles:
            numbers = ",".join([str(refs.index(ref) + 1) for ref in some])
            items.append(Item(fit("Shot " + numbers, 12), ask, ht, some, value=self.length(ht)))
        shell.push(Menu(shell, "Which was wrong?", items))

    def _edit(self) -> None:
        point = self.point
        self.shell.pop()
        self.shell.go("points.entry.Entry", point.id, point.e, point.n, point.h, "", None)
