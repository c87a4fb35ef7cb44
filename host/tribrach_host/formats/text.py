"""Reading a file and decoding it, for every format."""

import codecs
import re
from pathlib import Path

from tribrach_host.errors import FileError

MAX_FILE_BYTES = 100_000_000
MAX_LINE = 4096

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path | str) -> bytes:
    try:
        with open(path, "rb") as file:
            too_large = Path(path).stat().st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise FileError(path, None, error.strerror or str(error)) from error
    if too_large or len(data) > MAX_FILE_BYTES:
        raise FileError(path, None, f"the file is larger than {MAX_FILE_BYTES // 10**6} MB")
    return data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        # Noise on a serial line can look like a mark, but then few zeros follow.
        if data.startswith(mark) and data[:4096].count(0) >= len(data[:4096]) // 16:
            return encoding
    # Survey files are mostly ASCII, so UTF-16 has a zero in every other byte.
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def is_marked(data: bytes) -> bool:
    """Whether the bytes themselves show which form of Unicode they are."""
    return data.startswith(codecs.BOM_UTF8) or bool(_wide_encoding(data))


def narrow(data: bytes) -> bytes:
    """The bytes without a byte-order mark or trailing Ctrl-Z, and with UTF-16 turned into UTF-8."""
    if encoding := _wide_encoding(data):
        data = data.decode(encoding, "replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    body = data.rstrip(b"\r\n")
    return body.rstrip(b"\x1a") if body.endswith(b"\x1a") else data


def split_lines(data: bytes) -> list[bytes]:
    """Physical lines, blank ones included, whether they end in CR, LF, CR LF or CR CR LF."""
    return narrow(data).replace(b"\r\r\n", b"\n").splitlines()


def _decode_line(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        sound = line.decode(errors="ignore")
        stray = len(line) - len(sound.encode())
        if stray < sum(character > "\x7f" for character in sound):
            return line.decode(errors="replace")
        return line.decode("cp1252", "replace")


def text_lines(data: bytes) -> list[str]:
    """Each line as UTF-8 or else Windows-1252: a file that two programs wrote to may hold both."""
    return [_decode_line(line).lstrip("\ufeff") for line in split_lines(data)]


def table_lines(path: Path | str, data: bytes) -> list[str]:
    lines = text_lines(data)
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE:
            raise FileError(path, number, f"the line is longer than {MAX_LINE:,} characters")
    return lines


def _strictly(data: bytes, declared: str | None) -> str | None:
    for encoding in ("utf-8", declared):
        if encoding and not re.match("utf.?(16|32)", encoding, re.IGNORECASE):
            try:
                return data.decode(encoding)
            except (ValueError, LookupError):
                continue
    return None


def is_readable(data: bytes, declared: str | None = None) -> bool:
    """Whether `decode` needs no guess."""
    return _strictly(narrow(data), declared) is not None


def decode(data: bytes, declared: str | None = None) -> str:
    """The text, with LF line ends. An 8-bit encoding that the file declares counts unless the
    bytes are UTF-8, as they are once an editor has saved it again."""
    text = _strictly(narrow(data), declared)
    return "\n".join(text_lines(data)) if text is None else re.sub("\r\r\n|\r\n?", "\n", text)


def instrument_lines(path: Path | str) -> list[bytes]:
    """The lines of an instrument log, verbatim. Index + 1 is the line number."""
    return split_lines(read_bytes(path))
