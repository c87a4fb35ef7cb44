"""One standing of the instrument, and the sights that place and orient it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.survey.checks import Check, Settings
    from tribrach.survey.points import Place

MAX_SIGHTS = 12


class Setup:
    """Plain data, so that it can be saved as JSON.

    A sight is a dict: "id"; the known "e", "n" and "h"; "control", true for a control point; "on";
    "pole", the target height; and "shots", its sightings.
    One with a typed bearing in place of a point has "e" None.
    """

    def __init__(self, ref: int, kind: str, station: str | None = None) -> None:
        self.ref = ref
        self.kind = kind  # "known", "oriented", "free", "instrument", "none", or a workflow's name
        self.station = station
        self.hi: int | None = None
        self.given: "list[Any] | None" = None  # [e, n, h]; without it, this is a free station
        self.bearing: int | None = None  # typed, to a backsight with no coordinates
        self.preset: int | None = None  # the orientation while no sight gives one
        self.own_frame = False  # the position is only what the instrument said
        self.implied: "list[Any] | None" = None  # [ref, e, n, axis] by the instrument's coordinates
        self.astray = False  # the last of those contradicted this setup
        self.hi_fixed = False  # typed or corrected, so that word 88 does not count
        self.method = "adjust"
        self.sights: "list[dict[str, Any]]" = []
        self.accepted = 0  # the entry that accepted it, or -1 if it needed none
        self.solved: "list[Any] | None" = None  # [place], until something changes
        self.checks: "list[Check] | None" = None

    @property
    def keypad(self) -> bool:
        return self.kind not in ("instrument", "none")

    def changed(self) -> None:
        self.solved = self.checks = None
        self.accepted = 0

    def sight(self, id: str) -> "dict[str, Any] | None":
        for sight in self.sights:
            if sight["id"] == id:
                return sight
        return None

    def place(self, settings: "Settings") -> "Place | None":
        if self.solved is None:
            from tribrach.survey.station import solve

            self.solved = [solve(self, settings).place]
        return self.solved[0]

    def review(self, settings: "Settings") -> "list[Check]":
        """What speaks against this setup."""
        if self.checks is None:
            from tribrach.survey.station import review

            self.checks = review(self, settings).checks if self.sights else []
        return self.checks
