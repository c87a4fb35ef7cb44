"""Field files of makers other than Leica, each known by its content."""

import importlib
import re
from pathlib import Path

from tribrach_host.formats.makers.fieldfile import FieldFile, Hints

_START = rb"(?:\A|[\r\n])[ \t\x02]*"
_NUMBER = rb"[-+]?\d*\.\d+"
# Module: what at least one of its lines is like, and no line of a point list.
_MARKS = {
    "sdr": _START
    + rb"00[A-Z]{2} ?SDR|\A\s*(?:0[23789](?:KI|TP|CO|NM|F1)[^\r\n,;\t]{5,99}[\r\n]+){2}",
    "m5": _START + rb"For[ _](?:M5|R4|R5)\|",
    "nikon": _START
    + rb"(?:CO,(?:[\w ]{1,40} (?i:raw data)| *(?:Dist|Angle) Units:| *Coord Order:)"
    + rb"|(?:SS|F1),[^,\r\n]*(?:, *(?:%s)?){4}, *\d\d?:\d\d:\d\d)" % _NUMBER,
    "rw5": _START
    + rb"(?:(?:--)?MO,AD\d|JB,NM[^\r\n]*,DT|(?:OC,OP|SP,PN|GS,PN)[^,\r\n]*,N "
    + rb"|(?:SS|TR|BD|FD),OP[^,\r\n]*,FP|BK,OP[^,\r\n]*,BP)",
    "gts6": rb"_ [?(<QR][-+]?\d{7}|_'[^_\r\n]{0,32}_\([^_\r\n]{0,32}_\)",
    "gts7": _START
    + rb"(?:GTS-700 |UNITS +[MF],[DG]\b|(?:SD|HD|HV|HVD) +%s,%s)" % (_NUMBER, _NUMBER),
    "geodimeter": _START + rb"(?:2|5|62) *=[^\r\n]*(?:[\r\n]+[ \t]*\d{1,3} *=[^\r\n]{0,80}){2}",
}
_UNREAD = {
    rb"<(?:\w+:)?JOBFile\b": "Trimble JobXML, which Tribrach does not read;"
    " export the job as SDR33, M5 or RW5, or its points as CSV or LandXML",
    rb"\A\s*HEADER\s[\s\S]{0,4000}?END HEADER": "Leica IDEX, which Tribrach does not read;"
    " export the job as GSI",
    _START + rb'(?:CO[;\t]|"CO",")Dist Units:|(?:^|\n)(?:MO(?:[;\t]|, )|"MO",")AD\d': "a Nikon RAW"
    " or RW5 file that a spreadsheet has saved again; use the file as it was downloaded",
    _START + rb"00NMSC V": "a Trimble DC file, which Tribrach does not read;"
    " export the job as SDR33",
    _START + rb"[^,\r\n]{1,16},Ea,\d{4},": "a Sokkia SET card file, which Tribrach does not read;"
    " download the job as SDR",
    _START + rb"\d{4} [^\r\n]{28}(?:[XYD]|th|Hz) +-?\d+\.\d+ (?:[XY]|ih|Hz|V1) ": "Zeiss Rec 500,"
    " which Tribrach does not read; download the job as M5",
}
FORMATS = tuple(_MARKS)


def recognise(head: bytes) -> str | None:
    """The format of a file that starts like this."""
    counts = {name: len(re.findall(mark, head[:200_000])) for name, mark in _MARKS.items()}
    best = max(counts, key=counts.__getitem__)
    return best if counts[best] else None


def unread(head: bytes) -> str | None:
    """The name of a maker's format that has no reader, and what to do about it."""
    return next((what for mark, what in _UNREAD.items() if re.search(mark, head[:10_000])), None)


def read(path: Path | str, data: bytes, name: str, hints: Hints) -> FieldFile:
    """Raises FileError if a unit or the order of the axes is left open."""
    from tribrach_host.formats.makers.notebook import Notebook

    book = Notebook(path, data, hints)
    importlib.import_module(f"{__package__}.{name}").read(book)
    return book.close()
