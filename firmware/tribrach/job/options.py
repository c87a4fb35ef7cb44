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

    from tribrach.job.checks import Settings

# A length is in metres and an angle in gon. A decimal is kept as its text.
CHOICE, LENGTH, ANGLE, WHOLE, FACTOR, DECIMAL = range(6)

_BILLION = 1_000_000_000


class Option:
    """`allowed` holds the choices, or for a number its least and its most.

    One for the `whole_job` applies also to what was measured before it was changed. One with
    no default may stay empty.
    """

    def __init__(
        self,
        key: str,
        label: str,
        default: str,
        allowed: tuple[str, ...],
        type: int = CHOICE,
        whole_job: bool = False,
    ) -> None:
        self.key, self.label, self.default = key, label, default
        self.allowed, self.type, self.whole_job = allowed, type, whole_job

    def _number(self, text: str) -> int:
        if self.type == LENGTH:
            return parse_length(text)
        if self.type == ANGLE:
            return parse_angle(text)
        if self.type == WHOLE and "." in text:
            raise SurveyError("%s must be a whole number" % self.label)
        return parse_decimal(text, 1 if self.type == WHOLE else _BILLION)

    def parse(self, text: str) -> "Any":
        """The value as the job holds it; a scale factor as its excess in parts per billion."""
        if self.type == CHOICE:
            if text not in self.allowed:
                raise SurveyError("%s must be one of %s" % (self.label, ", ".join(self.allowed)))
            return text
        if not (text or self.default):
            return text
        value, (low, high) = self._number(text), self.allowed
        if not self._number(low) <= value <= self._number(high):
            unit = {LENGTH: " m", ANGLE: " gon"}.get(self.type, "")
            raise SurveyError("%s must be from %s to %s%s" % (self.label, low, high, unit))
        return text if self.type == DECIMAL else value - _BILLION if self.type == FACTOR else value

    def text(self, value: "Any") -> str:
        if self.type == LENGTH:
            return exact_length(value)
        if self.type == ANGLE:
            return format_angle(value, "gon", 6).rstrip("0").rstrip(".")
        if self.type == FACTOR:
            return format_decimal(value + _BILLION, 9, _BILLION).rstrip("0").rstrip(".")
        return str(value)


_BAUDS = "1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200"
_FRAMINGS = "8N1", "7E1", "7O1", "7E2", "8E1", "8O1", "8N2", "7N2"
_DIALECTS = "geoeasy", "wildsoft", "liscad", "liscad0.1", "none"
_PROTOCOLS = "push", "online", "geocom", "topcon", "sokkia", "kolida", "nikon", "m5", "geodimeter"
_LINE_UNITS = "unset", "dms/m", "gon/m", "deg/m", "dms/ft", "gon/ft", "deg/ft"
_SWITCH, _TOLERANCE = ("off", "on"), ("0.0001", "10")
_SCALES, _OFFSETS = ("0.99", "1.01"), ("-99000000", "99000000")
_APPLIERS, _CONSTANTS = ("instrument", "controller"), ("-99.9", "99.9")

