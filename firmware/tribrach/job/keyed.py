"""Entries that come from the keypad or the host: setups, points, names, settings and doubts."""

from tribrach.core import SurveyError
from tribrach.core.units import MAX_REACH
from tribrach.instruments.any_line import LEICA
from tribrach.job.checks import DOUBT, OVERRIDDEN, Outcome
from tribrach.job.entries import optional_length, unknown
from tribrach.job.opening import keyed_setup
from tribrach.job.point import BURIED, COMPUTED, CONTROL, KINDS, Point
from tribrach.job.trust import SUSPECTED, UNSURE
from tribrach.store.entry import DAMAGED, REPAIRED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry
    from tribrach.job.job import Job


def point_of(ref: int, entry: "Entry") -> Point:
    if entry["kind"] not in KINDS:
        raise SurveyError("this kind of point needs newer firmware")
    point = Point(entry["id"], entry["kind"], ref, entry.get("code", ""))
    point.e, point.n, point.h = [optional_length(entry[name]) for name in "enh"]
    point.sigma = optional_length(entry.get("sigma")) or 0
    if abs(point.h or 0) > MAX_REACH or not 0 <= point.sigma <= MAX_REACH:
        raise SurveyError("a height is at most 20,000 m")
    if point.n is None:
        point.e = None
    if point.kind == COMPUTED and entry.get("0", "") in ("1", "2", "3"):
        point.own = int(entry["0"])
    return point


def _point(job: "Job", outcome: Outcome, entry: "Entry") -> None:
    outcome.kind, point, setup = "point", point_of(outcome.ref, entry), job.setup
    if setup and point.kind == CONTROL and job.index.get(point.id):
        job.moved, job.leaning = 1, setup.ref  # it is given anew
    job.points.put(point)


def _trust(job: "Job", outcome: Outcome, action: str) -> None:
    """What the crew has done or said that bears on the open setup."""
    setup, ref = job.setup, outcome.ref
    if action == "follow":
        from tribrach.job.dependents import follow

        follow(job)
    elif action not in ("unsure", "stays", "leave", "override"):
        raise unknown(action)
    elif setup:
        trust, doubt = setup.trust, setup.trust.doubt
        if action == "unsure":
            trust.suspect(UNSURE, "Nobody has said that it is still in place.", ref)
        elif action == "leave":
            job.settle()
            trust.suspect(SUSPECTED, "Another setup was begun.", ref)
        elif action == "stays":
            trust.doubt = None if doubt and doubt.kind == UNSURE else doubt
        else:
            if doubt and doubt.standing == DOUBT:
                doubt.standing = OVERRIDDEN
                if doubt.measured:
                    outcome.fail("Failed check", doubt.cause)
            for i in range(2, len(trust.spans), 3):
                if trust.spans[i] == DOUBT:
                    trust.spans[i] = OVERRIDDEN
                    outcome.fail("Failed check", "Its points were in doubt.")
            trust.vouched = trust.stale or trust.inherited == DOUBT
            if setup.graded(job.settings) == DOUBT:
                outcome.checks, setup.accepted = outcome.checks + setup.review(job.settings), ref


def _rename(job: "Job", entry: "Entry") -> None:
    point, new = job.points.get(entry["old"]), entry["id"]
    if not point:
        # It was withdrawn later, and can be entered again under its new id.
        job.index.put(BURIED + new, job.index.get(BURIED + entry["old"]))
        return
    if job.points.get(new):
        raise SurveyError("%s cannot be renamed to %s" % (entry["old"], new))
    job.points.remove(point.id)
    if job.index.get(BURIED + point.id):
        job.index.put(BURIED + point.id, b"")
    setup = job.setup
    if setup:
        if setup.station == point.id:
            setup.station = new
        sight = setup.sight(point.id)
        if sight:
            sight.id = new
        for seen in setup.trust.known + setup.trust.recent:
            seen.id = new if seen.id == point.id else seen.id
    if job.last and job.last.id == point.id:
        job.last.id = new
    point.id = new
    job.points.put(point)


def set_option(job: "Job", key: str, text: str) -> None:
    from tribrach.job.options import find

    job.settings[key] = find(key).parse(text)
    if job.setup:
        job.setup.unsolve(key.startswith("tol_") or key.startswith("sigma_"))


def _option(job: "Job", ref: int, key: str, text: str) -> None:
    """Lines that are read in another way need a check before they are trusted."""
    settings, setup, old = job.settings, job.setup, job.settings.get(key)
    set_option(job, key, text)
    if key not in ("protocol", "line_units") or old == text:
        return
    if settings["protocol"] in LEICA and (key != "protocol" or old in LEICA):
        return
    job.spare_faults = 0
    if key == "protocol":  # what the last instrument sent does not hold for this one
        job.prism, job.queried = None, False
    last = job.last
    if setup and last and last.ref > setup.ref:
        trust, doubt = setup.trust, setup.trust.doubt
        # A check that is read in the new way cannot speak for shots that were read in the old.
        if doubt and doubt.kind != UNSURE and doubt.standing == DOUBT and doubt.since < last.ref:
            trust.keep(doubt.since, ref, DOUBT)
        trust.suspect(SUSPECTED, "Protocol or Line units has changed.", ref)


def apply(job: "Job", ref: int, entry: "Entry") -> Outcome:
    tag = entry["tag"]
    outcome = Outcome("other", ref)
    outcome.id = entry.get("id")
    if tag == "S":
        keyed_setup(job, outcome, entry)
    elif tag == "P":
        _point(job, outcome, entry)
    elif tag == "R":
        _rename(job, entry)
    elif tag == "T":
        _trust(job, outcome, entry["action"])
    elif tag == "O":
        _option(job, ref, entry["key"], entry["value"])
    elif tag == DAMAGED:
        job.damaged += 1
        outcome.fail("Journal damaged", "One entry is lost. Check the job.")
    elif tag == REPAIRED:
        job.damaged += 1
        outcome.warn("Journal repaired", "One bit had flipped. Sync the job.")
    else:
        raise SurveyError("an entry needs newer firmware")
    return outcome
