"""A field file's lines, and what has to be said about them."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NoReturn

from tribrach.core import SurveyError
from tribrach_host.errors import FileError
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.text import MAX_LINE, narrow, split_lines, text_lines
from tribrach_host.model import Problem

_NUMBER = re.compile(r"[\d.]+")


class Source:
    """Messages are about `line`, the one in hand."""

    def __init__(self, path: Path | str, data: bytes, page: CodePage) -> None:
        self.path, self.data, self.recoded = path, data, page.recode(path, data)
        self.raw, self.lines = split_lines(data), text_lines(self.recoded)
        self.line = 0
        self.damaged: list[Problem] = []
        self.notes: list[Problem] = []
        self.doubts: list[Problem] = []
        self._said: set[str] = set()

    def refuse(self, cause: str) -> NoReturn:
        raise FileError(self.path, self.line or None, cause)

    def note(self, text: str) -> None:
        self.notes.append(Problem(self.line, text))

    def doubt(self, text: str) -> None:
        """A note that bears on the file's own coordinates."""
        self.note(text)
        self.doubts.append(self.notes[-1])

    def note_once(self, text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            self.note(text)

    def damage(self, cause: str) -> None:
        self.damaged.append(Problem(self.line, cause))

    @contextmanager
    def trying(self, line: int, otherwise: Callable[[], object] | None = None) -> Iterator[None]:
        """A SurveyError within makes this a damaged line."""
        self.line = line
        try:
            yield
        except SurveyError as error:
            self.damage(str(error))
            if otherwise:
                otherwise()

    def texts(self) -> Iterator[tuple[int, str]]:
        """The lines that hold anything, with their numbers."""
        for number, text in enumerate(self.lines, 1):
            self.line = number
            if len(text) > MAX_LINE:
                self.refuse(f"the line is longer than {MAX_LINE:,} characters")
            if number == len(self.lines) and self._is_cut(text):
                self.damage("the file ends within a number. If it is whole, add a line break")
            elif text := text.strip("\x00\x02\x04\x1a").rstrip():
                # An editor's spelling of the same letters must not shift the columns.
                yield number, unicodedata.normalize("NFC", text).replace("\u00a0", " ")

    def _is_cut(self, last: str) -> bool:
        """Whether the file stops in a number with fewer decimals than such a line had before."""
        if not _NUMBER.fullmatch(narrow(self.recoded)[-1:].decode("latin-1")):
            return False
        like = next((text for text in self.lines[-2::-1] if text[:2] == last[:2]), "")
        own, other = _NUMBER.findall(last), _NUMBER.findall(like)
        if not 0 < len(own) <= len(other):
            return False
        return len(own[-1].partition(".")[2]) < len(other[len(own) - 1].partition(".")[2])
