"""The entry "list" begins a job's own code list, and each "code" NAME KIND LAYER adds to it."""

from tribrach.job.checks import Outcome
from tribrach.job.entries import unknown
from tribrach.job.job import Job
from tribrach.job.state import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from tribrach.job.entries import Entry

POINT, LINE = "point", "line"
_KEY = "\x0b%d"
_BUILT_IN = (
    ("BANK", LINE, "BREAKLINE"), ("BLDG", LINE, "BUILDING"), ("CL", LINE, "ROAD"),
    ("DITCH", LINE, "WATER"), ("EDGE", LINE, "ROAD"), ("FENCE", LINE, "FENCE"),
    ("GATE", POINT, "FENCE"), ("GULLY", POINT, "DRAINAGE"), ("HEDGE", LINE, "VEGETATION"),
    ("HYD", POINT, "UTILITY"), ("KERB", LINE, "KERB"), ("LAMP", POINT, "UTILITY"),
    ("MH", POINT, "DRAINAGE"), ("NAIL", POINT, "SURVEY"), ("PATH", LINE, "PATH"),
    ("PEG", POINT, "SURVEY"), ("PIPE", LINE, "UTILITY"), ("POLE", POINT, "UTILITY"),
    ("SIGN", POINT, "FURNITURE"), ("SPOT", POINT, "GROUND"), ("TOE", LINE, "BREAKLINE"),
    ("TREE", POINT, "VEGETATION"), ("VALVE", POINT, "UTILITY"), ("WALL", LINE, "WALL"),
)  # fmt: skip


class Code:
    def __init__(self, name: str, kind: str, layer: str) -> None:
        self.name, self.kind, self.layer = name, kind, layer


class CodeList(State):
    FIELDS = ("count",)

    count = 0


def built_in() -> list[Code]:
    return [Code(*row) for row in _BUILT_IN]


def own(job: Job) -> "Iterator[Code]":
    """Each takes a look-up in flash."""
    for i in range(job.work("codes", CodeList).count if job.has_used("codes") else 0):
        yield Code(*job.index.get(_KEY % i).decode().split("\t"))


def listed(job: Job) -> list[Code]:
    """The job's own codes, or else those that are built in."""
    return list(own(job)) or built_in()


def apply(job: Job, outcome: Outcome, entry: "Entry") -> None:
    state = job.work("codes", CodeList)
    if entry["action"] == "list":
        state.count = 0
    elif entry["action"] == "code":
        job.index.put(_KEY % state.count, "\t".join([entry[key] for key in "012"]).encode())
        state.count += 1
        job.spill()
    else:
        raise unknown(entry["action"])
