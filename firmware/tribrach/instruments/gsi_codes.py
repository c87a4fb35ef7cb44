"""GSI code blocks (word 41), whose meaning depends on the office software that they are for."""

from tribrach.core import M, SurveyError
from tribrach.core.units import parse_decimal
from tribrach.instruments.gsi import parse
from tribrach.instruments.reading import CODE, LEVEL, STATION, Reading

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_TEXT = bytes(range(33, 127))
_LISCAD = {"1": ("id", "hi", "ht", "backsight"), "2": ("ht",)}
# Dialect: {value of word 41: the meanings of words 42 and on}.
DIALECTS: dict[str, dict[str, tuple[str, ...]]] = {
    "geoeasy": {"2": ("id", "hi", "ht"), "21": ("id", "hi", "ht")},
    "wildsoft": {"2": ("id", "hi", "backsight"), "1": ("id", "", "backsight")},
    "liscad": _LISCAD,
    "liscad0.1": _LISCAD,
    "none": {},
}


def read_block(reading: Reading, words: "dict[int, Any]", dialect: str) -> None:
    code = words[41] or ""
    reading.kind = LEVEL if code[:1] in ("?", "!") else CODE
    fields = DIALECTS[dialect].get(code)
    if not fields:
        return
    reading.code = None
    for i, field in enumerate(fields):
        value = words.get(42 + i)
        if value and field in ("hi", "ht"):
            # These heights have no unit digit: metres with a decimal point, otherwise millimetres.
            size = M if "." in value else 10 if dialect == "liscad0.1" else 100
            try:
                value = parse_decimal(value, size)
            except SurveyError:
                value = 1000 * M
            if abs(value) >= 1000 * M:
                raise SurveyError("word %d is not a height: '%s'" % (42 + i, words[42 + i]))
        if field:
            setattr(reading, field, value)
    if fields[0] == "id":
        reading.kind = STATION


def direction_in(line: bytes) -> int | None:
    """The Hz of a damaged line, if that word is whole."""
    for word in line.replace(b"*", b" ").split():
        if word[:3] == b"21.":
            try:
                return parse(word if len(word) < 16 else b"*" + word).hz
            except SurveyError:
                pass
    return None


def may_be_station(line: bytes) -> bool:
    """Whether a damaged line has the start or the end of a station's record, and no other's."""
    heads = [word[:2] for word in line.replace(b"*", b" ").split() if len(word) > 1]
    others = b"21", b"22", b"31", b"32", b"33", b"51", b"57", b"81", b"82", b"83", b"87"
    if [head for head in heads if head in others]:
        return False
    return bool([head for head in heads if head in (b"11", b"41", b"88")])


def was_new_station(line: bytes, dialect: str, station: str | None) -> bool:
    """Whether what is left of a damaged line is the record of a station other than this one."""
    same = (station or "").encode() or None
    name = None
    block, whole, height = False, False, False
    for word in line.replace(b"*", b" ").split():
        head, data = word[:3], word[7:].lstrip(b"0")
        if head[:2] == b"11":
            name = data
        elif head in (b"84.", b"85.", b"86.") and (name != same or not same):
            return True
        elif head[:2] == b"41" and len(word) in (15, 23) and not data.strip(_TEXT):
            whole = True
            block = block or DIALECTS[dialect].get(data.decode(), ("",))[0] == "id"
        elif head == b"42." and data == same:
            return False
        elif head == b"43.":
            height = data.replace(b".", b"").isdigit()
    return block or (height and not whole and dialect != "none")
