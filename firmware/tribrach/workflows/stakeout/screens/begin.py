"""Opening the guidance to a target. `live` says that a receiver gives the position."""

from tribrach.job.checks import PASS
from tribrach.job.point import Point
from tribrach.ui.shell import Shell
from tribrach.workflows.stakeout.rules.state import POINT
from tribrach.workflows.stakeout.rules.store import uncertain
from tribrach.workflows.stakeout.rules.trials import target


def begin(shell: Shell, live: bool, role: str, design: Point | None = None) -> None:
    job = shell.book.job
    design = design or target(job, role)
    route = "stakeout.rover.RoverGuidance" if live else "stakeout.station.StationGuidance"
    shell.switch(route, role, shell.book.journal.size)
    doubts = uncertain(job.settings, design) if design else None
    if design and doubts:
        shell.alert(doubts, design.id)


def begin_point(shell: Shell, live: bool, point: Point | None) -> None:
    if point:
        begin(shell, live, POINT + point.id, point)
    else:
        shell.tell(PASS, "All staked", "No design point is left.")
