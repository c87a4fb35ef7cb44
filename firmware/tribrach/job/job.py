"""The job as its journal has made it so far: live, in a replay and on the host."""

import json

from tribrach.core import SurveyError
from tribrach.instruments.any_line import read
from tribrach.instruments.reading import FIX, POINT, SHOT, STATION, Reading
from tribrach.job import entries, shots
from tribrach.job.checks import Check, Outcome, failure
from tribrach.job.point import CONTROL, Point, following
from tribrach.job.points import Points
from tribrach.job.setup import Setup
from tribrach.job.site import Site
from tribrach.job.state import State, pack, unpack
from tribrach.store.entry import unpack_line
from tribrach.store.index import Index

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any, TypeVar

    from tribrach.job.checks import Settings
    from tribrach.job.entries import Entry
    from tribrach.job.ports import Workflows

    S = TypeVar("S", bound=State)

_SAVED = (
    "settings", "typed", "ht", "block_code", "mask", "shots", "damaged", "provisional", "workflow",
    "queried", "buried", "leaning", "prism", "spare_faults",
)  # fmt: skip
SETUPS = "\x06"  # and its ref: the key of a closed setup that rests on known points
_MOST_PENDING = 24
_SPARE_FAULTS = 2  # after each good line


def idle(percent: int = 0) -> None:
    """In the place of a `progress` or a `pulse` that nobody listens to."""


