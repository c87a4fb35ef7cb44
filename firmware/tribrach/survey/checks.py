"""What an entry came to, and the checks that it did not pass."""

from tribrach.core.units import format_angle, format_decimal, format_length
from tribrach.resident import text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from tribrach.instruments.reading import Reading

    # (level, title, advice, value, limit, unit). The title fits one row of the display and the
    # advice three. unit is "length", "angle", "ppm" or "ratio"; value and limit may be None.
    Check = tuple[int, str, str, int | None, int | None, str]
    Settings = dict[str, Any]
    Position = tuple[int, int, int | None]

PASS, WARN, FAIL = 0, 1, 2


def notice(level: int, title: str, advice: str) -> "Check":
    return level, text(title), text(advice), None, None, ""


def judge(
    checks: "list[Check]", value: int | None, limit: int, title: str, advice: str, unit: str = ""
) -> bool:
    """Add a warning if the value is over its limit, a failure if over three times that."""
    if value is None or abs(value) <= limit:
        return True
    level = FAIL if abs(value) > 3 * limit else WARN
    checks.append((level, text(title), text(advice), value, limit, unit or "length"))
    return False


def worst(checks: "list[Check]") -> int:
    return max([check[0] for check in checks]) if checks else PASS


def failures_first(checks: "Sequence[Check]") -> "list[Check]":
    """Otherwise in their order, which MicroPython's sort would not keep."""
    return [c for c in checks if c[0] == FAIL] + [c for c in checks if c[0] != FAIL]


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
    reading: "Reading | None" = None
    hi: int | None = None  # the heights that were used
    ht: int | None = None
    distance: int | None = None  # horizontal, on the ground
    position: "Position | None" = None  # by this shot alone
    shift: "Position | None" = None  # from what the point was before
    moved = False  # the shot disagrees with its point, and is not part of it
    signal = "pass"  # what the buzzer plays if no check speaks against the shot

    def __init__(self, kind: str, ref: int) -> None:
        self.kind = kind
        self.ref = ref
        self.checks: "list[Check]" = []

    @property
    def level(self) -> int:
        return worst(self.checks) if self.checks else PASS
