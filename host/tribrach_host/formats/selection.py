"""Which points an export takes: by kind, code and id."""

import re
from collections.abc import Sequence

from tribrach_host.errors import UserError
from tribrach_host.formats.notes import listing
from tribrach_host.linework.joining import has_code, rule, within
from tribrach_host.model import Point, Survey

KINDS = "control", "design", "measured", "staked", "station", "computed"

_NUMBERED = re.compile(r"(.*?)([0-9]+)([^0-9]*)")


def _range(term: str) -> tuple[str, str, range] | None:
    """(prefix, suffix, numbers) of a term such as 100-199 or TP-1-TP-20."""
    for dash in re.finditer(r"-|\.\.", term):
        first, last = (
            _NUMBERED.fullmatch(t.strip()) for t in (term[: dash.start()], term[dash.end() :])
        )
        if first and last and last[1] in (first[1], "") and first[3] == last[3]:
            low, high = sorted((int(first[2]), int(last[2])))
            return first[1], first[3], range(low, high + 1)
    return None


def named(points: Sequence[Point], term: str) -> list[Point]:
    """The point of this id, or else those of this range, in the order of their numbers."""
    if same := [point for point in points if point.id == term]:
        return same
    if len(term) > 80 or not (span := _range(term)):
        raise UserError(f"there is no point {term}; a range is written like 100-199 or K1-K20")
    prefix, suffix, numbers = span
    found = [
        (int(parts[2]), point)
        for point in points
        if (parts := _NUMBERED.fullmatch(point.id)) and (parts[1], parts[3]) == (prefix, suffix)
        if int(parts[2]) in numbers
    ]
    if not found:
        raise UserError(f"there is no point in the range {term}")
    return [point for _, point in sorted(found, key=lambda pair: pair[0])]


def terms(texts: Sequence[str], points: Sequence[Point]) -> list[str]:
    """Split at commas, unless the comma is part of an id."""
    ids = {point.id for point in points}
    parts = (part for text in texts for part in ([text] if text in ids else text.split(",")))
    return [part.strip() for part in parts if part.strip()]


def select(survey: Survey, kinds: Sequence[str], codes: Sequence[str], ids: Sequence[str]) -> None:
    """Keep the points that pass each filter which is given, and the lines and shots of those."""
    points = kept = survey.points
    held = {p.id: "staked" if p.id in survey.staked else p.kind for p in points}
    if kinds:
        kept = [point for point in kept if held[point.id] in kinds]
        if not kept:
            known = listing([kind for kind in KINDS if kind in held.values()])
            raise UserError(f"no point is of the kind {' or '.join(kinds)}; the kinds are {known}")
    if codes:
        strings, texts = rule(survey), {point.code for point in points} - {""}
        passing = set()
        for code in codes:
            found = {t for t in texts if has_code(strings, t, code) or t.upper() == code.upper()}
            if not found:
                known = f"the codes are {listing(sorted(texts))}" if texts else "none has a code"
                raise UserError(f"no point has the code {code}; {known}")
            passing |= found
        kept = [point for point in kept if point.code in passing]
    if ids:
        chosen = {point.id for term in terms(ids, points) for point in named(points, term)}
        kept = [point for point in kept if point.id in chosen]
    if not kept:
        raise UserError("no point passes all of --kind, --code and --ids")
    targets = {point.id for point in kept}
    survey.points, survey.lines = kept, within(survey.lines, kept)
    survey.observations = [seen for seen in survey.observations if seen.target in targets]
