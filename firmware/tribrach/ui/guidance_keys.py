"""The keys of stake-out that are not pressed at every shot: store, undo, and the next target."""

from tribrach.core import SurveyError
from tribrach.core.geometry import length
from tribrach.survey import stakeout_store
from tribrach.survey.checks import PASS, WARN, notice, worst
from tribrach.survey.stakeout import AT, POINT, pole, state, target
from tribrach.ui import INVERSE, MARKS, fit, headline, spread
from tribrach.ui.shell import SIGNALS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Check
    from tribrach.survey.points import Point
    from tribrach.ui.guidance import Guidance
    from tribrach.ui.shell import Shell


def _judged(screen: "Guidance", trial: "list[Any]") -> "tuple[Any, list[Check]]":
    at, design, settings = pole(screen.job, trial), screen.design, screen.job.settings
    if not (at and design):
        return at, []
    off = stakeout_store.deviation(at, (design.e, design.n, design.h))
    return off, stakeout_store.review(off, settings["tol_stake"], settings["tol_stake_h"])


def stored_page(screen: "Guidance", trial: "list[Any]") -> "list[str] | None":
    values, checks = _judged(screen, trial)
    if not values:
        return None
    rows = [headline("%s %s" % (MARKS[max(worst(checks), trial[6])], trial[2]))]
    if screen.design:
        rows += [spread("d" + "ENH"[i], screen.length(values[i], True)) for i in range(3)]
        rows.append(spread("Off by", screen.length(length(values[0], values[1]))))
    else:
        rows += screen.position(values) + [""]
    return rows + [
        ("Stored for " if len(screen.label) < 11 else "For ") + fit(screen.label, 17),
        INVERSE + spread("2Again 4Undo", "B Next" if screen.design else ""),
    ]


def ask_for_shot(shell: "Shell") -> None:
    """The shot that it asks for takes it off the screen."""
    shell.alert([notice(WARN, "Nothing to store", "Measure the pole first.")]).passing = True


def store(screen: "Guidance") -> None:
    shell, trial = screen.shell, screen.trial()
    if screen.stored:
        return
    if not trial or screen.trouble:
        ask_for_shot(shell)
        return
    ref = "%x" % trial[0]

    def write() -> None:
        if (screen.trial() or [0])[0] != trial[0]:
            shell.tell(WARN, "Not stored", "Another shot came in. Look at it, then store.")
            return
        outcome = shell.book.act("stakeout", "store", ref)
        screen.foreground()
        if outcome.kind == "refused":
            shell.alert(outcome.checks)
        else:
            shell.board.signal(SIGNALS[max(worst(checks), trial[6])])

    checks = _judged(screen, trial)[1]
    if checks:
        shell.alert(checks, screen.label, (("Store anyway", write),))
    else:
        write()


def _undo(screen: "Guidance") -> None:
    shell, stored = screen.shell, state(screen.job).get("stored")
    if not stored:
        raise SurveyError("nothing has been stored")
    ref, _, role, id = stored

    def undo() -> None:
        shell.book.amend([ref], "void", "1")
        screen.restart(role if role.startswith(POINT) else screen.kept[0])
        shell.toast(id + " withdrawn")

    text = "The as-staked point is withdrawn, and its design point is open again."
    shell.confirm("Undo %s?" % id, text, undo)


def begin(shell: "Shell", live: bool, role: str) -> None:
    """Open the guidance to a target, once the caller has returned."""
    job = shell.book.job
    design = target(job, role)
    route = "gnss_guidance.Rover" if live else "guidance_station.Station"
    doubts = stakeout_store.uncertain(job.settings, design) if design else None
    if design and doubts:
        shell.later(shell.alert, doubts, design.id)
    shell.later(shell.switch, route, [role, shell.book.journal.size])


def begin_point(shell: "Shell", live: bool, point: "Point | None") -> None:
    if point:
        begin(shell, live, POINT + point.id)
    else:
        shell.tell(PASS, "All staked", "No design point is left.")


def _step(screen: "Guidance", sign: int) -> None:
    role = screen.kept[0]
    if role.startswith(AT):
        from tribrach.survey.stakeout_reference import step

        begin(screen.shell, screen.live, step(screen.job, role, sign))
    elif role.startswith(POINT):
        from tribrach.survey.stakeout_pick import next_after

        point = next_after(screen.shell.book, role[len(POINT) :], sign)
        begin_point(screen.shell, screen.live, point)


def press(screen: "Guidance", key: str) -> None:
    if key in "AB":
        _step(screen, 1 if key == "B" else -1)
    elif key == "C":
        screen.shell.switch("stakeout.Stakeouts", [screen.live, screen.kept[0]])
    elif key == "2":
        screen.restart(screen.kept[0])
    elif key == "4":
        _undo(screen)
    elif key == "5":
        store(screen)