# The groups of the Settings menu, and the options of each.
GROUPS = (
    ("Units", (
        Option("angle", "Angles", "gon", ("gon", "deg", "dms", "mil")),
        Option("length", "Lengths", "m", ("m", "ft", "usft")),
        Option("order", "Coordinates", "EN", ("EN", "NE")),
        Option("bearings", "Bearings", "circle", ("circle", "quadrant")),
        Option("stationing", "Stationing", "plain", ("plain", "10+00", "1+000")),
    )),
    ("Port", (
        Option("baud", "Baud", "19200", _BAUDS),
        Option("framing", "Framing", "8N1", _FRAMINGS),
        Option("ids", "Point ids", "auto", ("auto", "controller", "instrument")),
        Option("foot", "GSI foot", "ft", ("ft", "usft"), whole_job=True),
        Option("dialect", "Code blocks", "geoeasy", _DIALECTS, whole_job=True),
    )),
    ("Projection", (
        Option("projection", "Reduction", "none", ("none", "utm", "gk", "fixed"), whole_job=True),
        Option("scale", "Fixed scale", "1", _SCALES, FACTOR, whole_job=True),
        Option("mean_height", "Site height", "0", ("-500", "9000"), LENGTH, whole_job=True),
        Option("epsg", "EPSG code", "0", ("0", "999999"), WHOLE, whole_job=True),
    )),
    ("Tolerances", (
        Option("tol_distance", "Distance", "0.02", _TOLERANCE, LENGTH),
        Option("tol_position", "Position", "0.02", _TOLERANCE, LENGTH),
        Option("tol_height", "Height", "0.02", _TOLERANCE, LENGTH),
        Option("tol_face", "Face I/II", "0.01", ("0.0001", "0.4"), ANGLE),
        Option("tol_station", "Station error", "0.01", _TOLERANCE, LENGTH),
        Option("tol_scale", "Scale ppm", "200", ("1", "10000"), WHOLE),
    )),
    ("Accuracy", (
        Option("sigma_angle", "Direction", "0.001", ("0.00001", "0.1"), ANGLE),
        Option("sigma_distance", "Distance", "0.002", ("0.0001", "1"), LENGTH),
        Option("sigma_ppm", "Distance ppm", "2", ("0", "1000"), WHOLE),
        Option("sigma_centring", "Centring", "0.002", ("0", "1"), LENGTH),
        Option("sigma_level", "Level, 1 km", "0.003", ("0.0001", "1"), LENGTH),
        Option("sigma_fix", "RTK fix", "0.015", ("0.001", "10"), LENGTH),
    )),
    ("Traverse limits", (
        Option("traverse_rule", "Rule", "bw2", ("bw1", "bw2", "salonen", "own")),
        Option("traverse_accuracy", "Point error", "0.025", _TOLERANCE, LENGTH),
        Option("traverse_a", "Angle a", "0.005", ("0", "1"), ANGLE),
        Option("traverse_b", "Angle b", "0.005", ("0", "1"), ANGLE),
        Option("traverse_ratio", "Ratio 1:", "10000", ("100", "10000000"), WHOLE),
        Option("traverse_height_a", "Height a", "0.02", ("0", "10"), LENGTH),
        Option("traverse_height_b", "Height b", "0.03", ("0", "10"), LENGTH),
    )),
    ("Level limits", (
        Option("level_a", "Misclosure a", "0.002", ("0", "1"), LENGTH),
        Option("level_b", "b, root km", "0.005", ("0", "1"), LENGTH),
        Option("level_balance", "Balance", "10", ("0.1", "1000"), LENGTH),
    )),
    ("Instrument", (
        Option("protocol", "Protocol", "push", _PROTOCOLS),
        Option("timeout", "Time-out, s", "17", ("2", "120"), WHOLE),
        Option("line_end", "Line end", "CRLF", ("CRLF", "CR", "none")),
        Option("acknowledge", "Acknowledge", "off", _SWITCH),
        Option("checksum", "GeoCOM CRC", "off", _SWITCH),
        Option("find_prism", "Find prism", "off", _SWITCH),
        Option("line_units", "Line units", "unset", _LINE_UNITS),
    )),
    ("Stake-out", (
        Option("tol_stake", "Position", "0.01", _TOLERANCE, LENGTH),
        Option("tol_stake_h", "Height", "0.02", ("0", "10"), LENGTH),
        Option("viewpoint", "View", "instrument", ("instrument", "pole")),
        Option("arrows", "GNSS arrows", "north", ("north", "forward")),
    )),
    ("GNSS", (
        Option("gnss_grid", "Grid", "epsg", ("epsg", "own", "receiver"), whole_job=True),
        Option("gnss_height", "Heights", "sea", ("sea", "ellipsoid"), whole_job=True),
        Option("gnss_site", "Use site grid", "auto", ("auto", "on", "off"), whole_job=True),
        Option("gnss_seconds", "Average, s", "4", ("0", "600"), WHOLE),
        Option("tol_fix", "Worst sigma", "0.03", ("0.001", "100"), LENGTH),
    )),
    ("Own grid", (
        Option("tm_meridian", "Meridian °", "0", ("-180", "180"), DECIMAL, whole_job=True),
        Option("tm_latitude", "Latitude °", "0", ("-89", "89"), DECIMAL, whole_job=True),
        Option("tm_scale", "Scale", "1", _SCALES, FACTOR, whole_job=True),
        Option("tm_east", "E0, m", "0", _OFFSETS, DECIMAL, whole_job=True),
        Option("tm_north", "N0, m", "0", _OFFSETS, DECIMAL, whole_job=True),
    )),
    ("Prisms and air", (
        Option("prism_by", "Constant", "instrument", _APPLIERS),
        Option("air_by", "Air ppm", "instrument", _APPLIERS),
        Option("temperature", "Air, °C", "", ("-40", "60"), DECIMAL),
        Option("pressure", "Air, hPa", "", ("500", "1100"), DECIMAL),
        Option("air_zero", "0 ppm at °C", "12", ("0", "25"), DECIMAL),
        Option("prism_std", "Standard, mm", "", _CONSTANTS, DECIMAL),
        Option("prism_mini", "Mini, mm", "", _CONSTANTS, DECIMAL),
        Option("prism_p360", "360°, mm", "", _CONSTANTS, DECIMAL),
        Option("prism_tape", "Tape, mm", "", _CONSTANTS, DECIMAL),
        Option("target", "Target", "none", ("std", "mini", "p360", "tape", "rl", "none")),
    )),
)  # fmt: skip


def options(group: str = "") -> list[Option]:
    """Those of one group, or all."""
    return [option for name, some in GROUPS if group in ("", name) for option in some]


def group_of(option: Option) -> str:
    return [name for name, some in GROUPS if option in some][0]


def find(key: str) -> Option:
    for option in options():
        if option.key == key:
            return option
    raise SurveyError("there is no setting '%s'" % key)


def defaults() -> "Settings":
    return {option.key: option.parse(option.default) for option in options()}


def setting(time: str, key: str, text: str) -> tuple[str, ...]:
    """The entry that changes a setting."""
    option = find(key)
    text = option.text(option.parse(text))
    return ("A", time, "0", key, text) if option.whole_job else ("O", key, text)
