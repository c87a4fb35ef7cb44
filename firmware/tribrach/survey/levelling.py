"""Line levelling: the line in hand, one staff reading at a time.

A setup stays open until the next one begins, so that a digital level can repeat any of its
readings. Finished sights go to the index a page at a time. Heights become points when the line
ends (levelling_end).
"""

import json
from binascii import crc32

from tribrach.core import MM, M, SurveyError, divide
from tribrach.core.levelling import Line, allowed_misclosure
from tribrach.core.units import parse_length
from tribrach.survey.checks import FAIL, WARN, judge, notice
from tribrach.survey.job import optional_length
from tribrach.survey.points import COMPUTED, CONTROL, DESIGN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Outcome, Settings
    from tribrach.survey.job import Entry, Job

    State = dict[str, Any]

BACK, SIDE, FORE = "back", "side", "fore"
OPEN, PASSED, FAILED, UNJUDGED, BROKEN = "open", "passed", "failed", "unjudged", "broken"
MAX_READING = 10 * M  # longer than any staff
MAX_SIGHT = 500 * M
_PAGE = 8


def state(job: "Job") -> "State":
    """count: of ended lines. undo: [what, refs] of the last step. last: [kind, id, height] of
    the last sight. method and mark are what a digital level has announced."""
    return job.work.setdefault(
        "levelling", {"count": 0, "line": None, "undo": None, "last": None, "method": 0, "mark": 0}
    )


def known_height(job: "Job", id: str) -> int | None:
    """Of a control point, or of one that was levelled before."""
    point = job.points.get(id) if id else None
    if point and (point.kind == CONTROL or (point.kind == COMPUTED and point.e is None)):
        return point.h
    return None


def sight_key(row: "list[Any]") -> str:
    """Is in the index if a foresight with this [id, reading, distance, height] gave a height."""
    return "\x04=%x" % crc32(json.dumps(row[1:]).encode(), crc32(row[0].encode()))


def begin(job: "Job", ref: int, id: str, height: int) -> "State":
    work = state(job)
    work["last"] = ["start", id, height]
    line = work["line"] = {
        "ref": ref, "start": id, "height": height,
        "at": id,  # the turning point that the open setup's backsight is on
        "figures": dict(Line(height).__dict__),  # up to that point
        # The open setup: [reading, distance, id, ref] of each sight, by BACK, FORE, and those
        # with "2" added if it is read twice.
        "sights": {}, "twice": False,
        "known": None,  # the height of its foresight's point
        "missed": None,  # a known height on the way that the line did not meet
        "length": None,  # typed, for a line without distances
        "shift": None,  # a digital level's heights less ours
        "broken": False,
        # [kind, id, reading, distance, height, length, setups, ref], after `pages` full pages
        "rows": [], "pages": 0,
    }  # fmt: skip
    return line


def complete(line: "State") -> bool:
    return len(line["sights"]) == (4 if line["twice"] else 2)


def _mean(line: "State", kind: str) -> "list[Any]":
    """[reading, distance] of the open setup's backsight or foresight."""
    some = [sight for key, sight in line["sights"].items() if key[:4] == kind]
    return [
        None if None in values else divide(sum(values), len(values))
        for values in ([sight[i] for sight in some] for i in (0, 1))
    ]


def figures(line: "State", upto: str = FORE) -> Line:
    """The line with its open setup, as far as that has been read; upto "" leaves it out."""
    now = Line(0)
    for name, value in line["figures"].items():
        setattr(now, name, value)
    if upto and BACK in line["sights"]:
        now.backsight(*_mean(line, BACK))
        if upto == FORE and complete(line):
            now.foresight(*_mean(line, FORE))
    return now


def verdict(settings: "Settings", line: "State") -> "tuple[str, Any, Any]":
    """(verdict, misclosure, limit). With distances missing, the limit is a lower bound."""
    if line["broken"] or line["known"] is None:
        return BROKEN if line["broken"] else OPEN, None, None
    now = figures(line)
    misclosure = now.misclosure(line["known"])
    length = line["length"] or now.length
    limit = allowed_misclosure(length, settings["level_a"], settings["level_b"])
    if abs(misclosure) <= limit:
        return PASSED, misclosure, limit
    return FAILED if now.has_distances or line["length"] else UNJUDGED, misclosure, limit


def check_misclosure(job: "Job", outcome: "Outcome", line: "State") -> None:
    name, misclosure, limit = verdict(job.settings, line)
    if name == FAILED:
        advice = "Check the known heights, or level again."
        outcome.checks.append((FAIL, "Misclosure", advice, misclosure, limit, "length"))
    elif name == UNJUDGED:
        advice = "The limit needs the length of the line."
        outcome.checks.append((WARN, "Misclosure", advice, misclosure, limit, "length"))


def fold(line: "State") -> None:
    """Move the open setup into the rows. One without its foresight does not count."""
    sights, done = line["sights"], complete(line)
    before, after = figures(line, ""), figures(line)
    if BACK in sights:
        place = [before.height, before.length, before.setups, sights[BACK][3]]
        line["rows"].append([BACK, line["at"]] + _mean(line, BACK) + place)
    if done:
        line["at"], line["figures"] = sights[FORE][2], dict(after.__dict__)
        place = [after.height, after.length, after.setups, sights[FORE][3]]
        line["rows"].append([FORE, line["at"]] + _mean(line, FORE) + place)
    line["sights"] = {}


