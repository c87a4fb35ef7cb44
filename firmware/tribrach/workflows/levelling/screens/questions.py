"""The questions of line levelling: start, typed readings, undo and the end of the line."""

from tribrach.core.units import exact_length
from tribrach.job.checks import CHECKED, OVERRIDDEN, UNCHECKED, WARN
from tribrach.job.entries import length_field, point_entry
from tribrach.job.point import CONTROL, DESIGN, following
from tribrach.ui import mark
from tribrach.ui.ask import ask_length, ask_text
from tribrach.ui.menu import Item, Menu
from tribrach.workflows.levelling.rules.sights import MAX_READING, MAX_SIGHT
from tribrach.workflows.levelling.rules.state import (
    BACK,
    BROKEN,
    FORE,
    OPEN,
    PASSED,
    SIDE,
    Line,
    known_height,
    level_work,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.workflows.levelling.screens.line import Levelling

NAMES = {BACK: "Backsight", SIDE: "Intermediate", FORE: "Foresight", "start": "Start"}


def _act(screen: "Levelling", *fields: str) -> bool:
    shell = screen.shell
    outcome = shell.book.act("levelling", *fields)
    screen.choose()
    shell.back_to(screen)
    screen.foreground()
    if outcome.checks:
        shell.alert(outcome.checks, outcome.id or "")
    else:
        shell.board.signal("pass")
    return not outcome.checks


def _overtaken(screen: "Levelling", size: int) -> bool:
    """Whether the journal has grown since a question was put, which is then out of date."""
    shell = screen.shell
    if shell.book.journal.size == size:
        return False
    shell.back_to(screen)
    shell.tell(WARN, "Not done", "A record came in. Look at the line again.")
    return True


def _start(screen: "Levelling", id: str) -> None:
    shell, point = screen.shell, screen.job.points.get(id)

    def typed(height: int) -> None:
        shell.book.write(*point_entry(CONTROL, id, (None, None, height)))
        _act(screen, "start", id)

    if not point:
        ask_length(shell, "Its height", None, typed)
    elif point.h is None or point.kind == DESIGN:
        shell.tell(WARN, "No known height", "Give %s one in Points, or use a new id." % id)
    else:
        _act(screen, "start", id)


def _read(screen: "Levelling", line: Line) -> None:
    shell, kind, id = screen.shell, screen.kind or line.due, screen.target

    def paced(reading: int, distance: int | None) -> None:
        _act(screen, kind, id, exact_length(reading), length_field(distance or None))

    def read(value: int) -> None:
        if kind == SIDE or not line.so_far().has_distances:
            paced(value, None)
        else:
            ask_length(
                shell, "Distance", None, lambda d: paced(value, d), "not measured", MAX_SIGHT
            )

    field = ask_length(shell, NAMES[kind], None, read, "", MAX_READING)
    field.hint = "Inverted staff: make it negative with #."


def _end(screen: "Levelling", line: Line) -> None:
    shell, verdict = screen.shell, line.verdict(screen.job.settings)
    name, size = verdict.name, shell.book.journal.size

    def end(*how: str) -> None:
        if not _overtaken(screen, size) and _act(screen, "end", *how):
            best = OVERRIDDEN if how else CHECKED if name == PASSED else UNCHECKED
            shell.toast(mark(0, best) + " Line ended")

    def confirm() -> None:
        if name == PASSED:
            end()
        elif name == OPEN and line.missed is None and not line.lost:
            shell.confirm("End unchecked?", "No known height checks these heights.", end)
        else:
            text = "The line missed the height of %s." % (line.missed or line.lost)
            if name != OPEN:
                figures = screen.fine(verdict.misclosure), screen.fine(verdict.limit)
                text = "Misclosure %s is over %s." % figures
            text += " Its heights may be wrong."
            shell.confirm("Store anyway?", text, lambda: end("accept"), True)

    def known(height: int) -> None:
        _act(screen, "known", exact_length(height))

    def long(length: int) -> None:
        _act(screen, "length", exact_length(abs(length)))

    items = []
    if name != BROKEN:
        items.append(Item("Store unadjusted" if name == OPEN else "Adjust and store", confirm))
    if name != BROKEN and line.complete:
        if name == OPEN or known_height(screen.job, line.reached) is None:
            label = "Closing height"
            items.append(Item(label, ask_length, shell, label, line.known, known))
        if not line.so_far().has_distances:
            items.append(Item("Line length", ask_length, shell, "Line length", line.length, long))
    if name != PASSED and (name != OPEN or line.missed is not None):
        items.append(Item("End, store nothing", end))
    shell.push(Menu(shell, "End the line", items))


def press(screen: "Levelling", key: str) -> None:
    shell, work = screen.shell, level_work(screen.job)
    line, size = work.line, shell.book.journal.size

    def undo() -> None:
        if not _overtaken(screen, size):
            shell.book.amend(work.step_refs, "void", "1")
            screen.foreground()
            shell.toast("Withdrawn")

    def named(line: Line, id: str) -> None:
        screen.choose(SIDE if key == "2" else FORE, id)
        screen.foreground()
        _read(screen, line)

    if key == "4":
        if work.step:
            what = NAMES.get(work.step, work.step).lower()
            shell.confirm("Undo %s?" % what, "It is withdrawn. The journal keeps it.", undo)
    elif not line:
        if key == "1":
            ask_text(shell, "Start point", "", lambda id: _start(screen, id))
        elif key == "2":
            shell.go("levelling.heights.Heights")
    elif key == "5":
        _end(screen, line)
    elif line.broken:
        shell.toast("Undo, or end it")
    elif key == "1":
        _read(screen, line)
    elif line.due == BACK:
        shell.toast("Backsight first")
    else:
        offered = following(work.last_id) if key == "2" and work.last_kind == SIDE else ""
        title = "Intermediate" if key == "2" else "Foresight on"
        ask_text(shell, title, offered, lambda id: named(line, id))
