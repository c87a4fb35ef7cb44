"""A reading as the GSI16 line that the journal holds for it."""

from tribrach.core import FULL, SurveyError
from tribrach.core.geometry import signed
from tribrach.instruments import gsi, gsi_words
from tribrach.instruments.reading import LEVEL, POINT, STATION, Reading

_FINEST = gsi_words.MM_HUNDREDTH


def _length(index: int, value: int | None) -> str:
    return gsi_words.value_word(index, value, _FINEST, True)


def _angle(index: int, value: int) -> str:
    """In the unit whose last digit comes nearest. Five decimals of gon hold only every tenth of
    our angles, and tenths of a second hold those that were read in degrees."""
    misses = {}
    for unit in (gsi_words.GON, gsi_words.DMS, gsi_words.DEGREE, gsi_words.MIL):
        word = gsi_words.value_word(index, value, unit, True)
        back = gsi.parse(gsi_words.line([word]))
        misses[word] = abs(signed((back.hz or back.zenith or 0) - value))
        if not misses[word]:
            break
    return min(misses, key=misses.__getitem__)


def _text(index: int, text: str | None, block: int | None = None) -> list[str]:
    """Nothing if it does not fit: the entry's own fields hold ids and codes in full."""
    if not text or text[0] == "0" or not text.strip("-"):
        return []
    try:
        return [gsi_words.text_word(index, text, True, block)]
    except SurveyError:
        return []


def gsi16(reading: Reading, block: int = 0, turn: int = 0) -> bytes:
    """Lengths are exact. So is an angle that was read to 0.01 mgon or 0.1″, unless a `turn` is
    added to it; any other is within 0.005 mgon."""
    words = _text(11, reading.id, block)
    at = reading.e, reading.n, reading.h
    lengths: dict[int, int | None]
    if reading.kind == STATION:
        # Dashes, so that one without coordinates is still a station.
        words += [_length(index, value) for index, value in zip((84, 85, 86), at, strict=True)]
        lengths = {88: reading.hi}
    elif reading.kind == LEVEL:
        others = reading.words or {}
        if 41 in others:
            return gsi_words.line(_text(41, str(others[41]), block))
        words += [_length(i, value) for i, value in others.items() if not isinstance(value, str)]
        lengths = {32: reading.distance, 83: reading.h}
    else:
        lengths = dict(zip((81, 82, 83), at, strict=True))
    if reading.kind not in (STATION, LEVEL, POINT):
        if reading.hz is not None:
            words.append(_angle(21, (reading.hz + turn) % FULL))
        if reading.zenith is not None:
            words.append(_angle(22, reading.zenith))
        lengths = {31: reading.slope, 32: reading.distance, **lengths, 88: reading.hi}
        if reading.ht is not None or reading.ht_missing:
            words.append(_length(87, reading.ht))
    words += [_length(index, value) for index, value in lengths.items() if value is not None]
    return gsi_words.line(words + _text(71, reading.code))
