"""Records by key, in flash. A cache: all of it can be made again from the journal.

Keys that differ only in their last two characters share one of a few append-only files, so a run
of point numbers goes to one file and a look-up reads one. The newest record of a key counts. A
file counts only up to the length in `state`, so an earlier state undoes later writes.
"""

from binascii import crc32

from tribrach.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_POINT_FILES = 11
_BUCKETS = _POINT_FILES + 2
PARTS = range(_BUCKETS + 1)  # the files, and last the records that wait to be written
LISTS = "\x1e", "\x1f"  # keys that have a file each, of bytes that are only ever added to
_FILES = len(PARTS) + len(LISTS)
_CHUNK = 2040  # holds whole items of a list
_MAX_SERIES = 16
_MAX_RUNS = 4
_RECENT = 8


class StaleIndex(Exception):
    """A file of the index is damaged or missing."""


def _bucket(key: str) -> int:
    if key < " ":
        if key in LISTS:
            return len(PARTS) + LISTS.index(key)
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


def _line(key: str, value: bytes) -> bytes:
    return b"\n" + key.encode() + b"\t" + value.replace(b"\x1b", b"\x1be").replace(b"\n", b"\x1bn")


def record_at(chunk: bytearray, at: int, size: int) -> tuple[bytes, bytes]:
    """The key and the value of the record that a place in a chunk belongs to."""
    start = chunk.rfind(b"\n", 0, at + 1) + 1
    end = chunk.find(b"\n", start, size)
    key, _, value = bytes(chunk[start : size if end < 0 else end]).partition(b"\t")
    return key, value.replace(b"\x1bn", b"\n").replace(b"\x1be", b"\x1b")


