"""Records by key, in flash. A cache: all of it can be made again from the journal.

Keys that differ only in their last two characters share one of a few append-only files, so a run
of point numbers goes to one file and a look-up reads one. The newest record of a key counts. A
file counts only up to the length in `state`, so an earlier state undoes later writes.
"""

from binascii import crc32
from builtins import int, len  # noqa: UP029 (found sooner; see docs/performance.md)

from tribrach.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

_POINT_FILES = 11
_BUCKETS = _POINT_FILES + 2
_CHUNK = 4096
_MAX_SERIES = 16
_MAX_RUNS = 4


class StaleIndex(Exception):
    """A file of the index is damaged or missing."""


def _bucket(key: str) -> int:
    if key < " ":
        return _POINT_FILES + (key > "\x02")  # every measured point needs its setup's place
    number = 0
    for byte in key[:-2].encode():
        number = (number * 10 + byte) % _POINT_FILES
    return number


def _numbered(key: str) -> tuple[str, int]:
    """K17 is number 17 of the series K. The number is -1 for a key that has none."""
    series = key.rstrip("0123456789") if key >= " " else key
    return series, -1 if series == key else int(key.encode()[len(series.encode()) :])


def _within(runs: list[int], number: int) -> bool:
    at = 0
    while at < len(runs) and runs[at + 1] < number:
        at += 2
    return at < len(runs) and runs[at] <= number


def _cover(runs: list[int], number: int) -> None:
    """Add a number to [first, last, first, last, ...], closing the least gap if there are many."""
    if not _within(runs, number):
        runs += [number, number]
        runs.sort()
        if len(runs) > 2 * _MAX_RUNS:
            at = min([(runs[i + 1] - runs[i], i) for i in range(1, 2 * _MAX_RUNS, 2)])[1]
            del runs[at : at + 2]


def _record(chunk: bytearray, start: int, size: int) -> bytes:
    end = chunk.find(b"\n", start, size)
    return bytes(chunk[start : size if end < 0 else end])


def _unescape(data: bytes) -> bytes:
    return data.replace(b"\x1bn", b"\n").replace(b"\x1be", b"\x1b")


class Index:
    """With no folder, everything stays in memory, as the host wants it.

    Keys that start with a control character are free for records other than points. An empty
    record is a deleted one.
    """

    # Reads a sighting from the journal, so that a record need hold only its ref.
    recall: "Callable[[int, str], Any] | None" = None
    # Called before each file is read or written, so that long work starves nothing.
    pulse: "Callable[[], None] | None" = None

    def __init__(self, folder: str | None = None, state: "list[Any] | None" = None) -> None:
        self.folder = folder
        self.pending: dict[str, bytes] = {}
        self._absent = ""  # from flash; the next number is asked for several times a shot
        # The last item holds the runs of numbers in each series of ids, such as "K" for K17, so
        # that a new point needs no search. "\t" in it says that some series did not fit.
        self.state = state or [[0] * _BUCKETS, [0] * _BUCKETS, {}]

    def get(self, key: str) -> bytes:
        value = self.pending.get(key)
        if value is not None or not self.folder or key == self._absent:
            return value or b""
        series, number = _numbered(key)
        if number >= 0:
            runs = self.state[2].get(series)
            if not (_within(runs, number) if runs else "\t" in self.state[2]):
                self._absent = key
                return b""
        value = b""
        wanted = b"\n" + key.encode() + b"\t"
        for chunk, size in self._chunks(_bucket(key)):
            at = chunk.rfind(wanted, 0, size)
            if at >= 0:
                value = _record(chunk, at + len(wanted), size)
        return _unescape(value)

    def put(self, key: str, value: bytes) -> None:
        self.pending[key] = value

    def _chunks(self, bucket: int) -> "Iterator[tuple[bytearray, int]]":
        """(buffer, size) for each run of whole records. The buffer is reused, for speed."""
        length, done, check = self.state[0][bucket], 0, 0
        if not length:
            return
        if self.pulse:
            self.pulse()
        chunk = bytearray(min(length, _CHUNK))
        try:
            with open("%s/i%d" % (self.folder, bucket), "rb") as file:
                while done < length:
                    file.seek(done)
                    size = min(file.readinto(chunk), length - done)
                    if done + size < length:
                        if size < len(chunk):
                            break
                        size = chunk.rfind(b"\n")
                    if size > 0:
                        check = crc32(memoryview(chunk)[:size], check)
                        done += size
                        yield chunk, size
                    else:
                        chunk = bytearray(2 * len(chunk))
        except OSError:
            raise StaleIndex
        if done < length or check != self.state[1][bucket]:
            raise StaleIndex

    def scan(self, marker: bytes) -> "Iterator[tuple[str, bytes]]":
        """(key, record) wherever the marker is in "\\n key \\t record", in no order.

        Outdated records and chance matches come too: confirm what matters with get.
        """
        for bucket in range(_BUCKETS):
            for _ in self._chunks(bucket):
                pass  # no record is handed out before its file's checksum has held
            for chunk, size in self._chunks(bucket):
                at = chunk.find(marker, 0, size)
                while at >= 0:
                    start = chunk.rfind(b"\n", 0, at + 1) + 1
                    record = _record(chunk, start, size)
                    key, _, value = record.partition(b"\t")
                    yield key.decode(), _unescape(value)
                    at = chunk.find(marker, start + len(record), size)
        for name, value in list(self.pending.items()):
            if marker in ("\n" + name + "\t").encode() + value:
                yield name, value

    def flush(self) -> None:
        """Write the pending records. If that fails, nothing has changed."""
        lengths, checks, series = list(self.state[0]), list(self.state[1]), self.state[2]
        groups: dict[int, list[bytes]] = {}
        if self.folder and not max(lengths):
            files.make_folder(self.folder)
        for key, value in self.pending.items():
            value = value.replace(b"\x1b", b"\x1be").replace(b"\n", b"\x1bn")
            groups.setdefault(_bucket(key), []).append(b"\n" + key.encode() + b"\t" + value)
            name, number = _numbered(key)
            if number >= 0:
                if name in series or len(series) < _MAX_SERIES:
                    _cover(series.setdefault(name, []), number)
                else:
                    series["\t"] = []
        for bucket, records in groups.items():
            if self.pulse:
                self.pulse()
            data = b"".join(records)
            path = "%s/i%d" % (self.folder, bucket)
            if lengths[bucket] and files.size(path) < lengths[bucket]:
                raise StaleIndex
            with open(path, "r+b" if lengths[bucket] else "wb") as file:
                file.seek(lengths[bucket])
                file.write(data)
            lengths[bucket] += len(data)
            checks[bucket] = crc32(data, checks[bucket])
        self.state = [lengths, checks, series]
        self.pending, self._absent = {}, ""