def move_on(job: "Job", outcome: "Outcome", line: "State") -> "State":
    """Begin the next setup. From a known height that was met, that begins a new line."""
    name, misclosure, _ = verdict(job.settings, line)
    if name == PASSED:
        from tribrach.survey.levelling_end import end

        end(job, outcome, False)
        new = begin(job, outcome.ref, line["at"], line["known"])
        new["twice"] = line["twice"]
        new["shift"] = None if line["shift"] is None else line["shift"] - misclosure
        return new
    fold(line)
    if name != OPEN:
        line["missed"], line["known"] = line["at"], None
    line["length"] = None
    return line


def break_off(outcome: "Outcome", line: "State", cause: str) -> None:
    line["broken"] = True
    outcome.checks.append(notice(FAIL, "Line broken", cause + " Undo, or start a new line."))


def sight(job: "Job", outcome: "Outcome", line: "State", key: str, seen: "list[Any]") -> None:
    """Put [reading, distance, id, ref] into the open setup, and check what that completes."""
    reading, distance, id, ref = seen
    work, settings, sights = state(job), job.settings, line["sights"]
    if abs(reading) > MAX_READING or not 0 <= (distance or 0) <= MAX_SIGHT:
        raise SurveyError("a staff reads up to 10 m, from up to 500 m")
    if key == SIDE:
        now = figures(line, BACK)
        height = now.intermediate(reading)
        line["rows"].append([SIDE, id, reading, distance, height, now.length, now.setups, ref])
        work["last"] = [SIDE, id, height]
    else:
        sights[key] = seen
        now = figures(line)
        work["last"] = [BACK, line["at"], now.height]
    if key != SIDE and complete(line):
        id = sights[FORE][2]
        work["last"] = [FORE, id, now.height]
        loop = id == line["start"] != line["at"]
        line["known"] = line["height"] if loop else known_height(job, id)
        if line["known"] is not None and job.index.get(
            sight_key([id] + _mean(line, FORE) + [now.height])
        ):
            line["known"] = None
            advice = "This very sight gave it its height, and cannot check it."
            outcome.checks.append(notice(WARN, "Same readings again", advice))
        check_misclosure(job, outcome, line)
        if line["twice"]:
            off = sights[BACK][0] - sights[FORE][0] - sights["back2"][0] + sights["fore2"][0]
            limit = max(settings["level_a"], MM)
            judge(outcome.checks, off, limit, "Two readings differ", "Repeat the setup.")
        limit = max(settings["level_balance"], abs(line["figures"]["balance"]))
        if now.has_distances and abs(now.balance) > limit:
            advice = "Make the next %ssight longer." % (FORE if now.balance > 0 else BACK)
            limit = settings["level_balance"]
            outcome.checks.append((WARN, "Sights unbalanced", advice, now.balance, limit, "length"))
    if len(line["rows"]) >= _PAGE:
        key = "\x04%x.%d" % (line["ref"], line["pages"])
        job.index.put(key, json.dumps(line["rows"]).encode())
        line["rows"], line["pages"] = [], line["pages"] + 1


def due(line: "State") -> str:
    return FORE if BACK in line["sights"] and not complete(line) else BACK


def in_hand(job: "Job") -> "State":
    line = state(job)["line"]
    if not line or line["broken"]:
        raise SurveyError("the level line is broken" if line else "no level line is open")
    return line


def in_turn(job: "Job", outcome: "Outcome", kind: str, seen: "list[Any]") -> None:
    """A sight whose kind the surveyor chose. One out of turn means that another is missing."""
    line = in_hand(job)
    if (kind == BACK) != (due(line) == BACK):
        if kind == SIDE:
            raise SurveyError("this setup needs its backsight first")
        break_off(outcome, line, "A %ssight is missing." % due(line))
        return
    if complete(line):
        line = move_on(job, outcome, line)
    line["twice"] = False
    sight(job, outcome, line, kind, seen)


def apply(job: "Job", outcome: "Outcome", entry: "Entry") -> None:
    action, first = entry["action"], entry.get("0", "")
    state(job)["undo"] = [action, [outcome.ref]]
    if action in (BACK, SIDE, FORE):
        outcome.id = first
        seen = [parse_length(entry["1"]), optional_length(entry.get("2")), first, outcome.ref]
        in_turn(job, outcome, action, seen)
    elif action in ("start", "end"):
        from tribrach.survey.levelling_end import end

        end(job, outcome, action == "end" and first == "accept")
        if action == "start":
            point = job.points.get(first)
            if not point or point.h is None or point.kind == DESIGN:
                raise SurveyError("%s has no height to start from" % first)
            begin(job, outcome.ref, first, point.h)
    elif action in ("known", "length"):
        line = in_hand(job)
        if not complete(line):
            raise SurveyError("a line closes on a foresight")
        line[action] = parse_length(first)
        check_misclosure(job, outcome, line)
    else:
        raise SurveyError("'%s' needs newer firmware" % action)


def shot(job: "Job", outcome: "Outcome", entry: "Entry", sighting: "Any") -> None:
    from tribrach.survey.levelling_gsi import take

    take(job, outcome, entry)
