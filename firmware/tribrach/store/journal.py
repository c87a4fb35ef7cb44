"""The append-only file that is the job. docs/journal.md gives the format."""

from tribrach.store import files
from tribrach.store.entry import MAX_ENTRY, decode, encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import IO

_CHUNK = 512
_USUAL = 256  # bytes that hold most entries


class Journal:
    """An entry is known by its offset in the file, its `ref`."""

    def __init__(self, path: str) -> None:
        self.path = path
        self._file: "IO[bytes] | None" = None
        self._written = self._prepared = False  # since the last commit
        self.size = max(files.size(path), 0)

    def append(self, fields: "Sequence[str]") -> int:
        """Add an entry and return its ref. It is safe only after commit."""
        data = encode(fields)
        if self._file is None:
            torn = self.size and self.read(self.size - 1, 1) != b"\n"
            self._file = open(self.path, "ab")
            if torn:
                self._write(self._file, b"\n")
        self._write(self._file, data)
        return self.size - len(data)

    def _write(self, file: "IO[bytes]", data: bytes) -> None:
        self._written = True
        try:
            file.write(data)
        except OSError:
            self.close()  # drops the part that was written; a newer littlefs would commit it
            raise
        self.size += len(data)

    def commit(self) -> None:
        if self._file and self._written:
            files.sync(self._file)
            self._written = self._prepared = False

    def prepare(self) -> None:
        """Do the slow part of the next append now.

        To append, littlefs finds a free block, erases it and copies the file's last block there.
        Writing the last byte again starts that, and changes nothing, committed or not.
        """
        if self.size and not (self._prepared or self._written):
            self.close()
            try:
                file = self._file = open(self.path, "r+b")
                file.seek(self.size - 1)
                if file.read(1) == b"\n":
                    file.seek(self.size - 1)
                    file.write(b"\n")
                    self._prepared = True
            except OSError:
                pass  # the append will meet this too, and report it
            finally:
                if not self._prepared:
                    self.close()

    def close(self) -> None:
        """Let go of the file, and believe again only what it holds."""
        file, self._file = self._file, None
        self._written = self._prepared = False
        try:
            if file:
                file.close()
        except OSError:
            pass
        self.size = max(files.size(self.path), 0)

    def read(self, offset: int, count: int) -> bytes:
        with open(self.path, "rb") as file:
            file.seek(offset)
            return file.read(count)

    def entries(self, start: int = 0, end: int = -1) -> "Iterator[tuple[int, list[str]]]":
        """(ref, fields) of each entry from start, which is the ref of one, up to end.

        No file is open between two entries, so a caller may stop anywhere. MicroPython would
        leave that file to the collector, which can run in the middle of a write.
        """
        end = self.size if end < 0 else end
        offset, rest = start, b""
        while start < end:
            data = self.read(offset, min(_CHUNK, max(end - offset, 0) + _USUAL))
            offset += len(data)
            lines = (rest + data).split(b"\n")
            rest = lines.pop() if data and len(lines[-1]) <= MAX_ENTRY else b""
            for line in lines:
                if start >= end:
                    return
                fields = decode(line)
                if fields:
                    yield start, fields
                elif line:
                    from tribrach.store.salvage import salvage

                    yield from salvage(start, line)
                start += len(line) + 1
            if not data:
                return
            if not rest and data[-1] != 10:
                start -= 1

    def backwards(self, end: int) -> "Iterator[tuple[int, list[str]]]":
        """The sound entries before the one at end, the newest first."""
        size = 512
        while end > 0:
            start = max(end - size, 0)
            lines = self.read(start, end - start).split(b"\n")[1 if start else 0 : -1]
            if not lines:
                size *= 2
                if size > 2 * MAX_ENTRY or not start:
                    end, size = start, 512
            for line in reversed(lines):
                end -= len(line) + 1
                fields = decode(line)
                if fields:
                    yield end, fields
