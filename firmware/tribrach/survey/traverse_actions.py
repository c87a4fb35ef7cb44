"""A traverse's journal entries. Each names its traverse by number; docs/traverse.md lists them.

Its state has
  number, ref   its number, and the entry that began it
  start, end    [e, n, h]; end is None until a foresight goes to a known point
  back          the bearing from the start to its backsight, or that of the first leg, or None
  ties          the backsight and the end's reference: None, or [id, ref, e, n, h] with e None
                for a typed bearing and for a loop's first station
  paged, tail   the rows: how many are in the index, and the rest
  head, at      the last station that was set up on, and the one in hand
  setup, shots  that standing's ref, and its sightings [back, fore]
  again         they replace earlier ones, once they are complete
  count         job.shots, if that standing has no side shots
  rounds        that the screen asks for; 0 is face I only
  ended         None, or ["accepted" or "abandoned", the entry, the verdict, whether overridden]
"""

import json

from tribrach.core import FULL, HALF, SurveyError
from tribrach.core.geometry import direction
from tribrach.core.units import parse_angle
from tribrach.survey.job import optional_length
from tribrach.survey.renamed import trace
from tribrach.survey.setup import Setup
from tribrach.survey.traverse import orient
from tribrach.survey.traverse_rows import (
    ANGLE,
    BACK,
    BEARING,
    ID,
    LEG,
    REF,
    SETUPS,
    E,
    H,
    N,
    Rows,
    load,
)  # fmt: skip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome
    from tribrach.survey.job import Entry, Job
    from tribrach.survey.traverse_rows import State


def name(job: "Job", row: "list[Any]") -> str:
    """The id that a station or a reference has now."""
    point = trace(job, row[ID], row[REF]) if row[REF] else None
    return point.id if point else row[ID]


def _known(job: "Job", id: str) -> "list[Any]":
    point = job.points.get(id)
    if not point or point.e is None:
        raise SurveyError("%s has no coordinates" % id)
    return [id, point.ref, point.e, point.n, point.h]


def _start(job: "Job", ref: int, entry: "Entry") -> "State":
    start, kind, text = _known(job, entry["1"]), entry["3"], entry["4"]
    back = tie = None
    if kind == "point":
        tie = _known(job, text)
        back = direction(tie[2] - start[2], tie[3] - start[3])
    elif kind != "none":
        back = parse_angle(text) % FULL
        tie = ["bearing", 0, None, None, None] if kind == "bearing" else None
    state = {
        "number": int(entry["0"]), "ref": ref, "start": start[2:], "end": None, "back": back,
        "ties": [tie, None], "paged": 0, "tail": [], "head": 0, "at": 0, "setup": None,
        "shots": [[], []], "again": False, "count": 0, "rounds": int(entry["5"]), "ended": None,
    }  # fmt: skip
    row = Rows(job, state).add(start[0], start[1])
    row[E], row[N], row[H] = 0, 0, start[4]
    row[ANGLE], row[BEARING] = None if tie else 0, None if back is None else (back + HALF) % FULL
    return state


def can_move_on(rows: Rows) -> bool:
    """Whether the last station that was set up on has its angle, and the leg beyond it."""
    head = rows.state["head"]
    return head + 1 < len(rows) and rows[head][ANGLE] is not None and bool(rows[head + 1][LEG])


def _leave(rows: Rows) -> None:
    """End the standing in hand. Side shots may go on from it."""
    state = rows.state
    if state["setup"] is not None:
        rows[state["at"]][SETUPS][-1 if state["again"] else 0][4] = rows.job.shots > state["count"]
    state["at"], state["setup"], state["again"] = state["head"], None, False
    state["shots"] = [[], []]


def _set_up(rows: Rows, outcome: "Outcome", i: int, hi: str) -> None:
    job, state = rows.job, rows.state
    if not 0 <= i <= state["head"] + can_move_on(rows):
        raise SurveyError("the traverse has not reached that station")
    _leave(rows)
    row = rows[i]
    setup = Setup(outcome.ref, "traverse", name(job, row))
    setup.hi = optional_length(hi)
    setup.hi_fixed = setup.hi is not None
    job.open_setup(setup)
    outcome.kind, outcome.id = "station", setup.station
    state["again"] = i + 1 < len(rows) or bool(state["ties"][1])
    state["head"], state["at"] = max(state["head"], i), i
    state["setup"], state["count"] = setup.ref, job.shots
    standing = [setup.ref, setup.hi, None, None, False]
    if state["again"]:
        row[SETUPS].append(standing)
    else:
        row[SETUPS].insert(0, standing)
        row[BACK] = row[BACK + 1] = None
        if i:
            rows.link(rows[i - 1], row)
    orient(rows, i, row, standing)
    rows.retire()


def apply(job: "Job", outcome: "Outcome", entry: "Entry") -> None:
    action, number = entry["action"], int(entry["0"])
    if action == "start":
        job.work["traverses"] = max(job.work.get("traverses", 0), number)
    state = _start(job, outcome.ref, entry) if action == "start" else load(job, number)
    if not state or state["ended"]:
        raise SurveyError("traverse %d is not running" % number)
    other = job.work.get("traverse")
    if other and other is not state:
        job.index.put("\x02%d" % other["number"], json.dumps(other).encode())
    job.work["traverse"] = state
    rows = Rows(job, state)
    if action in ("start", "station"):
        # "hi" is how any setup's instrument height is corrected.
        i = 0 if action == "start" else int(entry["1"])
        _set_up(rows, outcome, i, entry.get("hi", entry["2"]))
    elif action == "rounds":
        state["rounds"] = int(entry["1"])
    elif action == "use":
        from tribrach.survey.traverse_carry import replace

        replace(rows, outcome)
    elif action == "keep":
        _leave(rows)
    elif action == "adjust":
        from tribrach.survey.traverse_carry import adjust

        verdict = adjust(rows, outcome)
        _leave(rows)
        state["ended"] = ["accepted", outcome.ref, verdict, entry["1"] == "1"]
    elif action == "abandon":
        _leave(rows)
        state["ended"] = ["abandoned", outcome.ref, "", False]
    elif action != "resume":
        raise SurveyError("'%s' needs newer firmware" % action)
    if action == "use":
        state["again"] = False  # its standing is the station's first now
        _leave(rows)
    rows.save()
