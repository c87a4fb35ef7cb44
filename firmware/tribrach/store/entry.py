"""One line of the journal: its fields and its checksum."""

from binascii import crc32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

DAMAGED = "?"  # the tag given to an entry that cannot be read
REPAIRED = "!"  # comes before an entry in which one flipped bit was put right
MAX_ENTRY = 4096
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
