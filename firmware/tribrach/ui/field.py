"""Typing on 16 keys: numbers, and letters by tapping a digit as on a telephone."""

from tribrach.core import SurveyError
from tribrach.job.point import MAX_TEXT
from tribrach.ui import CURSOR, INVERSE, TITLE, fit, headline, padded, spread, wrap
from tribrach.ui.screen import Screen

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from tribrach.ui.shell import Shell

LETTERS = ("0 ", "-_./+1", "ABC2", "DEF3", "GHI4", "JKL5", "MNO6", "PQRS7", "TUV8", "WXYZ9")
_LEGEND = ("1-_./  2ABC   3DEF", "4GHI   5JKL   6MNO", "7PQRS  8TUV   9WXYZ")
_TAP_MS = 1000


class Field(Screen):
    """`parse` turns the text into the value for `then`; a SurveyError from it is shown in place.

    The first key replaces the text that is offered; A keeps it to add to, and B clears it.
    """

    modal = True

    def __init__(
        self,
        shell: "Shell",
        title: str,
        text: str,
        parse: "Callable[[str], Any]",
        then: "Callable[[Any], Any]",
        letters: bool = False,
        hint: str = "",
    ) -> None:
        self.shell = shell
        self.title, self.text, self.parse, self.then = title, text, parse, then
        self.hint, self.error = hint, ""
        self.modes = ["123", "ABC", "abc"] if letters else [""]
        self.browse: "Callable[[], Any] | None" = None
        self._offered = bool(text)
        self._tapped, self._taps, self._since = "", 0, 0

    def view(self) -> list[str]:
        mode = self.modes[0]
        if self.error:
            note = [INVERSE + row for row in wrap(self.error)]
        elif mode in ("ABC", "abc"):
            note = list(_LEGEND)
        else:
            note = wrap(self.hint)
        keys = spread("# " + self.modes[1], "B list" if self.browse else "") if mode else ""
        text = self.text if self._offered or self._tapped else self.text + CURSOR
        return (
            [TITLE + spread(fit(self.title), mode), headline(text)]
            + padded(padded(note, max(len(note), 3)) + [keys or spread("* point", "# +/-")], 4)
            + [INVERSE + spread("C Back" if self._offered or not self.text else "C Erase", "D OK")]
        )

    def tick(self, now: int) -> bool:
        if self._tapped and (now - self._since) & 0x3FFFFFFF > _TAP_MS:
            self._tapped = ""
            return True
        return False

    def press(self, key: str) -> None:
        tapped, offered, mode = self._tapped, self._offered, self.modes[0]
        self._tapped, self._offered, self.error = "", False, ""
        if key == "D":
            try:
                value = self.parse(self.text)
            except SurveyError as error:
                self.error, self._offered = str(error), bool(self.text)
                self.shell.board.signal("warn")
                return
            self.shell.pop()
            self.then(value)
        elif key == "C":
            if offered or not self.text:
                self.shell.pop()
            self.text = self.text[:-1]
        elif key == "B":
            if self.browse:
                self.browse()
            else:
                self.text = ""
        elif key == "#" and mode:
            self.modes.append(self.modes.pop(0))
            self._offered = offered
        elif key == "#":
            text = "" if offered else self.text
            self.text = text[1:] if text[:1] == "-" else "-" + text
        elif key != "A":
            if offered:
                self.text = ""
            if key == "*":
                key = "."
            elif mode in ("ABC", "abc"):
                key = self._letter(key, key == tapped)
            self.text = (self.text + key)[:MAX_TEXT]

    def _letter(self, key: str, again: bool) -> str:
        self._taps = self._taps + 1 if again else 0
        self._tapped, self._since = key, self.shell.board.ticks()
        self.text = self.text[:-1] if again else self.text
        choices = LETTERS[int(key)]
        letter = choices[self._taps % len(choices)]
        return letter.lower() if self.modes[0] == "abc" else letter
