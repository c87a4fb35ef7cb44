"""Finds the port's settings and the protocol, and shows a reading before it keeps them."""

from tribrach.core import SurveyError
from tribrach.core.units import format_angle, format_length
from tribrach.instruments import any_line
from tribrach.instruments.finder import ASKING, FOUND, LISTENING, MEASURING, Finder
from tribrach.instruments.makes import UNITLESS
from tribrach.instruments.reading import FIX, SHOT, Reading
from tribrach.job import options
from tribrach.ui import INVERSE, TITLE, headline, padded, spread, wrap
from tribrach.ui.screen import Screen
from tribrach.ui.shell import Shell
from tribrach.workflows.settings.screens.menu import change

_UNSET = "unset"


class Find(Screen):
    """It has the port to itself, so nothing is recorded while it is open."""

    resumes = False

    def __init__(self, shell: Shell) -> None:
        self.shell = shell
        self._finder = Finder(self.job.settings["baud"], self.job.settings["framing"])
        self._units = _UNSET
        self._shown = b""

    def foreground(self) -> None:
        self.shell.line.tap = self._hear

    def _hear(self, data: bytes) -> bool:
        self._finder.hear(data, self.shell.board.ticks())
        return self in self.shell.stack

    def tick(self, now: int) -> bool:
        finder, board = self._finder, self.shell.board
        command = finder.tick(now)
        if command is None:
            return False
        self.port = finder.port
        self.shell.configure_port()
        if command:
            board.port.write(command)
        if finder.line and not self._shown:
            board.signal("noted")
        self._shown = finder.line
        return True

    def _display_units(self) -> str:
        """As chosen here. A line that names its own starts with the job's."""
        settings = self.job.settings
        if self._units != _UNSET or self._finder.protocol in UNITLESS:
            return self._units
        return "%s/%s" % (settings["angle"], settings["length"][-2:])

    def _read(self) -> Reading:
        finder, settings = self._finder, self.job.settings
        form = any_line.form_of(finder.line, finder.protocol, self._display_units())
        return any_line.read(finder.line, settings["foot"], settings["dialect"], form)

    def _reading(self) -> list[str]:
        finder, settings, units = self._finder, self.job.settings, self._display_units()
        if units == _UNSET:
            return wrap("Its line names no units. Press 1 until they are those of its display.")
        if not finder.line:
            return wrap("It answers, but has sent no reading. Aim at a prism, and press 2.")
        angles, lengths = units.split("/")
        foot = settings["foot"]
        try:
            reading = self._read()
        except SurveyError as error:
            return wrap("Not usable: %s." % error)
        values = [("SD", reading.slope)]
        if reading.kind != SHOT:
            words = reading.words or {}
            staff = [words[index] for index in range(330, 337) if index in words]
            if not staff or not isinstance(staff[0], int):
                return wrap(
                    "A GNSS receiver." if reading.kind == FIX else "Now send a measurement."
                )
            values = [("Staff", staff[0]), ("HD", reading.distance)]
        rows = [
            spread(name, format_angle(value, angles))
            for name, value in (("Hz", reading.hz), ("V", reading.zenith))
            if value is not None
        ]
        unit = foot if lengths == "ft" else lengths
        for name, value in values:
            text = "-" if value is None else format_length(value, unit, 3 + (name == "Staff"))
            rows.append(spread(name, text))
        return padded(rows, 3) + ["Same as its display?"]

    def view(self) -> list[str]:
        finder = self._finder
        port = "%s %s" % finder.port
        if finder.state == ASKING:
            rows = [
                "Asking. Shots are",
                "not stored meanwhile.",
                "#" * (finder.percent * 21 // 100),
            ]
            keys = "1 Listen"
        elif finder.state == LISTENING:
            rows = wrap("Press the record key on the instrument, until it is found.")
            keys = "1 Ask"
        else:
            rows = [TITLE + spread(finder.protocol, port)] + padded(self._reading(), 5)
            rows.append(spread("1 " + self._display_units(), "2 Measure" * finder.can_measure))
            if finder.state == MEASURING:
                return rows + [INVERSE + spread("Measuring", "C Cancel")]
            return rows + [INVERSE + spread("C No", "D Keep")]
        rows = [TITLE + "Find instrument", headline(port)] + padded(rows, 4)
        return rows + [INVERSE + spread(keys, "C Cancel")]

    def _leave(self) -> None:
        self.shell.line.tap = None
        self.shell.pop()

    def _keep(self) -> None:
        finder = self._finder
        found = [("baud", finder.port[0]), ("framing", finder.port[1])]
        if finder.protocol in UNITLESS:
            if self._units == _UNSET:
                self.shell.toast("First choose units: 1")
                return
            found.append(("line_units", self._units))
        try:
            if finder.line:
                self._read()
        except SurveyError:
            self.shell.toast("Not usable: not kept")
            return
        self._leave()
        for key, text in found + [("line_end", "CRLF"), ("protocol", finder.protocol)]:
            change(self.shell, options.find(key), text)
        self.shell.toast("Settings kept")

    def press(self, key: str) -> None:
        finder = self._finder
        if key == "C":
            (finder.stop if finder.state == MEASURING else self._leave)()
        elif key == "1" and finder.state < MEASURING:
            (finder.listen if finder.state == ASKING else finder.ask)()
        elif key == "1":
            choices, units = options.find("line_units").allowed[1:], self._display_units()
            self._units = choices[
                (choices.index(units) + 1) % len(choices) if units in choices else 0
            ]
        elif finder.state == FOUND and key == "2" and finder.can_measure:
            finder.measure()
        elif finder.state == FOUND and key == "D":
            self._keep()
