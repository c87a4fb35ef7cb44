"""Reads the input of GNU Gama's gama-local, as its manual defines it."""

import re
from dataclasses import dataclass, field
from math import isfinite, pi, sqrt
from pathlib import Path

from tribrach_host.adjustment.model import (
    ANGULAR,
    AXES,
    COORDINATES,
    Kind,
    Measurement,
    Network,
    Role,
)
from tribrach_host.errors import FileError
from tribrach_host.formats import markup
from tribrach_host.formats.markup import Element
from tribrach_host.formats.notes import listing
from tribrach_host.formats.text import narrow

_KINDS = {
    "direction": Kind.DIRECTION, "angle": Kind.ANGLE, "azimuth": Kind.BEARING,
    "distance": Kind.DISTANCE, "s-distance": Kind.SLOPE, "z-angle": Kind.ZENITH, "dh": Kind.RISE,
}  # fmt: skip
_DEFAULTS = {"s-distance": "distance", "z-angle": "zenith-angle"}
_GROUPS = "obs", "height-differences", "coordinates"
_PASSED_OVER = "gama-local", "description"
_COMPASS = {"n": (1, 1), "e": (0, 1), "s": (1, -1), "w": (0, -1)}  # our axis, and its sign
_DMS = re.compile(r"([-+]?)(\d+)-(\d+)-(\d+(?:\.\d*)?)")
_DOCTYPE = re.compile(rb"<!DOCTYPE[^\[>]*>")  # older files name a DTD, which is not read
_MM, _GON, _SECOND = 1e-3, pi / 200, pi / 648_000


class _Everything:
    def __contains__(self, name: object) -> bool:
        return True


def is_gama(data: bytes) -> bool:
    return bool(re.search(rb"<(\w+:)?gama-(local|xml)[\s>]", narrow(data[:100_000])))


