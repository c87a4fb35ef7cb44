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
_END = re.compile(r"(?<![\d.])[\d.]+\Z")
_DECIMAL = re.compile(r"\.\d+\s*\Z")
_DELIMITER = re.compile("[,=]")
# A note, or digits that end a time, a word or a transfer.
_TEXT = re.compile(r"(?:^|,)--|(?::|[^\W\d]{3}|\x03)\d+\Z")


def _places(number: str) -> int:
    return len(number.rstrip().rpartition(".")[2]) if "." in number else 0


def _word_at(text: str, start: int, end: int) -> str:
    """The last one that reaches into these columns."""
    words = [
        word[0] for word in re.finditer(r"\S+", text) if start < word.end() and word.start() < end
    ]
    return words[-1] if words else ""


class Source:
    """Messages are about `line`, the one in hand."""

    def __init__(self, path: Path | str, data: bytes, page: CodePage) -> None:
        self.path, self.data, self.recoded = path, data, page.recode(path, data)
        self.raw, self.lines = split_lines(data), text_lines(self.recoded)
        self.line = 0
        self.cut = ""  # the last line, if `texts` has left it out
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
                self.cut = text
                self.damage("the file ends within a number. If it is whole, add a line break")
            elif text := text.strip("\x00\x02\x04\x1a").rstrip():
                # An editor's spelling of the same letters must not shift the columns.
                yield number, unicodedata.normalize("NFC", text).replace("\u00a0", " ")

    def _is_cut(self, last: str) -> bool:
        """Whether the file stops in a number that the lines of its kind do not show to be whole."""
        end = _END.search(last)
        if not end or not _NUMBER.fullmatch(narrow(self.recoded)[-1:].decode("latin-1")):
            return False
        if _TEXT.search(last):
            return False
        likes = [text for text in self.lines[:-1] if text[:2] == last[:2]]
        if _DELIMITER.search(last):
            place = len(_DELIMITER.findall(last))
            others = [field for text in likes for field in _DELIMITER.split(text)[place:][:1]]
        else:  # fields are known by their columns, and may touch
            others = [_word_at(text, end.start(), end.end()) for text in likes]
            if end[0].count(".") != 1 and any(other.count(".") > 1 for other in others):
                return True
        if places := [_places(other) for other in others if _DECIMAL.search(other)]:
            return _places(end[0]) < max(places)
        return "." in end[0] or not any(other.strip() for other in others)
