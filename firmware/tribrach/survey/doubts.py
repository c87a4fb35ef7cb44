"""What a correction, a sync or an adjustment has done to things that were settled before it."""

from tribrach.core.geometry import length
from tribrach.survey.checks import FAIL, WARN, notice

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Check, Settings
    from tribrach.survey.job import Job
    from tribrach.survey.setup import Setup


def _moved(job: "Job", used: "list[Any]", plan: int, height: int, advice: str) -> "list[Check]":
    """For the first [id, e, n, h] whose point is somewhere else now. A limit of 0 is none."""
    for id, e, n, h in used:
        point = job.points.get(id)
        if point and point.e is not None and e is not None:
            up = 0 if h is None or point.h is None else point.h - h
            for off, limit in ((length(point.e - e, point.n - n), plan), (up, height)):
                if 0 < limit < abs(off):
                    return [(WARN, id + " has moved", advice, off, limit, "length")]
    return []


def setup_moved(job: "Job") -> "list[Check]":
    """A setup keeps the coordinates that its points had when it was made."""
    setup, settings = job.setup, job.settings
    if not setup or not setup.keypad or setup.kind == "traverse":
        return []
    used = [[s["id"], s["e"], s["n"], s["h"]] for s in setup.sights if s["on"]]
    if setup.given:
        used.insert(0, [setup.station or ""] + setup.given)
    advice = "The setup has its old place. Set up again."
    return _moved(job, used, settings["tol_position"], settings["tol_height"], advice)


def reference_moved(job: "Job") -> "list[Check]":
    """So does a line or an arc."""
    work, settings = job.work["stakeout"], job.settings
    used = [[id] + at for id, at in zip(work["through"], work["reference"][2])]
    advice = "The line has its old place. Define it again."
    return _moved(job, used, settings["tol_stake"], settings["tol_stake_h"], advice)


def failed_traverses(job: "Job") -> "list[Check]":
    """Those that passed when they were accepted."""
    checks = []
    for number in range(1, job.work.get("traverses", 0) + 1):
        from tribrach.survey.traverse_rows import load

        state = load(job, number)
        if state and state["ended"] and state["ended"][2:] == ["fail", False]:
            advice = "Its points are in doubt. See its closure in Traverse."
            checks.append(notice(FAIL, "Traverse %d now fails" % number, advice))
    return checks


def worse(job: "Job", old: "Setup | None", settings: "Settings") -> "list[Check]":
    """The checks of the accepted setup that are new, or have changed by more than their limit."""
    setup = job.setup
    if not (old and setup and setup.accepted and setup.ref == old.ref):
        return []
    return [
        new
        for new in setup.review(job.settings)
        if not [
            seen
            for seen in old.review(settings)
            if seen[1] == new[1] and abs((seen[3] or 0) - (new[3] or 0)) <= (new[4] or 0)
        ]
    ]