class Index:
    """With no folder, everything stays in memory, as the host wants it.

    Keys that start with a control character are free for records other than points. An empty
    record is a deleted one.
    """

    def __init__(self, folder: str | None = None, state: "list[Any] | None" = None) -> None:
        self.folder = folder
        self.pending: dict[str, bytes] = {}
        self._recent: dict[str, bytes] = {}  # what the flash has for the last few keys asked for
        self._lengths: list[int]
        self._checksums: list[int]
        # The runs of numbers in each series of ids, such as "K" for K17, so that a new point needs
        # no search. The key "\t" says that some series did not fit.
        self._series: dict[str, list[int]]
        self._lengths, self._checksums, self._series = state or ([0] * _FILES, [0] * _FILES, {})
        for part in range(len(PARTS), _FILES):
            if self._lengths[part] > 0 > files.size("%s/i%d" % (folder, part)):
                self.give_up_lists()  # the state is from before they were given up

    @property
    def state(self) -> "list[Any]":
        """JSON data from which an index has the records that are in flash now."""
        return [self._lengths, self._checksums, self._series]

    def get(self, key: str) -> bytes:
        value = self.pending.get(key)
        if value is None:
            value = self._recent.get(key)
        if value is not None or not self.folder:
            return value or b""
        if len(self._recent) >= _RECENT:
            self._recent = {}
        series, number = _numbered(key)
        if number >= 0:
            runs = self._series.get(series)
            if not (_within(runs, number) if runs else "\t" in self._series):
                self._recent[key] = b""
                return b""
        wanted, found = b"\n" + key.encode() + b"\t", [b""]

        def take(chunk: bytearray, size: int) -> None:
            at = chunk.rfind(wanted, 0, size)
            if at >= 0:
                found[0] = record_at(chunk, at, size)[1]

        self.read(_bucket(key), take)
        self._recent[key] = found[0]
        return found[0]

    def put(self, key: str, value: bytes) -> None:
        self.pending[key] = value

    def extend(self, key: str, value: bytes) -> None:
        """Add an item to one of the LISTS. Its size divides 120."""
        if self.has_lists:
            self.pending[key] = self.pending.get(key, b"") + value

    @property
    def has_lists(self) -> bool:
        """They only save time, so they are given up if the flash has no room for them."""
        return bool(self.folder) and self._lengths[-1] >= 0

    @property
    def list_bytes(self) -> int:
        return max(sum(self._lengths[len(PARTS) :]), 0)

    def give_up_lists(self) -> int:
        """Returns the bytes that this frees."""
        freed = self.list_bytes
        for key in LISTS if self.has_lists else ():
            self.pending.pop(key, None)
            self._lengths[_bucket(key)] = -1
            files.remove("%s/i%d" % (self.folder, _bucket(key)))
        return freed

    def read_list(self, key: str, take: "Callable[[Any, int], Any]") -> None:
        """As `read`, in runs of whole items."""
        self.read(_bucket(key), take)
        take(self.pending.get(key, b""), len(self.pending.get(key, b"")))

    def read(self, part: int, take: "Callable[[bytearray, int], Any]") -> None:
        """Hand one of the PARTS to take(buffer, size), in runs of whole records, oldest first.

        A record is "\\n key \\t value", with "\\n" and "\\x1b" in the value escaped by "\\x1b".
        Damage shows only after the last run, as StaleIndex: until then, believe nothing.
        """
        if part == _BUCKETS:
            chunk = bytearray(b"".join([_line(key, value) for key, value in self.pending.items()]))
            take(chunk, len(chunk))
            return
        length, done, checksum = self._lengths[part], 0, 0
        if not length:
            return
        chunk = bytearray(min(length, _CHUNK))
        try:
            with open("%s/i%d" % (self.folder, part), "rb") as file:
                while done < length:
                    file.seek(done)
                    size = min(file.readinto(chunk), length - done)
                    if done + size < length:
                        if size < len(chunk):
                            break
                        if part < _BUCKETS:
                            size = chunk.rfind(b"\n")
                    if size > 0:
                        checksum = crc32(memoryview(chunk)[:size], checksum)
                        done += size
                        take(chunk, size)
                    else:
                        chunk = bytearray(2 * len(chunk))
        except OSError:
            raise StaleIndex
        if done < length or checksum != self._checksums[part]:
            raise StaleIndex

    def scan(self, part: int, marker: bytes, take: "Callable[[str, bytes], Any]") -> None:
        """Call take(key, value) for each record of a part that has the marker anywhere in it.

        Outdated records and chance matches come too: confirm what matters with get.
        """

        def search(chunk: bytearray, size: int) -> None:
            at = chunk.find(marker, 0, size)
            while at >= 0:
                key, value = record_at(chunk, at, size)
                take(key.decode(), value)
                end = chunk.find(b"\n", at + 1, size)
                at = end if end < 0 else chunk.find(marker, end, size)

        if part < _BUCKETS:
            self.read(part, lambda chunk, size: None)  # to test its checksum first
        self.read(part, search)

    def keys(self, marker: bytes, wanted: "Callable[[str, bytes], bool]") -> list[str]:
        """In order, those that `scan` finds in any part and wanted(key, value) takes."""
        found: set[str] = set()

        def take(key: str, value: bytes) -> None:
            if wanted(key, value):
                found.add(key)

        # A marker that starts a key with a control character can be in one file only.
        special = marker[:1] == b"\n" and b"" < marker[1:2] < b" "
        for part in (_bucket(marker[1:2].decode() + " "), _BUCKETS) if special else PARTS:
            self.scan(part, marker, take)
        return sorted(found)

    def flush(self, pulse: "Callable[[], None]") -> None:
        """Write the pending records, with a pulse before each file. If that fails, none counts."""
        try:
            self._write(pulse)
        except OSError:
            if not self.has_lists:
                raise
            self.give_up_lists()
            self._write(pulse)

    def _write(self, pulse: "Callable[[], None]") -> None:
        lengths, checksums, series = list(self._lengths), list(self._checksums), self._series
        groups: dict[int, list[bytes]] = {}
        if self.folder and not max(lengths):
            files.make_folder(self.folder)
        for key, value in self.pending.items():
            groups.setdefault(_bucket(key), []).append(value if key in LISTS else _line(key, value))
            name, number = _numbered(key)
            if number >= 0:
                if name in series or len(series) < _MAX_SERIES:
                    _cover(series.setdefault(name, []), number)
                else:
                    series["\t"] = []
        for bucket, records in groups.items():
            pulse()
            data = b"".join(records)
            path = "%s/i%d" % (self.folder, bucket)
            if lengths[bucket] and files.size(path) < lengths[bucket]:
                raise StaleIndex
            with open(path, "r+b" if lengths[bucket] else "wb") as file:
                file.seek(lengths[bucket])
                file.write(data)
            lengths[bucket] += len(data)
            checksums[bucket] = crc32(data, checksums[bucket])
        self._lengths, self._checksums = lengths, checksums
        for key in self.pending:
            self._recent.pop(key, None)
        self.pending = {}