@dataclass
class _Group:
    """`units` has the size of each member's unit of standard deviation."""

    element: Element
    members: list[Measurement] = field(default_factory=list)
    units: list[float] = field(default_factory=list)


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path, self.network = path, Network(posteriori=True)
        self.axes, self.sense = (_COMPASS["n"], _COMPASS["e"]), 1
        self.unit_sigma = 10.0
        self.defaults: Element | None = None
        self.groups: list[_Group] = []
        self.active: set[tuple[str, int]] = set()  # parts of points that are fixed or adjusted
        self.by_length: list[tuple[Measurement, float]] = []

    def _error(self, element: Element, cause: str) -> FileError:
        return FileError(self.path, element.line, cause)

    def _text(self, element: Element, key: str, default: str | None = None) -> str:
        text = element.attributes.get(key, "").strip() or default
        if text is None:
            raise self._error(element, f"<{element.name}> has no {key}")
        return text

    def _float(self, element: Element, key: str, text: str) -> float:
        try:
            if isfinite(value := float(text)) and abs(value) < 1e10 and "_" not in text:
                return value
        except ValueError:
            pass
        raise self._error(element, f"{key} is {text[:40]!r}, which is no usable number")

    def _number(self, element: Element, key: str, default: str | None = None) -> float:
        return self._float(element, key, self._text(element, key, default))

    def _choice(self, element: Element, key: str, *allowed: str) -> str:
        text = self._text(element, key, allowed[0])
        if text not in allowed:
            raise self._error(element, f"{key} must be one of {', '.join(filter(None, allowed))}")
        return text

    def _frame(self, element: Element) -> None:
        names = self._choice(element, "axes-xy", "ne", "sw", "es", "wn", "en", "nw", "se", "ws")
        self.axes = _COMPASS[names[0]], _COMPASS[names[1]]
        hand = self._choice(element, "angles", "left-handed", "right-handed")
        self.sense = 1 if hand == "left-handed" else -1

    def _parameters(self, element: Element) -> None:
        self.unit_sigma = self._number(element, "sigma-apr", str(self.unit_sigma))
        self.network.confidence = self._number(element, "conf-pr", "0.95")
        if not (self.unit_sigma > 0 and 0 < self.network.confidence < 1):
            raise self._error(element, "sigma-apr must be over 0, and conf-pr between 0 and 1")
        actual = self._choice(element, "sigma-act", "aposteriori", "apriori")
        self.network.posteriori = actual == "aposteriori"

    def _point(self, element: Element, group: _Group | None) -> None:
        node = self.network.node(self._text(element, "id"))
        given = [key for key in "xyz" if element.attributes.get(key, "").strip()]
        if ("x" in given) != ("y" in given):
            raise self._error(element, f"point {node.id} has only one of x and y")
        for key, (axis, sign) in zip("xyz", (*self.axes, (2, 1)), strict=True):
            if key in given:
                value = sign * self._number(element, key)
                if not group or node.at[axis] is None:
                    node.at[axis] = value
                if group:
                    kind = COORDINATES[axis]
                    seen = Measurement(kind, node.id, node.id, value, 0, element.line, control=True)
                    group.members.append(seen)
                    group.units.append(_MM)
        for key in ("adj", "fix"):
            text = self._choice(element, key, "", "xy", "XY", "z", "Z", "xyz", "XYZ", "xyZ", "XYz")
            for part, letter in enumerate("xz"):
                if letter in text.lower():
                    self.active.add((node.id, part))
                    free = Role.NEW if letter in text else Role.DATUM
                    node.roles[part] = Role.HELD if key == "fix" else free

    def _value(self, element: Element, kind: Kind) -> tuple[float, float]:
        """And the unit of its standard deviation."""
        text = self._text(element, "val")
        if kind not in ANGULAR:
            value = self._float(element, "val", text)
            if value <= 0 and kind != Kind.RISE:
                raise self._error(element, "a distance must be over 0")
            return value, _MM
        if found := _DMS.fullmatch(text):
            degrees, minutes, seconds = map(float, found.groups()[1:])
            if minutes >= 60 or seconds > 60:
                raise self._error(element, f"{text} has impossible minutes or seconds")
            size = (degrees * 3600 + minutes * 60 + seconds) * _SECOND
            value, unit = -size if found[1] == "-" else size, _SECOND
        else:
            value, unit = self._float(element, "val", text) * _GON, _GON / 10_000
        if kind == Kind.ZENITH:
            return pi - abs(value % (2 * pi) - pi), unit
        return self.sense * value, unit

    def _default_sigma(self, name: str, value: float) -> float:
        key = f"{_DEFAULTS.get(name, name)}-stdev"
        if not self.defaults:
            return 0
        terms = [
            self._float(self.defaults, key, t) for t in self._text(self.defaults, key, "").split()
        ]
        a, b, c = (terms + [0.0, 0.0, 1.0][len(terms) :])[:3]
        return a + b * (value / 1000) ** min(abs(c), 9) if key == "distance-stdev" else a

    def _measurement(self, element: Element, group: _Group) -> None:
        kind, outer = _KINDS[element.name], group.element.attributes
        value, unit = self._value(element, kind)
        start = self._text(element, "from", outer.get("from", "").strip() or None)
        back, end = "", element.attributes.get("to", "").strip()
        if kind == Kind.ANGLE:  # older files call its arms to and rs
            back = self._text(element, "bs", end or None)
            end = self._text(element, "fs", element.attributes.get("rs"))
        seen = Measurement(
            kind, start, end or self._text(element, "to"), value, 0, element.line, back
        )
        if len(set(seen.ids)) < len(seen.ids):
            raise self._error(element, f"the {seen.name} names a point twice")
        seen.circle = len(self.groups)
        seen.sigma = unit * self._number(
            element, "stdev", str(self._default_sigma(element.name, value))
        )
        if kind in (Kind.SLOPE, Kind.ZENITH):
            hi = self._number(element, "from_dh", outer.get("from_dh", "0"))
            seen.lift = self._number(element, "to_dh", "0") - hi
        if kind == Kind.RISE and not seen.sigma:
            self.by_length.append((seen, max(self._number(element, "dist", "0"), 0)))
        group.members.append(seen)
        group.units.append(unit)

    def _variances(self, element: Element, group: _Group) -> None:
        values = [self._float(element, "cov-mat", text) for text in "".join(element.text).split()]
        count, band = len(group.members), int(self._number(element, "band"))
        widths = [min(max(band, 0), count - i - 1) + 1 for i in range(count)]
        if self._number(element, "dim") != count or len(values) != sum(widths):
            raise self._error(element, f"<cov-mat> does not fit its {count} observation(s)")
        at = 0
        for seen, unit, width in zip(group.members, group.units, widths, strict=True):
            if any(values[at + 1 : at + width]):
                cause = "a full covariance matrix (<cov-mat> with correlations) is not supported"
                raise self._error(element, cause)
            seen.sigma, at = unit * sqrt(max(values[at], 0)), at + width

    def take(self, element: Element) -> None:
        name, last = element.name, self.groups[-1] if self.groups else None
        group = last if last and element.depth > last.element.depth else None
        if name in ("vectors", "vec"):
            raise self._error(element, "GNSS vectors (<vectors>) are not supported")
        if name == "network":
            self._frame(element)
        elif name == "parameters":
            self._parameters(element)
        elif name == "points-observations":
            self.defaults = element
        elif name == "point":
            self._point(element, group)
        elif name in _GROUPS:
            self.groups.append(_Group(element))
        elif name in _KINDS and group:
            self._measurement(element, group)
        elif name == "cov-mat" and group:
            self._variances(element, group)
        elif name not in _PASSED_OVER:
            raise self._error(element, f"<{name[:40]}> does not belong here")

    def finish(self) -> Network:
        network = self.network
        idle: dict[str, None] = {}
        for seen, kilometres in self.by_length:
            seen.sigma = seen.sigma or self.unit_sigma * sqrt(kilometres) * _MM
        for seen in (seen for group in self.groups for seen in group.members):
            if not 1e-12 < seen.sigma < 1e6:
                raise FileError(self.path, seen.line, f"the {seen.name} has no usable stdev")
            lacking = [id for id in seen.ids for p in seen.parts if (id, p) not in self.active]
            idle |= dict.fromkeys(lacking)
            network.measurements += [seen] * (not lacking)
        if idle:
            text = "With neither fix nor adj, these points and their observations are left out"
            network.notes.append(f"{text}: {listing(list(idle))}.")
        for part, axes in enumerate(AXES):
            nodes = [network.nodes[id] for id, own in sorted(self.active) if own == part]
            for node in nodes:
                if node.roles[part] == Role.HELD and node.at[axes[0]] is None:
                    raise FileError(self.path, None, f"point {node.id} is fixed, but has no value")
            if all(node.roles[part] == Role.NEW for node in nodes):
                for node in nodes:
                    node.roles[part] = Role.DATUM
        return network


def read(path: Path, data: bytes) -> Network:
    reader, data = _Reader(path), _DOCTYPE.sub(lambda found: b"\n" * found[0].count(b"\n"), data, 1)
    for element in markup.elements(path, data, "gama-local", _Everything()):
        reader.take(element)
    return reader.finish()
