"""What an entry came to, and the checks that it did not pass."""

from tribrach.core import SurveyError
from tribrach.core.units import format_angle, format_decimal, format_length
from tribrach.instruments.reading import Reading
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    Settings = dict[str, Any]
    Position = tuple[int, int, int | None]  # east, north, height

PASS, WARN, FAIL = 0, 1, 2
# The standing of a setup, a shot or a point, the best first: something redundant has agreed;
# nothing could have shown an error; the crew has overruled a doubt; something speaks against it.
CHECKED, UNCHECKED, OVERRIDDEN, DOUBT = 0, 1, 2, 3
STANDINGS = "checked", "unchecked", "overridden", "in doubt"
IN_DOUBT = "Setup in doubt"  # the title of the check that each of its shots gets


class Unchanged(SurveyError):
    """A correction gives what the job has already, and is not written."""


class Check(State):
    """The title fits one row of the display and the advice three.

    A figure comes with its limit, and its unit is "length", "angle", "ppm", "x" or "ratio".
    """

    FIELDS = "level", "title", "advice", "value", "limit", "unit"

    def __init__(
        self,
        level: int,
        title: str,
        advice: str,
        value: int | None = None,
        limit: int | None = None,
        unit: str = "length",
    ) -> None:
        self.level, self.title, self.advice = level, title, advice
        self.value, self.limit = value, limit
        self.unit = "" if limit is None else unit

    @property
    def is_evidence(self) -> bool:
        """Whether it says that something is wrong, and not only that it might be."""
        return self.level == FAIL or self.limit is not None


def judge(
    checks: list[Check],
    value: int | None,
    limit: int,
    title: str,
    advice: str,
    unit: str = "length",
) -> bool:
    """Add a warning if the value is over its limit, a failure if over three times that."""
    if value is None or abs(value) <= limit:
        return True
    level = FAIL if abs(value) > 3 * limit else WARN
    checks.append(Check(level, title, advice, value, limit, unit))
    return False


def worst(checks: "Sequence[Check]") -> int:
    return max([check.level for check in checks]) if checks else PASS


def failures_first(checks: "Sequence[Check]") -> list[Check]:
    """Otherwise in their order, which MicroPython's sort would not keep."""
    return [c for c in checks if c.level == FAIL] + [c for c in checks if c.level != FAIL]


def amount(value: int, unit: str, settings: "Settings") -> str:
    """A check's value or limit in the job's units."""
    if unit == "length":
        return format_length(value, settings["length"]) + settings["length"][-2:]
    if unit == "angle":
        name = settings["angle"]
        return format_angle(value, name) + ("" if name == "dms" else name)
    return "1:%d" % value if unit == "ratio" else format_decimal(value, 0) + unit


class Outcome:
    """kind is that of the reading, "sight" for a shot that orients the setup, or "damaged"."""

    id: str | None = None
    reading = Reading()  # says nothing, unless the entry is a line from the instrument
    hi: int | None = None  # the heights that were used
    ht: int | None = None
    distance: int | None = None  # horizontal, on the ground
    position: "Position | None" = None  # by this shot alone
    shift: "Position | None" = None  # from what the point was before
    moved = False  # the shot disagrees with its point, and is not part of it
    standing = CHECKED
    signal = "pass"  # what the buzzer plays if no check speaks against the shot

    def __init__(self, kind: str, ref: int) -> None:
        self.kind = kind
        self.ref = ref
        self.checks: list[Check] = []

    @property
    def level(self) -> int:
        return worst(self.checks) if self.checks else PASS

    def warn(self, title: str, advice: str) -> None:
        self.checks.append(Check(WARN, title, advice))

    def fail(self, title: str, advice: str) -> None:
        self.checks.append(Check(FAIL, title, advice))


def failure(kind: str, ref: int, title: str, advice: str) -> Outcome:
    outcome = Outcome(kind, ref)
    outcome.fail(title, advice)
    return outcome
