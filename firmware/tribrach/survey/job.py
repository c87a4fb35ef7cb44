"""The job as its journal has made it so far: live, in a replay and on the host."""

from tribrach.core import SurveyError
from tribrach.core.units import parse_length
from tribrach.instruments import gsi
from tribrach.instruments.reading import POINT, SHOT, STATION
from tribrach.store.journal import unpack_line
from tribrach.survey import shots
from tribrach.survey.checks import FAIL, WARN, Outcome, judge, notice
from tribrach.survey.points import Points, following
from tribrach.survey.setup import Setup

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.instruments.reading import Reading
    from tribrach.store.index import Index

    Entry = dict[str, str]

# Roles of a shot. Any other is "<workflow>" or "<workflow> <detail>", and goes to that workflow.
PLAIN, NUMBERED, SIDE, SIGHT, RAW = "", "a", "m", "b", "r"
WORKFLOWS = "station traverse stakeout gnss calibration levelling alignment geometry"


def workflow(name: str) -> "Any":
    """The module in this package that takes a workflow's entries and shots."""
    if name not in WORKFLOWS.split():
        raise SurveyError("'%s' needs newer firmware" % name)
    return __import__("tribrach.survey." + name, None, None, ("apply", "shot"))


def optional_length(text: str | None) -> int | None:
    return parse_length(text) if text else None


