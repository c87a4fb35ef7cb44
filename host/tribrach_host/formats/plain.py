"""The CSV, JSON and raw exports."""

import json
import re
from collections.abc import Callable

from tribrach.core import FULL, GON
from tribrach.core.units import format_length
from tribrach_host.errors import UserError
from tribrach_host.formats.cells import guard
from tribrach_host.formats.figures import decimals, figure_number
from tribrach_host.formats.notes import valued
from tribrach_host.formats.numbers import metres, number
from tribrach_host.model import PARTS, Point, Survey

# A spreadsheet in another language splits at ; and would run what follows, so that is quoted too.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^#|^//')


def cell(text: str) -> str:
    text = guard(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _spelling(points: list[Point], unit: str) -> Callable[[int | None, bool], str]:
    """For (value, whether it is a height). Feet get the decimals that they were given with."""
    plan = height = 0
    if unit != "m":
        plan = decimals((value for p in points for value in (p.e, p.n)), unit)
        height = decimals((p.h for p in points), unit)
    # Round figures do not tell how many that was.
    usual = max(plan, height) if max(plan, height) > 1 else 3
    places = [count if count > 1 else usual for count in (plan, height)]

    def spell(value: int | None, is_height: bool) -> str:
        if value is None:
            return ""
        return metres(value) if unit == "m" else format_length(value, unit, places[is_height])

    return spell


def write_csv(survey: Survey) -> bytes:
    points, unit = valued(survey), survey.unit
    spell, letters = _spelling(points, unit), survey.columns or "PENZD" + "R" * survey.remarks
    named = "" if unit == "m" else f" ({unit})"
    titles = {"P": "id", "E": "e" + named, "N": "n" + named, "Z": "h" + named}
    rows = [titles | {"D": "code", "R": "remark"}] * survey.header
    rows += [
        {"P": cell(p.id), "E": spell(p.e, False), "N": spell(p.n, False), "Z": spell(p.h, True)}
        | {"D": cell(p.code), "R": cell(p.remark)}
        for p in points
    ]
    return "".join(",".join(row.get(key, "") for key in letters) + "\n" for row in rows).encode()


def json_point(point: Point, unit: str = "m") -> dict[str, str | float | None]:
    e, n, h = (figure_number(value, unit) for value in (point.e, point.n, point.h))
    return {"id": point.id, "e": e, "n": n, "h": h, "code": point.code} | point.qualities


def write_json(survey: Survey) -> bytes:
    unit = survey.unit
    points = [json_point(point, unit) for point in survey.points]
    observations = [
        {
            "station": o.station,
            "target": o.target,
            "hz": number(None if o.hz is None else (o.hz - o.turn) % FULL, GON),
            "v": number(o.v, GON),
            "slope": figure_number(o.slope, unit),
            "hi": figure_number(o.hi, unit),
            "ht": figure_number(o.ht, unit),
        }
        | ({"unused": [part for part in PARTS if part in o.unused]} if o.unused else {})
        for o in survey.observations
        if not o.implied
    ]
    problems = [{"line": p.line, "message": p.message} for p in survey.problems]
    document = {"points": points, "observations": observations, "problems": problems}
    return json.dumps(document | ({} if unit == "m" else {"unit": unit})).encode() + b"\n"


def write_raw(survey: Survey) -> bytes:
    if not survey.raw:
        raise UserError(f"{survey.name} holds no instrument lines")
    return b"\r\n".join([*survey.raw, b""])
