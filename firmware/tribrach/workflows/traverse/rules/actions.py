"""A traverse's journal entries. Each names its traverse by number; docs/traverse.md lists them."""

from tribrach.core import FULL, HALF, SurveyError
from tribrach.core.geometry import direction
from tribrach.core.units import parse_angle
from tribrach.job.checks import FAIL, Check, Outcome
from tribrach.job.entries import optional_length, unknown
from tribrach.job.job import Job
from tribrach.job.point import STATION, Point
from tribrach.job.setup import Setup
from tribrach.workflows.traverse.rules.placing import orient
from tribrach.workflows.traverse.rules.rows import Rows
from tribrach.workflows.traverse.rules.state import (
    Ending,
    Occupation,
    Tie,
    Traverse,
    load,
    name,
    take_in_hand,
    traverses,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry


def _start(job: Job, ref: int, entry: "Entry") -> Traverse:
    number, kind, text = int(entry["0"]), entry["3"], entry["4"]
    traverses(job).count = max(traverses(job).count, number)
    start = job.points.known(entry["1"])
    traverse = Traverse(number, ref, start, int(entry["5"]))
    if kind == "point":
        point = job.points.known(text)
        traverse.backsight = Tie(text, point.ref, point.at)
        traverse.inherited = max(start.standing, point.standing)
        traverse.standing = max(traverse.standing, point.standing)
        traverse.bearing = direction(point.e - start.e, point.n - start.n)
    elif kind not in ("none", "sighted"):
        traverse.bearing = parse_angle(text) % FULL
        traverse.backsight = Tie("bearing", 0, None) if kind == "bearing" else None
    row = Rows(job, traverse).add(start.id, start.ref)
    row.e, row.n, row.h = 0, 0, start.h
    row.angle = None if traverse.backsight else 0
    row.bearing = None if traverse.bearing is None else (traverse.bearing + HALF) % FULL
    if kind == "sighted":  # the instrument never stood on the start
        Rows(job, traverse).add(text, ref)
        job.points.put(Point(text, STATION, ref))
        traverse.head = 1
    return traverse


def _leave(rows: Rows) -> None:
    """End the occupation in hand. Side shots may go on from it."""
    traverse = rows.traverse
    if traverse.setup is not None:
        rows.occupation().has_side_shots = rows.job.shots > traverse.count
    traverse.at, traverse.setup, traverse.again = traverse.head, None, False
    traverse.back_shots, traverse.fore_shots = [], []


def _set_up(rows: Rows, outcome: Outcome, i: int, hi: str, imported: bool) -> None:
    """In an imported log, a leg may have its distance from the far end alone."""
    job, traverse = rows.job, rows.traverse
    if not 0 <= i <= traverse.head + (i < len(rows) if imported else rows.can_move_on()):
        raise SurveyError("the traverse has not reached that station")
    _leave(rows)
    row = rows[i]
    setup = Setup(outcome.ref, "traverse", name(job, row))
    setup.hi, setup.caveat = optional_length(hi), "Traverse unadjusted"
    setup.hi_fixed = setup.hi is not None
    job.open_setup(setup)
    outcome.kind, outcome.id = "station", setup.station
    traverse.again = i + 1 < len(rows) or bool(traverse.reference)
    traverse.head, traverse.at = max(traverse.head, i), i
    traverse.setup = traverse.last_setup = setup.ref
    traverse.count = job.shots
    occupation = Occupation(setup.ref, setup.hi)
    if traverse.again:
        row.occupations.append(occupation)
    else:
        row.occupations.insert(0, occupation)
        row.back = row.back_rise = None
        if i:
            rows.link(rows[i - 1], row)
    orient(rows, i, row, occupation)
    rows.retire()


def _end(rows: Rows, ending: Ending) -> None:
    job, traverse = rows.job, rows.traverse
    _leave(rows)
    traverse.ended, job.provisional = ending, 0
    if ending.status == "accepted" and job.setup and job.setup.ref == traverse.last_setup:
        job.setup.caveat = ""
    if ending.verdict == "fail" and not ending.overridden:  # so it passed before a correction
        advice = "Its points are in doubt. See its closure in Traverse."
        job.doubts.append(Check(FAIL, "Traverse %d now fails" % traverse.number, advice))


def take(job: Job, outcome: Outcome, entry: "Entry") -> None:
    action, number = entry["action"], int(entry["0"])
    traverse = _start(job, outcome.ref, entry) if action == "start" else load(job, number)
    if not traverse or traverse.ended:
        raise SurveyError("traverse %d is not running" % number)
    if traverse is not traverses(job).current:
        job.settle()
    take_in_hand(job, traverse)
    rows = Rows(job, traverse)
    imported = action == "station" and "4" in entry
    if imported and int(entry["1"]) >= min(len(rows), traverse.head + 2):
        # A foresight on the way was withdrawn. The setup is placed by its own sights, if it can be.
        from tribrach.job.opening import begin

        _leave(rows)
        setup = Setup(outcome.ref, "instrument", entry["3"])
        setup.hi = optional_length(entry.get("hi", entry["2"]))
        begin(job, setup)
    elif action in ("start", "station"):
        # "hi" is how any setup's instrument height is corrected.
        i = traverse.head if action == "start" else int(entry["1"])
        _set_up(
            rows, outcome, i, entry.get("hi", entry["2"]), imported or (action == "start" and i > 0)
        )
    elif action == "rounds":
        traverse.rounds = int(entry["1"])
    elif action in ("use", "adjust", "close"):
        from tribrach.workflows.traverse.rules import carry

        if action == "use":
            traverse.settled = False
            carry.replace(rows, outcome)
            _leave(rows)
        elif action == "adjust" or carry.passes(rows):
            verdict = carry.adjust(rows, outcome, entry["1"] == "1")
            _end(rows, Ending("accepted", outcome.ref, verdict, entry["1"] == "1"))
        else:
            job.settle()
    elif action == "keep":
        _leave(rows)
    elif action == "abandon":
        from tribrach.workflows.traverse.rules.standing import settle

        settle(job, traverse)
        _end(rows, Ending("abandoned", outcome.ref))
    elif action != "resume":
        raise unknown(action)
    rows.save()