class Job:
    """Everything but `points` is small, and `state` gives it as JSON data."""

    progress: "Callable[[int], None] | None" = None  # the field book's, once a replay is over

    def __init__(self, index: "Index", state: "list[Any] | None" = None) -> None:
        self.index = index
        if state is None:
            from tribrach.survey.options import defaults

            state = [defaults(), {"next": "1", "code": "", "ht": ""}, {}, [None, "", 0, 0], [], {}]
        self.settings: "dict[str, Any]" = state[0]
        self.typed: dict[str, str] = state[1]  # what the keypad has set for the next shot
        self.work: "dict[str, Any]" = state[2]  # each workflow's own state, by its name
        # The instrument's last target height and code block; counts of shots and damaged entries.
        self.ht, self.block_code, self.shots, self.damaged = state[3]
        self.last: "list[Any]" = state[4]  # [ref, id, kind, checks] of the last shot
        self.points = Points(index, self.settings)
        if "gnss" in self.work:
            from tribrach.survey.gnss_points import attach

            attach(self)
        self.code = ""  # of the shot in hand
        if state[5]:
            self.points.setup = Setup(0, "")
            for name, value in state[5].items():
                setattr(self.points.setup, name, value)

    def state(self) -> "list[Any]":
        counts = [self.ht, self.block_code, self.shots, self.damaged]
        setup = self.setup.__dict__ if self.setup else {}
        return [self.settings, self.typed, self.work, counts, self.last, setup]

    @property
    def setup(self) -> Setup | None:
        return self.points.setup

    def close_setup(self) -> None:
        old, self.points.setup = self.points.setup, None
        if old:
            self.points.set_place(old.ref, old.place(self.settings))

    def open_setup(self, setup: Setup) -> Setup:
        self.close_setup()
        self.points.setup = setup
        return setup

    def read(self, line: bytes) -> "Reading":
        """Raises SurveyError for a damaged line."""
        if line[:1] in (b"$", b"%"):
            from tribrach.survey.other_lines import read

            return read(line, self.settings["foot"])
        return gsi.parse(line, self.settings["foot"], self.settings["dialect"])

    def apply(self, ref: int, entry: "Entry", reading: "Reading | None" = None) -> Outcome:
        """Take one journal entry, with its corrections already made."""
        try:
            if entry["tag"] == "L":
                found = reading or self._read_again(ref, entry)
                return found if isinstance(found, Outcome) else self.take(ref, entry, found)
            if entry["tag"] == "W":
                outcome = Outcome(entry["workflow"], ref)
                workflow(entry["workflow"]).apply(self, outcome, entry)
                return outcome
            if entry["tag"] == "M":
                self.typed[entry["key"]] = entry["value"]
                return Outcome("other", ref)
            from tribrach.survey.entries import apply

            return apply(self, ref, entry)
        except SurveyError as error:
            outcome = Outcome("refused", ref)
            outcome.checks.append(notice(FAIL, "Not used", str(error)))
            return outcome

    def _read_again(self, ref: int, entry: "Entry") -> "Reading | Outcome":
        try:
            return self.read(unpack_line(entry["line"]))
        except SurveyError as error:
            from tribrach.survey.records import damaged

            return damaged(self, ref, unpack_line(entry["line"]), error)

    def take(self, ref: int, entry: "Entry", reading: "Reading") -> Outcome:
        """Take a reading. The entry's id, ht, hi and code, where it has them, beat the line's."""
        outcome = Outcome(reading.kind, ref)
        outcome.reading = reading
        outcome.id = entry.get("id") or reading.id
        role = entry.get("role", PLAIN)
        outcome.checks += getattr(reading, "doubts", ())
        if reading.ht is not None:
            # A height left standing in the instrument is ignored; one just changed there is meant.
            if entry.get("ht") and self.ht not in (None, reading.ht) and "number" not in entry:
                off = reading.ht - parse_length(entry["ht"])
                advice = "The instrument has a new HT. The typed one is used."
                judge(outcome.checks, off, 100, "Target height?", advice)
            self.ht = reading.ht
        if reading.kind == SHOT:
            self._shot(entry, outcome, reading, role)
        elif len(role) > 1 and reading.kind not in (STATION, POINT):
            workflow(role.partition(" ")[0]).shot(self, outcome, entry, None)
        else:
            from tribrach.survey.records import take

            take(self, entry, outcome, reading)
        return outcome

    def _shot(self, entry: "Entry", outcome: Outcome, shot: "Reading", role: str) -> None:
        setup = self.setup
        # A shot belongs to the setup that it was taken in, even if that was lost or withdrawn.
        wanted = int(entry["setup"], 16) if entry.get("setup") else -1
        if not setup or wanted > setup.ref:
            setup = self.open_setup(Setup(outcome.ref if wanted < 0 else wanted, "none"))
        if shot.words and shot.words.get(84) is not None and not setup.keypad:
            from tribrach.survey.records import station_in_shot

            setup = station_in_shot(self, setup, outcome, shot)
        self.shots += 1
        id = outcome.id = outcome.id or "#%d" % self.shots
        if role == NUMBERED:
            self.typed["next"] = following(entry.get("number", id))
        typed = entry.get("ht")
        outcome.ht = parse_length(typed) if typed else None if shot.ht_missing else self.ht
        self.code = entry.get("code") or shot.code or self.block_code
        sighting = shots.reduce(setup, outcome, shot)
        if sighting and len(role) > 1:
            workflow(role.partition(" ")[0]).shot(self, outcome, entry, sighting)
        elif role == RAW:
            advice = "It is only logged. Finish the setup, then measure again."
            outcome.checks.append(notice(WARN, "Shot not used", advice))
        elif sighting:
            point = None if entry.get("replace") else self.points.get(id)
            if role == SIGHT or (
                role == PLAIN
                and not setup.keypad
                and shot.e is None
                and shots.is_sight(setup, point, sighting[2])
            ):
                from tribrach.survey.repeats import add_sight

                add_sight(self, setup, outcome, sighting, point)
            else:
                # Whether FieldBook.recall would find the same: it knows no other entry.
                recallable = (
                    self.index.recall is not None
                    and "number" not in entry
                    and wanted == setup.ref
                    and shot.words is not None
                    and shot.e is None
                    and outcome.hi == setup.hi
                    and (bool(typed) or outcome.ht == shot.ht)
                )
                shots.side_shot(self, setup, outcome, sighting, point, recallable)
        self.last = [outcome.ref, id, outcome.kind, outcome.checks]