class Job:
    """Everything but the points is small, and `state` gives it as JSON data."""

    # The line in hand is from a log that the host has cut into setups and put in order.
    imported = False

    def __init__(
        self, workflows: "Workflows", index: Index, state: "list[Any] | None" = None
    ) -> None:
        self.workflows, self.index = workflows, index
        self.settings: "Settings"
        self.typed = {"next": "1", "code": "", "ht": ""}  # on the keypad, for the coming shots
        self.ht: int | None = None  # the instrument's last target height
        self.block_code = ""  # and its last code block
        self.prism: int | None = None  # and its constant, where that comes on a line of its own
        self.spare_faults = 0  # damaged lines that may yet be chance, and not a wrong setting
        self.mask: list[int | None] | None = None  # the station, if that comes with every shot
        self.shots = self.damaged = 0  # counts; the second is of entries
        self.provisional = 0  # stations made after this entry wait for their adjustment
        self.workflow = ""  # the last that has had an entry
        self.queried = False  # the instrument's target height has changed, and not the typed one
        self.buried = 0  # given points that were withdrawn
        self.leaning = 0  # the ref of the last setup that rests on a point which may yet move
        self.moved = 0  # for the entry in hand: points from this ref on may have moved
        self.code = ""  # of the shot in hand
        self.last: shots.LastShot | None = None
        self.doubts: list[Check] = []  # on work that was accepted before a correction
        self.stale: list[Check] = []  # on setups whose points have just moved, until that is told
        # Long work calls these between its steps: the first with the percentage that it has done.
        self.progress: "Callable[[int], None]" = idle
        self.pulse: "Callable[[], None]" = idle
        self._work: "dict[str, Any]" = {}  # each workflow's State, or that packed
        site, setup = Site(), None
        if state:
            plain, self._work, last, doubts, site, setup = state
            for name, value in zip(_SAVED, plain):
                setattr(self, name, value)
            self.last, self.doubts = unpack(shots.LastShot, last), unpack([Check], doubts)
            site, setup = unpack(Site, site), unpack(Setup, setup)
        else:
            from tribrach.job.options import defaults

            self.settings = defaults()
        self.points = Points(index, self.settings, site)
        self.points.setup = setup

    def state(self) -> "list[Any]":
        work = {name: pack(state) for name, state in self._work.items()}
        plain = [getattr(self, name) for name in _SAVED]
        return [plain, work] + pack([self.last, self.doubts, self.points.site, self.setup])

    def work(self, workflow: str, kind: "type[S]") -> "S":
        """A workflow's own state, which is kind() at first. Ask for it anew at each use."""
        state = self._work.get(workflow)
        if not isinstance(state, State):
            state = self._work[workflow] = kind() if state is None else unpack(kind, state)
        return state  # type: ignore[return-value]

    def has_used(self, workflow: str) -> bool:
        return workflow in self._work

    def put_away(self, stays: "Callable[[object], bool]") -> None:
        """Pack each state whose code is not to stay in RAM."""
        for name, state in self._work.items():
            if isinstance(state, State) and not stays(state):
                self._work[name] = pack(state)
        self.points.put_away(stays)

    def spill(self) -> None:
        """For an entry that changes many records, which cannot all wait in RAM for a mark."""
        if self.index.folder and len(self.index.pending) > _MOST_PENDING:
            self.index.flush(self.pulse)

    @property
    def setup(self) -> Setup | None:
        return self.points.setup

    def solve_setup(self) -> None:
        """For a moment between two workflows, so that the next need not do it beside its work."""
        try:
            if self.setup:
                self.setup.graded(self.settings)
                self.setup.place(self.settings)
        except SurveyError:
            pass  # whatever needs the setup will say so

    def settle(self) -> None:
        """Have a workflow that may still move the open setup bring its standing up to date."""
        if self.setup and self.setup.caveat:
            self.workflows.rules(self.setup.workflow).settle(self)

    def rest(self, setup: Setup, point: Point) -> None:
        """The setup uses a known point, and can be no better than that."""
        setup.trust.inherited = max(setup.trust.inherited, point.standing)
        if point.kind != CONTROL:
            self.leaning = setup.ref

    def store_setup(self, setup: Setup) -> None:
        """A closed one: its place and standing for its points, and itself to be solved again."""
        standing, trust = setup.standing(self.settings), setup.trust
        self.points.set_place(setup.ref, setup.place(self.settings), [standing] + trust.all_spans())
        if setup.rests_on():
            trust.recent = trust.known = []
            data = json.dumps(pack(setup), separators=(",", ":"))
            self.index.put("%s%08x" % (SETUPS, setup.ref), data.encode())

    def close_setup(self) -> None:
        old, self.points.setup = self.points.setup, None
        if old:
            self.store_setup(old)

    def open_setup(self, setup: Setup) -> Setup:
        self.close_setup()
        self.points.setup = setup
        return setup

    def free_id(self, id: str) -> str:
        """This id, or the first after it that no point has."""
        while self.index.get(id):
            id = following(id)
        return id

    def read(self, line: bytes, form: str = "") -> Reading:
        """Raises SurveyError for a damaged line."""
        return read(line, self.settings["foot"], self.settings["dialect"], form)

    def read_entry(self, entry: "Entry") -> Reading:
        """The same for a journalled line, which may be followed by its form."""
        line, settings = unpack_line(entry["line"]), self.settings
        return read(line, settings["foot"], settings["dialect"], entry.get("1", ""))

    def apply(self, ref: int, entry: "Entry", reading: Reading | None = None) -> Outcome:
        """Take one journal entry, with its corrections already made. Then call `follow_up`."""
        self.workflow = entries.workflow_of(entry) or self.workflow
        try:
            if entry["tag"] == "W":
                outcome = Outcome(entry["workflow"], ref)
                self.workflows.rules(entry["workflow"]).apply(self, outcome, entry)
                return outcome
            if entry["tag"] == "M":
                if entry["key"] in ("code", "ht"):
                    from tribrach.job.recent import retire

                    retire(self.typed, entry["key"], entry["value"])
                self.typed[entry["key"]] = entry["value"]
                self.queried = self.queried and entry["key"] != "ht"
            if entry["tag"] in ("M", "J", "A", "N"):
                return Outcome("other", ref)
            if entry["tag"] != "L":
                from tribrach.job import keyed

                return keyed.apply(self, ref, entry)
            try:
                reading = reading or self.read_entry(entry)
            except SurveyError as error:
                from tribrach.job.records import damaged

                return damaged(self, ref, unpack_line(entry["line"]), error, entry.get("1", ""))
            return self.take(ref, entry, reading)
        except SurveyError as error:
            return failure("refused", ref, "Not used", str(error))

    def follow_up(self) -> None:
        """If the last entry has moved points, see to the setups that rest on them."""
        first, self.moved = self.moved, 0
        if 0 < first <= self.leaning:
            from tribrach.job.dependents import review

            review(self, first)

    def _query(self, outcome: Outcome, entry: "Entry", sent: int | None) -> None:
        from tribrach.job.prisms import query_height

        self.queried = query_height(outcome, entry, sent, self.typed["ht"])

    def take(self, ref: int, entry: "Entry", reading: Reading) -> Outcome:
        """Take a reading. The entry's id, ht, hi and code, where it has them, beat the line's."""
        outcome = Outcome(reading.kind, ref)
        outcome.reading = reading
        outcome.id = entry.get("id") or reading.id
        self.spare_faults = _SPARE_FAULTS
        self.imported = bool(entry.get("0"))
        if self.imported:  # nothing carries over from the line before
            self.ht, self.block_code = reading.ht, ""
        if reading.doubt:
            outcome.warn("Doubtful reading", reading.doubt + ".")
        if reading.ht is not None:
            # A height left standing in the instrument is ignored; one just changed there is meant.
            if entry.get("ht") and (self.queried or self.ht not in (None, reading.ht)):
                self._query(outcome, entry, reading.ht)
            self.ht = reading.ht
        elif self.queried and entry.get("1") and entry.get("ht"):  # it came on a line of its own
            self._query(outcome, entry, self.ht)
        workflow = entries.workflow_of(entry)
        if reading.kind == FIX and entry.get("role") == entries.SIDE:  # a trial, made a point
            workflow = self.workflows.taker(FIX)
        if reading.kind == SHOT:
            shots.take(self, outcome, entry, workflow)
        elif workflow and reading.kind not in (STATION, POINT):
            self.workflows.rules(workflow).shot(self, outcome, entry, None)
        else:
            from tribrach.job.records import take

            take(self, outcome, entry)
        return outcome
