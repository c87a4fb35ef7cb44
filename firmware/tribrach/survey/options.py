"""A job's settings: their names, defaults and ranges. A value is journalled as its text here."""

from tribrach.core import SurveyError
from tribrach.core.units import (
    exact_length,
    format_angle,
    format_decimal,
    parse_angle,
    parse_decimal,
    parse_length,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# One setting a line: key, group, label, default and type. A type is a list of choices, or a letter
# with the range: L metres, A gon, I whole number, S scale factor, D decimal (kept as text).
# A key with ! applies to the whole job, also to what was measured before it was changed.
_TABLE = b"""\
angle|Units|Angles|gon|gon deg dms mil
length|Units|Lengths|m|m ft usft
baud|Port|Baud|19200|1200 2400 4800 9600 19200 38400 57600 115200
framing|Port|Framing|8N1|8N1 7E1 7O1 7E2 8E1 8O1 8N2 7N2
ids|Port|Point ids|auto|auto controller instrument
!foot|Port|GSI foot|ft|ft usft
!dialect|Port|Code blocks|geoeasy|geoeasy wildsoft liscad liscad0.1 none
!projection|Projection|Reduction|none|none utm gk fixed
!scale|Projection|Fixed scale|1|S 0.99 1.01
!mean_height|Projection|Site height|0|L -500 9000
!epsg|Projection|EPSG code|0|I 0 999999
tol_distance|Tolerances|Distance|0.02|L 0.0001 10
tol_position|Tolerances|Position|0.02|L 0.0001 10
tol_height|Tolerances|Height|0.02|L 0.0001 10
tol_face|Tolerances|Face I/II|0.01|A 0.0001 0.4
tol_station|Tolerances|Station error|0.01|L 0.0001 10
tol_scale|Tolerances|Scale ppm|200|I 1 10000
sigma_angle|Accuracy|Direction|0.001|A 0.00001 0.1
sigma_distance|Accuracy|Distance|0.002|L 0.0001 1
sigma_ppm|Accuracy|Distance ppm|2|I 0 1000
sigma_centring|Accuracy|Centring|0.002|L 0 1
traverse_rule|Traverse limits|Rule|bw2|bw1 bw2 salonen own
traverse_accuracy|Traverse limits|Point error|0.025|L 0.0001 10
traverse_a|Traverse limits|Angle a|0.005|A 0 1
traverse_b|Traverse limits|Angle b|0.005|A 0 1
traverse_ratio|Traverse limits|Ratio 1:|10000|I 100 10000000
traverse_height_a|Traverse limits|Height a|0.02|L 0 10
traverse_height_b|Traverse limits|Height b|0.03|L 0 10
level_a|Level limits|Misclosure a|0.002|L 0 1
level_b|Level limits|b, root km|0.005|L 0 1
level_balance|Level limits|Balance|10|L 0.1 1000
protocol|Instrument|Protocol|push|push online geocom
timeout|Instrument|Time-out, s|17|I 2 120
line_end|Instrument|Line end|CRLF|CRLF CR
acknowledge|Instrument|Acknowledge|off|off on
checksum|Instrument|GeoCOM CRC|off|off on
find_prism|Instrument|Find prism|off|off on
tol_stake|Stake-out|Position|0.01|L 0.0001 10
tol_stake_h|Stake-out|Height|0.02|L 0 10
viewpoint|Stake-out|View|instrument|instrument pole
arrows|Stake-out|GNSS arrows|north|north forward
!gnss_grid|GNSS|Grid|epsg|epsg own receiver
!gnss_height|GNSS|Heights|sea|sea ellipsoid
!gnss_site|GNSS|Use site grid|auto|auto on off
gnss_seconds|GNSS|Average, s|4|I 0 600
tol_fix|GNSS|Worst sigma|0.03|L 0.001 100
!tm_meridian|Own grid|Meridian \xc2\xb0|0|D -180 180
!tm_latitude|Own grid|Latitude \xc2\xb0|0|D -89 89
!tm_scale|Own grid|Scale|1|S 0.99 1.01
!tm_east|Own grid|E0, m|0|D -99000000 99000000
!tm_north|Own grid|N0, m|0|D -99000000 99000000
"""
_BLANK, _BANG, _Z = 32, 33, 90
_BILLION = 1_000_000_000


class Option:
    """Made from a row of the table. Only what a menu shows is decoded at once, for speed."""

    def __init__(self, row: bytes) -> None:
        key, _, label, _, kind = self._fields = row.split(b"|")
        self.key, self.label = (key[1:] if key[0] == _BANG else key).decode(), label.decode()
        self.type = chr(kind[0]) if kind[1] == _BLANK and kind[0] <= _Z else ""

    @property
    def whole_job(self) -> bool:
        return self._fields[0][0] == _BANG

    @property
    def group(self) -> str:
        return self._fields[1].decode()

    @property
    def default(self) -> str:
        return self._fields[3].decode()

    @property
    def choices(self) -> list[str]:
        return self._fields[4].decode().split()[1 if self.type else 0 :]

    def _number(self, text: str) -> int:
        if self.type == "L":
            return parse_length(text)
        if self.type == "A":
            return parse_angle(text)
        if self.type == "I" and "." in text:
            raise SurveyError("%s must be a whole number" % self.label)
        return parse_decimal(text, 1 if self.type == "I" else _BILLION)

    def parse(self, text: str) -> "Any":
        """The value as the job holds it; a scale factor as its excess in parts per billion."""
        if not self.type:
            if text not in self.choices:
                raise SurveyError("%s must be one of %s" % (self.label, ", ".join(self.choices)))
            return text
        value, (low, high) = self._number(text), self.choices
        if not self._number(low) <= value <= self._number(high):
            unit = {"L": " m", "A": " gon"}.get(self.type, "")
            raise SurveyError("%s must be from %s to %s%s" % (self.label, low, high, unit))
        return text if self.type == "D" else value - _BILLION if self.type == "S" else value

    def text(self, value: "Any") -> str:
        if self.type == "L":
            return exact_length(value)
        if self.type == "A":
            return format_angle(value, "gon", 6).rstrip("0").rstrip(".")
        if self.type == "S":
            return format_decimal(value + _BILLION, 9, _BILLION).rstrip("0").rstrip(".")
        return str(value)


def _rows(marker: bytes = b"|") -> list[bytes]:
    """From the first row that has the marker to the last. Bytes split faster than a str."""
    start = _TABLE.rfind(b"\n", 0, _TABLE.find(marker)) + 1
    return _TABLE[start : _TABLE.find(b"\n", _TABLE.rfind(marker))].split(b"\n")


def options(group: str = "") -> list[Option]:
    marker = ("|%s|" % group).encode() if group else b"|"
    return [Option(row) for row in _rows(marker) if row.startswith(marker, row.find(b"|"))]


def groups() -> list[str]:
    names: list[bytes] = []
    for row in _rows():
        name = row.split(b"|", 2)[1]
        if name not in names:
            names.append(name)
    return [name.decode() for name in names]


def find(key: str) -> Option:
    start = key.encode() + b"|"
    for row in _rows():
        if row.lstrip(b"!").startswith(start):
            return Option(row)
    raise SurveyError("there is no setting '%s'" % key)


def defaults() -> "dict[str, Any]":
    return {option.key: option.parse(option.default) for option in options()}
