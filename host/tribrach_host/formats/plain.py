"""The CSV, JSON and raw exports."""

import json
import re

from tribrach.core import FULL, GON
from tribrach_host.errors import UserError
from tribrach_host.formats.cells import guard
from tribrach_host.formats.notes import valued
from tribrach_host.formats.numbers import metres, number
from tribrach_host.model import PARTS, Point, Survey

# A spreadsheet in another language splits at ; and would run what follows, so that is quoted too.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^#|^//')


def _cell(text: str) -> str:
    text = guard(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_csv(survey: Survey) -> bytes:
    rows = ["id,e,n,h,code" + ",remark" * survey.remarks]
    for point in valued(survey):
        values = ("" if v is None else metres(v) for v in (point.e, point.n, point.h))
        texts = [point.code] + [point.remark] * survey.remarks
        rows.append(",".join([_cell(point.id), *values, *map(_cell, texts)]))
    return "\n".join([*rows, ""]).encode()


def json_point(point: Point) -> dict[str, str | float | None]:
    e, n, h = map(number, (point.e, point.n, point.h))
    return {"id": point.id, "e": e, "n": n, "h": h, "code": point.code} | point.qualities


def write_json(survey: Survey) -> bytes:
    points = [json_point(point) for point in survey.points]
    observations = [
        {
            "station": o.station,
            "target": o.target,
            "hz": number(None if o.hz is None else (o.hz - o.turn) % FULL, GON),
            "v": number(o.v, GON),
            "slope": number(o.slope),
            "hi": number(o.hi),
            "ht": number(o.ht),
        }
        | ({"unused": [part for part in PARTS if part in o.unused]} if o.unused else {})
        for o in survey.observations
        if not o.implied
    ]
    problems = [{"line": p.line, "message": p.message} for p in survey.problems]
    document = {"points": points, "observations": observations, "problems": problems}
    return json.dumps(document).encode() + b"\n"


def write_raw(survey: Survey) -> bytes:
    if not survey.raw:
        raise UserError(f"{survey.name} holds no instrument lines")
    return b"\r\n".join([*survey.raw, b""])
