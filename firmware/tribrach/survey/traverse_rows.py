"""A traverse's stations: the newest few in its state, all others in pages of the index.

A row is one station. BACK and FORE are the ground distances measured from it, each followed by its
height difference. LEG (on the grid), RISE and BEARING are those of the leg that arrives at it, and
E, N (less the start's) and H its unadjusted position. SETUPS has [ref, hi, hz back, hz fore,
whether it has side shots] for each standing there; the first is the one whose observations count.

Angles, legs and rises are also kept in longer runs, so that a closure needs few look-ups.
"""

import json
from struct import pack, unpack

from tribrach.core import FULL, HALF
from tribrach.core.geometry import components
from tribrach.core.reduction import to_grid
from tribrach.survey.points import excess

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from tribrach.survey.job import Job

    Row = list[Any]
    State = dict[str, Any]  # traverse_actions lists its keys

ID, REF, SETUPS, ANGLE, BACK, FORE, LEG, RISE, BEARING, E, N, H = (
    0, 1, 2, 3, 4, 6, 8, 9, 10, 11, 12, 13,
)  # fmt: skip
_PAGE, _RUN = 6, 60
_NONE = -0x7FFFFFFF


def load(job: "Job", number: int) -> "State | None":
    """job.work has the traverse that was last worked on, and the index the others."""
    state = job.work.get("traverse")
    if state and state["number"] == number:
        return state
    data = job.index.get("\x02%d" % number)
    return json.loads(data) if data else None


def standing(job: "Job", state: "State | None") -> bool:
    """Whether the instrument stands on the station that the traverse is measuring."""
    return bool(state and not state["ended"] and job.setup and job.setup.ref == state["setup"])


def wanted(state: "State") -> tuple[int, int] | None:
    """What to aim at next: (0 back or 1 fore, face), with face 0 if only a distance is missing."""
    rounds, shots = state["rounds"], state["shots"]
    for done in range(rounds or 1):
        for side, face in ((0, 1), (1, 1), (1, 2), (0, 2))[: 4 if rounds else 2]:
            some = [s for s in shots[side] if not rounds or ((s[3] or 0) > HALF) == (face == 2)]
            if len(some) <= done and (side or state["at"] or state["ties"][0]):
                return side, face
    at_end = state["end"] and state["at"] == state["paged"] + len(state["tail"]) - 1
    return None if at_end or [s for s in shots[1] if s[4]] else (1, 0)


def _mean(a: int | None, b: int | None) -> int | None:
    return b if a is None else a if b is None else (a + b) // 2


class Rows:
    def __init__(self, job: "Job", state: "State") -> None:
        self.job, self.state = job, state
        self.pages: "dict[int, list[Row]]" = {}

    def __len__(self) -> int:
        return self.state["paged"] + len(self.state["tail"])

    def _key(self, kind: str, part: int) -> str:
        return "\x02%d%s%d" % (self.state["number"], kind, part)

    def __getitem__(self, i: int) -> "Row":
        if i >= self.state["paged"]:
            return self.state["tail"][i - self.state["paged"]]
        if i // _PAGE not in self.pages:
            self.pages[i // _PAGE] = json.loads(self.job.index.get(self._key("p", i // _PAGE)))
        return self.pages[i // _PAGE][i % _PAGE]

    def add(self, id: str, ref: int) -> "Row":
        row = [id, ref, []] + [None] * 11
        self.state["tail"].append(row)
        return row

    def retire(self) -> None:
        """Move a page of rows out of the state, once the last station's shots cannot reach them."""
        tail = self.state["tail"]
        if self.state["head"] - self.state["paged"] > _PAGE:
            self.pages[self.state["paged"] // _PAGE] = tail[:_PAGE]
            self.state["paged"] += _PAGE
            del tail[:_PAGE]

    def save(self) -> None:
        """Write back the pages that were read."""
        index = self.job.index
        for page in sorted(self.pages):
            rows = self.pages.pop(page)
            index.put(self._key("p", page), json.dumps(rows, separators=(",", ":")).encode())
            values = [_NONE if r[k] is None else r[k] for r in rows for k in (ANGLE, LEG, RISE)]
            key, at = self._key("r", page * _PAGE // _RUN), page * _PAGE % _RUN * 12
            old, new = index.get(key), pack("<18i", *values)
            if old[at : at + len(new)] != new:
                index.put(key, old[:at] + new + old[at + len(new) :])

    def each(self, first: int = 0, save: bool = False) -> "Iterator[Row]":
        """The rows in order, with one page in RAM at a time.

        A long traverse outlasts the watchdog, so job.progress hears of each row.
        """
        progress = self.job.progress
        for i in range(first, len(self)):
            if progress:
                progress(i * 100 // len(self))
            yield self[i]
            if i % _PAGE == _PAGE - 1:
                if save:
                    self.save()
                self.pages = {}

    def figures(self) -> "list[list[Any]]":
        """[angles, legs, rises], each with a value or None for every row."""
        values: "list[Any]" = []
        for run in range((self.state["paged"] + _RUN - 1) // _RUN):
            data = self.job.index.get(self._key("r", run))
            values += [None if v == _NONE else v for v in unpack("<%di" % (len(data) // 4), data)]
        for row in self.state["tail"]:
            values += [row[ANGLE], row[LEG], row[RISE]]
        return [values[k::3] for k in range(3)]

    def link(self, last: "Row", row: "Row") -> None:
        """Work out the leg from one station to the next, as the mean of both directions."""
        ground = _mean(last[FORE], row[BACK])
        row[RISE] = rise = _mean(last[FORE + 1], row[BACK + 1] and -row[BACK + 1])
        row[H] = None if last[H] is None or rise is None else last[H] + rise
        row[BEARING] = row[LEG] = row[E] = row[N] = None
        if ground:
            east = last[E] or 0
            if last[E] is not None and last[BEARING] is not None and last[ANGLE] is not None:
                row[BEARING] = (last[BEARING] + last[ANGLE] - HALF) % FULL
                east += components(row[BEARING], ground)[0] // 2
            east += self.state["start"][0]
            row[LEG] = to_grid(ground, excess(self.job.settings, east, _mean(last[H], row[H])))
            if row[BEARING] is not None:
                east, north = components(row[BEARING], row[LEG])
                row[E], row[N] = last[E] + east, last[N] + north

    def is_end(self, i: int) -> bool:
        return bool(self.state["end"]) and i == len(self) - 1

    def position(self, i: int, row: "Row") -> "list[Any] | None":
        """Before adjustment; None while the traverse has no bearing."""
        if self.is_end(i):
            return self.state["end"]
        start = self.state["start"]
        return None if row[E] is None else [start[0] + row[E], start[1] + row[N], row[H]]
