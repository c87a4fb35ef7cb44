"""Has the instrument drifted? A check shot changes nothing, unless it is asked to orient anew."""

from tribrach.core import SurveyError
from tribrach.core.geometry import components, signed
from tribrach.core.setting_out import setting_out
from tribrach.survey.checks import WARN, judge, notice
from tribrach.survey.points import excess, mean
from tribrach.survey.setup import Setup
from tribrach.survey.stakeout import state, station

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.job import Job


def expected(job: "Job", id: str) -> "list[Any]":
    """[hz, distance, dh] as a backsight was read at the start, or as a known point should read."""
    place = station(job)
    if not place or not job.setup:
        raise SurveyError("set up and orient first")
    sight = job.setup.sight(id)
    if sight and sight["on"]:
        return mean(sight["shots"])
    point = job.points.get(id)
    if not point or point.e is None:
        raise SurveyError("%s has no coordinates" % id)
    factor = excess(job.settings, (place[0] + point.e) // 2, point.h)
    hz, distance = setting_out((place[0], place[1]), place[3], (point.e, point.n), factor)
    return [hz, distance, None if point.h is None or place[2] is None else point.h - place[2]]


def check(job: "Job", outcome: "Outcome", sighting: "list[Any] | None") -> None:
    """The state's "check" is [id, sighting, drift, sideways, along, up, level]: now less then."""
    id, settings, checks = outcome.id or "", job.settings, outcome.checks
    outcome.kind, state(job)["check"] = "check", None
    if not sighting or sighting[2] is None:
        checks.append(notice(WARN, "No direction", "The shot has no Hz. Measure again."))
        return
    hz, distance, dh = expected(job, id)
    drift = signed(sighting[2] - hz)
    along, up = [
        None if now is None or then is None else now - then
        for now, then in ((sighting[4], distance), (sighting[5], dh))
    ]
    reach = distance or sighting[4]
    sideways = components(drift, reach)[0] if reach else None
    advice = "Level up, measure again, then orient anew."
    if sideways is None or abs(drift) > 10_000_000:
        judge(checks, drift, settings["tol_face"], "Orientation drifted", advice, "angle")
    else:
        judge(checks, sideways, settings["tol_position"], "Orientation drifted", advice)
    judge(checks, along, settings["tol_distance"], "Distance changed", "Check the centring.")
    judge(checks, up, settings["tol_height"], "Height changed", "Check HT and the tripod.")
    state(job)["check"] = [id, sighting, drift, sideways, along, up, outcome.level]


def orient(job: "Job", outcome: "Outcome", ref: int) -> None:
    """A new setup at the same place, with the check as its backsight. Earlier points stay."""
    from tribrach.survey.repeats import add_sight

    last, old, place = state(job).get("check"), job.setup, station(job)
    if not old:
        raise SurveyError("there is no setup")
    setup = Setup(outcome.ref, "known", old.station)
    setup.hi, setup.hi_fixed, setup.bearing = old.hi, old.hi_fixed, old.bearing
    # The entry that has the instrument height of both.
    setup.first = getattr(old, "first", old.ref)  # type: ignore[attr-defined]
    if place:
        known = place[2] is not None and old.hi is not None
        setup.given = [place[0], place[1], place[2] - old.hi if known else None]
    job.open_setup(setup)
    # With its check withdrawn it stays unoriented: the old orientation is known to be wrong.
    if not (place and last and last[1][:2] == [old.ref, ref]):
        raise SurveyError("its check shot is gone; sight a backsight")
    outcome.id, state(job)["check"] = last[0], None
    add_sight(job, setup, outcome, [setup.ref] + last[1][1:], job.points.get(last[0]))
    outcome.kind = "station"
    setup.accepted = 0 if setup.review(job.settings) else -1
