"""Text that is not Unicode: the code page that the user names, or a warning about the guess."""

import codecs
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from tribrach_host.errors import FileError, UserError, locate
from tribrach_host.formats.text import is_marked, is_readable, narrow, split_lines

ADVICE = "name the file's code page, such as --encoding cp1250"
_XML = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_DXF = re.compile(rb"\$DWGCODEPAGE\s+3\s+[A-Za-z_]*(\d{3,4})\s")
_SAMPLE = b'AZaz09 .,;+-<>"\t\r\n\\x'


def declared(data: bytes) -> str | None:
    """The encoding that an XML file or a drawing states."""
    head = narrow(data[:100_000])
    if found := _XML.match(head):
        return found[1].decode()
    found = _DXF.search(head)
    return f"cp{found[1].decode()}" if found else None


def _check(name: str) -> None:
    try:
        if codecs.lookup(name).name.startswith(("utf-16", "utf-32")):
            return
        if _SAMPLE.decode(name) == _SAMPLE.decode():
            return
    except (LookupError, ValueError):
        pass
    raise UserError(f"{name!r} is not a known encoding; write it like cp1250, cp852 or shift_jis")


def _first_utf8_line(data: bytes) -> int | None:
    lines = enumerate(split_lines(data), 1)
    return next(
        (number for number, line in lines if not line.isascii() and is_readable(line)), None
    )


class CodePage:
    """How a command reads its files. With no name, what is not Unicode is Windows-1252."""

    def __init__(self, name: str | None = None, warn: Callable[[str], None] | None = None) -> None:
        if name is not None:
            _check(name)
        self.name = name
        self._warn = warn
        self._doubted: set[str] = set()

    def warn(self, message: str) -> None:
        """Once, as a command may read a file twice."""
        if self._warn and message not in self._doubted:
            self._doubted.add(message)
            self._warn(message)

    def _doubt(self, path: Path | str, line: int | None, cause: str) -> None:
        """Once for each file, which a command may read twice."""
        if self._warn and str(path) not in self._doubted:
            self._doubted.add(str(path))
            self._warn(locate(path, line, cause))

    def recode(self, path: Path | str, data: bytes) -> bytes:
        """As UTF-8, if there is a name. It beats a declared encoding, but no byte-order mark."""
        if not self.name or is_marked(data):
            return data
        try:
            text = data.decode(self.name)
        except UnicodeDecodeError as error:
            line = len(split_lines(data[: error.start] + b"?"))
            cause = f"the byte 0x{data[error.start]:02X} is not {self.name}; check --encoding"
            raise FileError(path, line, cause) from error
        recoded = text.encode(errors="replace")
        if recoded != data and (number := _first_utf8_line(data)):
            cause = f"read as {self.name}, but this line looks like UTF-8; check its letters"
            self._doubt(path, number, cause)
        return recoded

    def review(
        self, path: Path | str, data: bytes, names: Iterable[tuple[int | None, str]]
    ) -> None:
        """Warns if the spelling of any (line, id or code) from the recoded data is a guess."""
        foreign = [(line, name) for line, name in names if not name.isascii()]
        if foreign and not is_readable(data, declared(data)):
            line, name = foreign[0]
            others = len({name for _, name in foreign}) - 1
            more = f", and {others:,} more like it" if others else ""
            cause = f"the file is not UTF-8, and was read as Windows-1252, which gives {name!r}"
            self._doubt(path, line, f"{cause}{more}. If that is wrong, {ADVICE}")
