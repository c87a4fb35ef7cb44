"""Reads the shots that a running controller publishes. Nothing is sent to it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from mpremote.transport_serial import SerialTransport

from tribrach.job.checks import CHECKED, STANDINGS, Check

_LONGEST = 8192


@dataclass(frozen=True)
class Shot:
    job: str
    kind: str
    id: str | None
    position: tuple[int | None, ...]
    checks: list[Check]
    standing: int = CHECKED


def _fits(values: object, *kinds: type | tuple[type, ...]) -> bool:
    return (
        isinstance(values, list)
        and len(values) == len(kinds)
        and all(isinstance(value, kind) for value, kind in zip(values, kinds, strict=True))
    )


def parse(line: bytes) -> Shot | None:
    """None for other output, and for a line that was cut short."""
    _, mark, text = line.rpartition(b"\x1e")
    try:
        fields = json.loads(text) if mark else None
    except ValueError:
        return None
    none = type(None)
    standing = fields.pop() if isinstance(fields, list) and len(fields) == 6 else CHECKED
    if standing not in range(len(STANDINGS)):
        return None
    if not fields or not _fits(fields, str, str, (str, none), (list, none), list):
        return None
    job, kind, id, position, checks = fields
    position, number = position or [None] * 3, (int, none)
    if not _fits(position, number, number, number):
        return None
    if not all(_fits(check, int, str, str, number, number, str) for check in checks):
        return None
    return Shot(job, kind, id, tuple(position), [Check(*check) for check in checks], standing)


def shots(transport: SerialTransport) -> Iterator[Shot]:
    line = b""
    while True:
        line = line[-_LONGEST:] + transport.serial.read_until(b"\n", _LONGEST)
        if line.endswith(b"\n"):
            if shot := parse(line):
                yield shot
            line = b""
