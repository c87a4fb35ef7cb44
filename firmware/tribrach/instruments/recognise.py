"""Tells from a few bytes which protocol an instrument speaks."""

from tribrach.core import SurveyError
from tribrach.instruments import any_line, topcon
from tribrach.instruments.geodimeter import Records
from tribrach.instruments.reading import OTHER, SHOT

_TEXT = bytes(range(32, 127)) + b"\r\n"


def _protocol_of(line: bytes) -> str:
    """A Sokkia's line is "nikon" here: only a question can show that it takes commands."""
    if line == topcon.ACK or (len(line) > 20 and topcon.is_sound(line)):
        return "topcon"
    if line.strip(_TEXT):
        return ""
    if line.startswith(b"For M5|"):
        return "m5"
    if [len(field) for field in line.split()[1:3] if field.isdigit()] == [7, 7]:
        return "nikon"
    try:
        reading = any_line.read(line, "ft", "none")
    except SurveyError:
        return ""
    if line[:1] in b"%$":
        return "geocom" if line[:1] == b"%" else "push"
    if reading.kind == SHOT and not reading.id:
        return "online"
    return "" if reading.kind == OTHER else "push"


def recognise(data: bytes) -> list[tuple[str, bytes]]:
    """(protocol, line) for each whole line that has a known shape."""
    found = [(_protocol_of(line), line) for line in topcon.Frames().feed(data)]
    reader = Records()
    records = [
        record
        for record in reader.feed(data) + reader.cut()
        if (b"\n7=" in b"\n" + record or record[:2] == b"8=" or b"\n8=" in record)
        and not record.strip(_TEXT)
    ]
    if [record.count(b"=") for record in records[-2:]] == [1, 1]:  # Hz and V, asked for in turn
        records = [records[-2][:-1] + b"\n" + records[-1]]
    return [each for each in found if each[0]] + [("geodimeter", record) for record in records]


def seven_bits(data: bytes) -> tuple[bytes, str]:
    """(text, framing) for bytes that were sent with 7 data bits and received with 8."""
    odd = [bin(byte).count("1") & 1 for byte in data]
    framing = "7O1" if all(odd) else "7N2" if any(odd) else "7E1"
    return bytes([byte & 127 for byte in data]), framing
