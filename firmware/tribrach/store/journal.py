"""The append-only file that is the job. docs/journal.md gives the format."""

from binascii import crc32

from tribrach.store import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import IO

DAMAGED = "?"  # the tag given to an entry that cannot be read
REPAIRED = "!"  # comes before an entry in which one flipped bit was put right
MAX_ENTRY = 4096
_CHUNK = 1024
_PLAIN = b"0.+ 123456789" + bytes([c for c in range(32, 126) if c not in (94, 92)])


def pack_line(line: bytes) -> str:
    """An instrument line as a field, without loss: ~ is eight zeros, ^ four, \\HH any byte."""
    if line.strip(_PLAIN):
        line = b"".join([bytes((c,)) if c in _PLAIN else b"\\%02x" % c for c in line])
    return line.replace(b"00000000", b"~").replace(b"0000", b"^").decode()


def unpack_line(field: str) -> bytes:
    parts = field.encode().replace(b"~", b"00000000").replace(b"^", b"0000").split(b"\\")
    try:
        return parts[0] + b"".join([bytes((int(p[:2], 16),)) + p[2:] for p in parts[1:]])
    except ValueError:
        return b"\0".join(parts)  # a damaged line


def encode(fields: "Sequence[str]") -> bytes:
    body = "\t".join(fields).encode()
    if b"\n" in body or body.count(b"\t") >= len(fields) or len(body) > MAX_ENTRY - 10:
        raise ValueError("not a journal entry")
    return b"%08x " % crc32(body) + body + b"\n"


def decode(line: bytes) -> list[str] | None:
    """The fields of an entry, without its line end; None if the checksum is wrong."""
    body = line[9:]
    if not body or line[:9] != b"%08x " % crc32(body):
        return None
    try:
        return body.decode().split("\t")
    except UnicodeError:
        return None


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
        """(ref, fields) of each entry from start, which is the ref of one, up to end."""
        end = self.size if end < 0 else end
        if start >= end:
            return
        with open(self.path, "rb") as file:
            file.seek(start)
            rest = b""
            while start < end:
                data = file.read(_CHUNK)
                lines = (rest + data).split(b"\n")
                rest = lines.pop() if data and len(lines[-1]) <= MAX_ENTRY else b""
                for line in lines:
                    if start >= end:
                        return
                    fields = decode(line)
                    if fields:
                        yield start, fields
                    elif line:
                        from tribrach.store.repair import salvage

                        yield from salvage(start, line)
                    start += len(line) + 1
                if not data:
                    return
                if not rest and data[-1] != 10:
                    start -= 1
