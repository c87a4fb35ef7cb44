"""Sokkia SDR33 and SDR2x. Fields touch, so they are cut by column."""

import re
from functools import partial

from tribrach.core import HALF, SurveyError
from tribrach.core.geometry import components
from tribrach_host.formats.makers.notebook import Notebook
from tribrach_host.formats.text import narrow

_WIDE, _NARROW = (16, 16), (4, 10)  # columns of an id, and of a number
# Record type: how many ids and numbers come before its code.
_SHAPES = {"02": (1, 4), "03": (0, 1), "07": (2, 2), "08": (1, 3), "09": (2, 3), "11": (2, 3)}
_RECORD = re.compile(r"\d\d(?:[A-Z]{2}|F[12])")
_NUMBER = re.compile(r" *(?:[-+]?(?:\d+\.?\d*|\.\d+))? *")
_TRANSFER = re.compile(rb"\x02([^\x02\x03]*)\x03(\d{5})")
_KEYED = ("KI", "CO")  # derivations of a point that was not measured in this job


def _fields(text: str, widths: tuple[int, int]) -> list[str]:
    """Its ids, its numbers and its code."""
    ids, numbers = _SHAPES[text[:2]]
    fields, at = [], 4
    for i, width in enumerate([widths[0]] * ids + [widths[1]] * numbers):
        fields.append(text[at : at + width])
        at += width
        if i >= ids and not _NUMBER.fullmatch(fields[-1]):
            raise SurveyError(f"{fields[-1]!r} from column {at - width + 1} is not a number")
    if ids and not "".join(fields[ids:]).strip() and text[at:].strip():
        raise SurveyError("its columns do not line up")
    return [*fields, text[at:]]


def _widths(texts: list[str]) -> tuple[int, int]:
    """By the records themselves, as some makers write long ones under an SDR2x header."""

    def fitting(widths: tuple[int, int]) -> int:
        count = 0
        for text in [text for text in texts if text[:2] in _SHAPES and text[:2] != "03"][:200]:
            try:
                count += any(field.strip() for field in _fields(text, widths)[2:-1])
            except SurveyError:
                continue
        return count

    old = any(text[:2] == "00" and "SDR2" in text[:12] for text in texts)
    return max((_NARROW, _WIDE) if old else (_WIDE, _NARROW), key=fitting)


def _check_sums(book: Notebook) -> None:
    data = narrow(book.data)
    for found in _TRANSFER.finditer(data):
        if int(found[2]) not in (0, sum(found[1].translate(None, b"\r\n")) % 65536):
            book.line = len(data[: found.end()].splitlines())
            book.doubt("The transfer's checksum does not fit. The file may be damaged or edited.")


class _Reader:
    def __init__(self, book: Notebook, widths: tuple[int, int]) -> None:
        self.book, self.units, self.widths = book, book.units, widths
        self.atmosphere = self.curvature = False  # the collector corrects for them

    def header(self, text: str) -> None:
        units = self.units
        found = re.search(r"\d{6}$", text[24:])
        flags = found[0] if found else "000000"
        units.angles = {"1": "deg", "2": "gon"}.get(flags[0])  # makers differ on 3 and 4
        units.lengths = {"1": "m", "2": "ft"}.get(flags[1])
        units.east_first = {"1": False, "2": True}.get(flags[4])

    def instrument(self, text: str) -> None:
        self.units.from_horizon = text[50:51] == "2"
        constant = text[51 + 2 * self.widths[1] :].strip()
        if _NUMBER.fullmatch(constant) and constant.strip("-+0."):
            self.book.note_once(
                f"The instrument record has a prism constant of {constant} mm."
                " The distances are taken to include it."
            )

    def setting(self, text: str) -> None:
        kind = text[:2]
        if kind == "00":
            self.header(text)
        elif kind == "01":
            self.instrument(text)
        elif kind == "06":
            self.book.note_scale(text[4:])
        elif kind == "10":
            self.atmosphere, self.curvature = text[22:23] == "2", text[23:24] == "2"
        elif kind == "05" and self.atmosphere:
            self.book.note_once("The collector's atmospheric correction is not applied.")
        elif text[:5] == "13DU3" and self.units.lengths != "m":
            self.units.lengths = "usft"

    def observation(self, source: str, fields: list[str]) -> None:
        book, units = self.book, self.units
        station, target, slope, v, h, code = fields
        book.stand_on(station)
        hz, far = units.direction(h), units.distance(slope)
        if source != "MC":
            zenith = units.zenith(v)
            if source == "F2" and zenith is None and hz is not None:
                hz = (hz + HALF) % (2 * HALF)
            book.shot(target, hz, zenith, far, None, code)
            return
        # A corrected observation runs from mark to mark, on a bearing and a zenith angle.
        zenith = units.direction(v)
        if self.curvature and far and zenith and zenith < HALF:
            level, rise = components(zenith, far)
            book.level_shot(book.shot(target, hz, None, None, level, code, 0), rise, "marks")
        else:
            book.mark_to_mark(book.shot(target, hz, zenith, far, None, code, 0))

    def take(self, text: str) -> None:
        book, units, kind = self.book, self.units, text[:2]
        if not _RECORD.match(text):
            raise SurveyError("it does not start like an SDR record")
        if kind not in _SHAPES:
            self.setting(text)
            return
        fields = _fields(text, self.widths)
        if kind == "02":
            book.station(fields[0], units.position(*fields[1:4]), fields[5])
            book.hi = units.height(fields[4])
        elif kind == "03":
            book.ht = units.height(fields[0])
        elif kind == "07":
            book.stand_on(fields[0])
            bearing = units.direction(fields[2])
            bearing = book.bearing_to(fields[1]) if bearing is None else bearing
            book.backsight(fields[1], bearing, units.direction(fields[3]))
        elif kind == "08":
            book.point(fields[0], units.position(*fields[1:4]), fields[4], text[2:4] not in _KEYED)
        elif kind == "09":
            self.observation(text[2:4], fields)
        elif level := units.distance(fields[3]):  # with none, it is a keyed bearing
            book.stand_on(fields[0])
            hz, rise = units.direction(fields[2]), units.length(fields[4])
            book.level_shot(
                book.shot(fields[1], hz, None, None, level, fields[5], 0), rise, "marks"
            )

    def lose(self, text: str) -> None:
        """What the damaged line may have changed. Shots name their station, but not its circle."""
        garbled = not _RECORD.match(text)
        if text[:2] == "02":
            self.book.lose_station()
        elif text[:2] == "07" or (garbled and text.count(".") == 2 and self.book.setup):
            self.book.lose_circle()
        elif text[:2] == "03" or (garbled and text.count(".") == 1):
            self.book.lose_ht()


def read(book: Notebook) -> None:
    texts = [(number, text.lstrip()) for number, text in book.texts()]
    book.results_first = True
    reader = _Reader(book, _widths([text for _, text in texts]))
    for number, text in texts:
        if text := text.partition("\x03")[0].rstrip():
            with book.trying(number, partial(reader.lose, text)):
                reader.take(text)
    _check_sums(book)
