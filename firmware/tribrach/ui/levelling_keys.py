"""The questions of line levelling: start, typed readings, undo and the end of the line."""

from tribrach.core.units import exact_length
from tribrach.survey import levelling
from tribrach.survey.checks import WARN
from tribrach.survey.levelling import BACK, BROKEN, FORE, OPEN, PASSED, SIDE
from tribrach.survey.points import CONTROL, DESIGN, following
from tribrach.ui import TICK
from tribrach.ui.field import ask_length, ask_text
from tribrach.ui.levelling import NAMES
from tribrach.ui.screen import Menu

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.levelling import State
    from tribrach.ui.levelling import Levelling
    from tribrach.ui.screen import Item


def _act(screen: "Levelling", *fields: str) -> bool:
    shell = screen.shell
    outcome = shell.book.act("levelling", *fields)
    screen.kept = None
    shell.remember()
    while shell.top is not screen:
        shell.pop()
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
    while shell.top is not screen:
        shell.pop()
    shell.tell(WARN, "Not done", "A record came in. Look at the line again.")
    return True


def _start(screen: "Levelling", id: str) -> None:
    shell, point = screen.shell, screen.job.points.get(id)

    def typed(height: int) -> None:
        from tribrach.survey.corrections import point_entry

        shell.book.write(*point_entry(CONTROL, id, (None, None, height)))
        _act(screen, "start", id)

    if not point:
        ask_length(shell, "Its height", None, typed)
    elif point.h is None or point.kind == DESIGN:
        shell.tell(WARN, "No known height", "Give %s one in Points, or use a new id." % id)
    else:
        _act(screen, "start", id)


def _read(screen: "Levelling", line: "State") -> None:
    shell = screen.shell
    kind, id = screen.kept or (levelling.due(line), "")

    def paced(reading: int, distance: int | None) -> None:
        _act(screen, kind, id, exact_length(reading), exact_length(distance) if distance else "")

    def read(value: int) -> None:
        if kind == SIDE or not levelling.figures(line).has_distances:
            paced(value, None)
        else:
            limit = levelling.MAX_SIGHT
            ask_length(shell, "Distance", None, lambda d: paced(value, d), "not measured", limit)

    ask_length(shell, NAMES[kind], None, read, "", levelling.MAX_READING)
    field: "Any" = shell.top
    field.hint = "Inverted staff: make it negative with #."


def _end(screen: "Levelling", line: "State") -> None:
    shell = screen.shell
    name, misclosure, limit = levelling.verdict(screen.job.settings, line)
    size = shell.book.journal.size

    def end(*how: str) -> None:
        if not _overtaken(screen, size) and _act(screen, "end", *how):
            shell.toast(TICK + " Line ended")

    def confirm() -> None:
        if name == PASSED:
            end()
        elif name == OPEN and line["missed"] is None:
            shell.confirm("End unchecked?", "No known height checks these heights.", end)
        else:
            text = "The line missed the height of %s." % line["missed"]
            if name != OPEN:
                text = "Misclosure %s is over %s." % (screen.fine(misclosure), screen.fine(limit))
            text += " Its heights may be wrong."
            shell.confirm("Store anyway?", text, lambda: end("accept"), True)

    def ask(label: str, action: str) -> "Item":
        def typed(value: int) -> None:
            _act(screen, action, exact_length(value if action == "known" else abs(value)))

        return label, "", lambda: ask_length(shell, label, line[action], typed)

    items: "list[Item]" = []
    if name != BROKEN:
        items.append(("Store unadjusted" if name == OPEN else "Adjust and store", "", confirm))
    if name != BROKEN and levelling.complete(line):
        if name == OPEN or levelling.known_height(screen.job, line["sights"][FORE][2]) is None:
            items.append(ask("Closing height", "known"))
        if not levelling.figures(line).has_distances:
            items.append(ask("Line length", "length"))
    if name != PASSED and (name != OPEN or line["missed"] is not None):
        items.append(("End, store nothing", "", end))
    shell.push(Menu(shell, "End the line", items))


def press(screen: "Levelling", key: str) -> None:
    shell, work = screen.shell, levelling.state(screen.job)
    line, size = work["line"], shell.book.journal.size

    def undo() -> None:
        if _overtaken(screen, size):
            return
        shell.book.amend(work["undo"][1], "void", "1")
        screen.foreground()
        shell.toast("Withdrawn")

    def named(id: str) -> None:
        screen.kept = [SIDE if key == "2" else FORE, id]
        shell.remember()
        screen.foreground()
        _read(screen, line)

    if key == "4":
        if work["undo"]:
            what = NAMES.get(work["undo"][0], work["undo"][0]).lower()
            shell.confirm("Undo %s?" % what, "It is withdrawn. The journal keeps it.", undo)
    elif not line:
        if key == "1":
            ask_text(shell, "Start point", "", lambda id: _start(screen, id))
    elif key == "5":
        _end(screen, line)
    elif line["broken"]:
        shell.toast("Undo, or end it")
    elif key == "1":
        _read(screen, line)
    elif levelling.due(line) == BACK:
        shell.toast("Backsight first")
    else:
        kind, id, _ = work["last"]
        offered = following(id) if key == "2" and kind == SIDE else ""
        ask_text(shell, "Intermediate" if key == "2" else "Foresight on", offered, named)
