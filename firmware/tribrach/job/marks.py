"""A mark is the job's state in a file, so that opening the job need replay only what came after."""

import json

from tribrach import BUILD, VERSION
from tribrach.job.job import Job
from tribrach.job.state import State, unpack
from tribrach.store import files

# Mark n goes to the slot of the last of these that divides n, so that older marks thin out.
_SLOTS = (1, 2, 8, 32, 128)
_LAYOUT = 8  # of the marks and the index. Raise it with any change to what they hold


def _stamp(build: str) -> str:
    """Another build may compute otherwise, so a mark says which one made it."""
    return "%s %s %d" % (VERSION, build, _LAYOUT)


class Mark(State):
    """The job as the journal up to `offset` made it, when the journal had `size` bytes."""

    FIELDS = "number", "offset", "size", "index", "job"

    def __init__(self, number: int, offset: int, size: int, job: Job) -> None:
        self.number, self.offset, self.size = number, offset, size
        self.index, self.job = job.index.state, job.state()

    def save(self, folder: str) -> None:
        data = [_stamp(BUILD)] + [getattr(self, name) for name in self.FIELDS]
        files.save(_path(folder, self.number), json.dumps(data))


def _path(folder: str, number: int) -> str:
    return "%s/m%d" % (folder, max([slot for slot in _SLOTS if not number % slot]))


def paths(folder: str) -> list[str]:
    return [folder + "/m0"] + [_path(folder, slot) for slot in _SLOTS]


def keep(folder: str, number: int) -> None:
    """Copy the last mark from before a workflow's first entry to a slot of its own.

    A correction within the workflow then replays no other, whose code would have to fit as well.
    """
    text = files.load(_path(folder, number))
    if text:
        files.save(folder + "/m0", text)


def load(path: str) -> Mark | None:
    return _parse(files.load(path) or '[""]')


def head(path: str) -> Mark | None:
    """Only a mark's numbers, which come before its first list."""
    text = files.load(path) or '["", [['
    return _parse(text[: text.find("[", 1)] + "null]")


def _parse(text: str) -> Mark | None:
    stamp, *data = json.loads(text)
    # A flash image that was prepared on the host has the source's marks.
    return unpack(Mark, data) if stamp in (_stamp(BUILD), _stamp("source")) else None
