"""Journal entries by their fields' names. docs/journal.md lists them."""

from tribrach.core import SurveyError
from tribrach.core.units import MAX_REACH, exact_length, parse_length
from tribrach.job.point import checked

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    Entry = dict[str, str]

FORMAT = 1
FIELDS = {
    "J": ("version", "time", "name", "origin"),
    "L": ("time", "setup", "role", "id", "ht", "code", "line"),  # and a log's place, and the form
    "S": ("time", "kind", "id", "hi", "bearing"),
    "P": ("kind", "id", "e", "n", "h", "code", "sigma"),  # and its standing, if it has one
    "M": ("key", "value"),
    "O": ("key", "value"),
    "R": ("time", "old", "id"),
    "A": ("time", "refs", "key", "value"),
    "W": ("time", "workflow", "action"),
    "T": ("time", "action"),
    "N": ("time", "kind", "text"),
}
# Roles of a shot. Any other is "<workflow>" or "<workflow> <detail>", and goes to that workflow.
PLAIN, NUMBERED, SIDE, SIGHT, RAW, CROSS = "", "a", "m", "b", "r", "x"


def named(fields: "Sequence[str]") -> "Entry":
    """An entry's fields by name. A workflow's arguments are "0", "1" and so on."""
    names = FIELDS.get(fields[0], ())
    entry = dict(zip(names, fields[1:]))
    for i in range(len(names) + 1, len(fields)):
        entry[str(i - len(names) - 1)] = fields[i]
    entry["tag"] = fields[0]
    return entry


def workflow_of(entry: "Entry") -> str:
    role = entry.get("role", "")
    return role.partition(" ")[0] if len(role) > 1 else entry.get("workflow", "")


def unknown(action: str) -> SurveyError:
    """For a workflow to raise."""
    return SurveyError("'%s' needs newer firmware" % action)


def optional_length(text: str | None) -> int | None:
    return parse_length(text) if text else None


def length_field(value: int | None) -> str:
    """The reverse of optional_length."""
    return "" if value is None else exact_length(value)


def point_entry(
    kind: str,
    id: str,
    at: "Sequence[int | None]",
    code: str = "",
    sigma: int = 0,
    standing: int = 0,
) -> tuple[str, ...]:
    """The entry that gives a point its coordinates."""
    if abs(at[2] or 0) > MAX_REACH:
        raise SurveyError("a height is at most 20,000 m")
    fields = ("P", kind, checked(id), length_field(at[0]), length_field(at[1]), length_field(at[2]))
    more = length_field(sigma or None), str(standing)
    return fields + (checked(code, "code"),) + more[: 2 if standing else bool(sigma)]
