"""What a setup's later shots have shown of it, and so of the points that were measured from it."""

from tribrach.job.checks import CHECKED, DOUBT, OVERRIDDEN, UNCHECKED
from tribrach.job.sightings import Sighting
from tribrach.job.state import State

# The kinds of doubt. Each is harder to lift than the one before.
UNSURE = 0  # the controller was off. One key lifts it
SUSPECTED = 1  # a check that passes shows that there was nothing in it
MATCHED = 2  # a shot looks like an earlier one. Unless that was chance, its points stay in doubt
FAILED = 3  # a check has failed: its points stay in doubt
MISSED = 4  # the same on a known point, which the backsight cannot answer

_RECENT = 5
_MOST_SPANS = 6


class Seen(State):
    """A target as this setup has sighted it."""

    FIELDS = "id", "shot", "ahead"
    SHAPES = {"shot": Sighting}

    ahead = False  # it is to be the next station

    def __init__(self, id: str, shot: Sighting) -> None:
        self.id, self.shot = id, shot


class Doubt(State):
    """It holds for the shots from the ref `since` on. The cause is a sentence."""

    FIELDS = "kind", "cause", "since", "standing", "measured", "shot", "twin", "turned"

    standing = DOUBT
    measured = False  # a check had failed, even if that has been taken back
    shot = 0  # the ref of the shot that MATCHED
    twin = ""  # the target of the shot that it matched
    turned = False  # it repeats that shot, and does not reverse it

    def __init__(self, kind: int, cause: str, since: int) -> None:
        self.kind, self.cause, self.since = kind, cause, since


def within(spans: list[int], ref: int) -> int:
    """The standing of a shot by `spans`: first ref, end, standing, and so on."""
    standing = CHECKED
    for i in range(0, len(spans), 3):
        if spans[i] <= ref < spans[i + 1]:
            standing = max(standing, spans[i + 2])
    return standing


class Trust(State):
    FIELDS = (
        "inherited", "stale", "vouched", "redundant", "good", "doubt", "spans", "count", "first",
        "recent", "known", "far", "hi", "word", "prisms", "odd",
    )  # fmt: skip
    SHAPES = {"doubt": Doubt, "recent": [Seen], "known": [Seen], "far": Sighting}

    inherited = CHECKED  # from the points that it rests on, or from its workflow
    stale = False  # one of those has moved since
    vouched = False  # the crew has overridden these two
    redundant = False  # a shot has agreed with a point's coordinates
    doubt: Doubt | None = None
    count, first = 0, ""  # of the points since the last good check
    far: Sighting | None = None  # the longest shot to a point
    hi: int | None = None  # as the instrument last sent it
    word = ""  # its corrections, when they last had a prism constant of `prisms`

    def __init__(self, ref: int) -> None:
        self.good = ref  # the last good check
        self.spans: list[int] = []  # of earlier doubts
        self.recent: list[Seen] = []  # the last few points
        self.known: list[Seen] = []  # the targets of a workflow that places it
        self.prisms: list[int] = []  # the constants that are known to be right, in mm
        self.odd: list[int] = []  # the first and last of the newest shots with another, and that

    def suspect(self, kind: int, cause: str, since: int, measured: bool = False) -> Doubt:
        old = self.doubt
        measured = (
            measured or kind >= FAILED or bool(old and old.standing == DOUBT and old.measured)
        )
        if old and old.standing == DOUBT and old.kind >= kind:
            old.since, old.measured = min(old.since, since), measured
            return old
        if old and old.standing == DOUBT:
            since = min(old.since, since)
        elif old:
            self.keep(old.since, since, old.standing)
        self.doubt = Doubt(kind, cause, since)
        self.doubt.measured = measured
        return self.doubt

    def keep(self, first: int, end: int, standing: int) -> None:
        """The shots from the ref `first` up to `end` have this standing for good."""
        spans = self.spans
        spans += [first, end, standing]
        if len(spans) > 3 * _MOST_SPANS:
            spans[:6] = [min(spans[0], spans[3]), max(spans[1], spans[4]), max(spans[2], spans[5])]

    def passed(self, ref: int, independent: bool = False) -> None:
        """A check has agreed: on the backsight, or `independent` on another known point."""
        self.good, self.count = ref, 0
        self.lift(ref, independent)

    def lift(self, ref: int, independent: bool = False) -> None:
        """The shot at ref has shown that all is as it was before the doubt."""
        doubt, self.doubt = self.doubt, None
        if not doubt or doubt.kind <= (MATCHED if doubt.standing == OVERRIDDEN else SUSPECTED):
            return
        if doubt.since < ref:
            self.keep(doubt.since, ref, doubt.standing)
        if doubt.kind == MISSED and not independent:
            self.doubt = Doubt(MISSED, doubt.cause, ref)
            self.doubt.standing = OVERRIDDEN if doubt.standing == OVERRIDDEN else UNCHECKED

    def all_spans(self) -> list[int]:
        doubt = self.doubt
        return self.spans + [doubt.since, 1 << 29, doubt.standing] if doubt else self.spans

    def note(self, id: str, shot: Sighting) -> None:
        """A new point."""
        self.first = self.first if self.count else id
        self.count += 1
        self.recent.append(Seen(id, shot))
        if len(self.recent) > _RECENT:
            self.recent.pop(0)
        if shot.distance and (not self.far or shot.distance > (self.far.distance or 0)):
            self.far = shot
