"""What can be put right at one entry of the field book."""

from tribrach.core.units import exact_length, parse_decimal
from tribrach.instruments.reading import FIX, SHOT
from tribrach.job import corrections, repairs
from tribrach.job.recorder import next_id
from tribrach.ui.ask import AS_SENT, ask_height, ask_new_id, ask_point, ask_text
from tribrach.ui.field import Field
from tribrach.ui.menu import Item, Menu
from tribrach.ui.shell import Shell

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.job.entries import Entry

_PAGE = "repair.book.Page"


class Fixes(Menu):
    title = "Repair"
    modal, resumes = True, False

    def __init__(self, shell: Shell, ref: int, entry: "Entry") -> None:
        self.shell, self.ref, self.entry = shell, ref, entry

    def items(self) -> list[Item]:
        shell, entry, book = self.shell, self.entry, self.shell.book
        if entry.get("void"):
            return [Item("Restore", self._do, repairs.restore)]
        if entry["tag"] in "AR":
            return [Item("Do it again" if entry.get("undone") else "Undo", self._do, repairs.undo)]
        reading, items = repairs.reading_of(book, entry), []
        if repairs.station_field(entry, reading):
            items.append(Item("Station", ask_text, shell, "It stood on", "", self._station))
        if items or entry.get("action") == "station":
            items.append(Item("Instr. height", ask_height, shell, "Right HI", None, self._hi))
        if repairs.is_logged_only(book, entry, reading.kind):
            id = next_id(self.job)
            items.append(Item("Make it a point", ask_new_id, shell, "As point", id, self._point))
        if reading.kind in (SHOT, FIX):
            items.append(Item("HT from here", ask_height, shell, "Right HT", None, self._ht))
            items.append(Item("Code from here", ask_text, shell, "Code", "", self._code, "code"))
        if reading.kind == SHOT:
            items.append(Item("Prism from here", self._ask_prism))
            items.append(Item("Setup before it", ask_text, shell, "It stood on", "", self._setup))
            items.append(Item("It is a backsight", ask_point, shell, "To", "", self._sight))
        items.append(Item("Withdraw", self._ask_withdraw))
        return items + [Item("Air from here", self._ask_air)] * (reading.kind == SHOT)

    def _do(self, repair: "Callable[..., None]", *arguments: "Any") -> None:
        repair(self.shell.book, self.ref, *arguments)
        self._done()

    def _done(self) -> None:
        self.shell.back_to(self)
        self.shell.pop()
        self.shell.toast("Corrected")

    def _change(self, key: str, value: str) -> None:
        corrections.change(self.shell.book, [self.ref], key, value)
        self._done()

    def _station(self, id: str) -> None:
        self._do(repairs.set_station, id)

    def _hi(self, hi: int) -> None:
        self._change("hi", exact_length(hi))

    def _point(self, id: str) -> None:
        repairs.make_point(self.shell.book, self.ref, id)
        self.shell.book.recompute()
        self._done()

    def _sight(self, point: "Any") -> None:
        self._do(repairs.make_sight, point.id)

    def _run(self, key: str, value: str) -> None:
        """The page opens on the newest shot, as most runs go on to there."""
        self.shell.go(
            _PAGE, 0, "Up to this shot?", lambda end: self._do(repairs.set_run, end, key, value)
        )

    def _ht(self, ht: int) -> None:
        self._run("ht", exact_length(ht))

    def _code(self, code: str) -> None:
        self._run("code", code)

    def _ask_prism(self) -> None:
        def parse(text: str) -> str:
            return repairs.prism_field(parse_decimal(text, 10))

        hint = "The right one, as the instrument would show it."
        title = "Prism constant, mm"
        self.shell.push(
            Field(self.shell, title, "", parse, lambda mm: self._run("prism", mm), False, hint)
        )

    def _ask_air(self) -> None:
        def run(ppm: str) -> None:
            self._run("ppm", ppm)

        hint = "The whole correction that was right."
        self.shell.push(Field(self.shell, "Air, ppm", "", repairs.ppm_field, run, False, hint))

    def _setup(self, station: str) -> None:
        shell = self.shell

        def name(hi: int | None, sight: int) -> None:
            def insert(point: "Any") -> None:
                self._do(repairs.insert_setup, station, hi, sight, point.id)

            ask_point(shell, "It went to", "", insert)

        def choose(hi: int | None) -> None:
            shell.go(_PAGE, self.ref, "Which is backsight?", lambda sight: name(hi, sight))

        def height() -> None:
            ask_height(shell, "Instr. height", None, choose, AS_SENT)

        if self.job.points.get(station):
            height()
        else:
            text = "The job has no %s. It will need a second backsight." % station
            shell.confirm("A free station?", text, height)

    def _ask_withdraw(self) -> None:
        from tribrach.job.uses import describe_entry

        text = describe_entry(self.shell.book, self.ref, self.entry)
        self.shell.confirm("Withdraw it?", text, lambda: self._change("void", "1"), True)
