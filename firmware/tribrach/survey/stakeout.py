"""Trial shots towards a target. None of them makes a point until it is stored.

The role names the target: "stakeout point ID", "stakeout at CHAINAGE OFFSET UP" on the reference,
or "stakeout free" to measure against that. A trial's id is the one that it would be stored under.
"""

from tribrach.core import SurveyError
from tribrach.core.geometry import length
from tribrach.survey.checks import WARN, judge, notice, worst
from tribrach.survey.points import locate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome, Position
    from tribrach.survey.job import Entry, Job
    from tribrach.survey.points import Place, Point

POINT, AT, FREE, CHECK = "stakeout point ", "stakeout at ", "stakeout free", "stakeout check"


def state(job: "Job") -> "dict[str, Any]":
    """Its "trial" is the last one: [ref, role, id, code, sighting or None, fix or None, level]."""
    return job.work.setdefault("stakeout", {})


def station(job: "Job") -> "Place | None":
    """Where the instrument stands, if that is known and it is oriented."""
    setup = job.setup
    if not setup or (setup.astray and setup.own_frame and not setup.sights):
        return None
    return setup.place(job.settings)


def target(job: "Job", role: str) -> "Point | None":
    """The design point; one on the reference is made up, and has no id. None for FREE."""
    if role == FREE:
        return None
    if role.startswith(AT):
        from tribrach.survey.stakeout_reference import design_point

        return design_point(job, role)
    point = job.points.get(role[len(POINT) :])
    if not point or point.e is None:
        raise SurveyError("%s has no coordinates" % role[len(POINT) :])
    return point


def pole(job: "Job", trial: "list[Any]") -> "Position | None":
    """Where a trial found the pole."""
    sighting = trial[4]
    if not sighting:
        return job.points.placed(trial[5])  # type: ignore[attr-defined]
    place = job.points.place(sighting[0])
    return locate(job.settings, place, sighting[2], sighting[4], sighting[5])


def _check_shot(job: "Job", outcome: "Outcome", at: "Position") -> None:
    setup: "Any" = job.setup
    shot: "Any" = outcome.reading
    if not setup.keypad and shot.e is not None and shot.n is not None:
        off, limit = length(shot.e - at[0], shot.n - at[1]), job.settings["tol_position"]
        judge(outcome.checks, off, limit, "Instrument disagrees", "Set up on the keypad.")
    level = not setup.accepted and worst(setup.review(job.settings))
    if level:
        outcome.checks.append(notice(level, "Setup not accepted", "It has warnings. See Setup."))


def shot(job: "Job", outcome: "Outcome", entry: "Entry", sighting: "list[Any] | None") -> None:
    if entry["role"] == CHECK:
        from tribrach.survey.stakeout_check import check

        check(job, outcome, sighting)
        return
    outcome.kind = "trial"
    trial = [outcome.ref, entry["role"], outcome.id, entry.get("code", ""), sighting, None]
    if not sighting:
        from tribrach.survey.gnss import take

        trial[5] = take(job, outcome, entry)
    else:
        outcome.position = pole(job, trial) if station(job) else None
        if outcome.position:
            _check_shot(job, outcome, outcome.position)
        else:
            advice = "It needs a distance and both angles." if station(job) else "Set up first."
            outcome.checks.append(notice(WARN, "No position", advice))
    state(job)["trial"] = trial + [outcome.level] if outcome.position else None


def apply(job: "Job", outcome: "Outcome", entry: "Entry") -> None:
    action = entry["action"]
    if action == "store":
        from tribrach.survey.stakeout_store import store

        store(job, outcome, int(entry["0"], 16))
    elif action == "orient":
        from tribrach.survey.stakeout_check import orient

        orient(job, outcome, int(entry["0"], 16))
    else:
        from tribrach.survey.stakeout_reference import define

        define(job, entry)
