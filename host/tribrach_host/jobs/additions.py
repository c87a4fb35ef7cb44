"""Imports into a job. Each writes to the record of `StoredJob.edit`, so it is all or nothing."""

from math import dist
from pathlib import Path
from statistics import median

from tribrach.core import M, SurveyError
from tribrach.core.units import exact_length
from tribrach.job import corrections
from tribrach.job.entries import PLAIN, point_entry
from tribrach.job.point import KINDS
from tribrach.job.point import Point as Held
from tribrach.workflows.alignment import rules as alignments
from tribrach.workflows.codes.rules import Code
from tribrach_host import results
from tribrach_host.conversion import gsi_log
from tribrach_host.conversion.files import log_lines
from tribrach_host.conversion.planner import Choices
from tribrach_host.errors import FileError
from tribrach_host.events import COPY, IMPLIED, raw_lines
from tribrach_host.formats.alignment import Alignment
from tribrach_host.formats.collector import Collector
from tribrach_host.formats.figures import MILE
from tribrach_host.formats.notes import coordinates
from tribrach_host.linework.of_job import own_codes
from tribrach_host.model import Point
from tribrach_host.record import Record

_FAR = 20_000 * M
_MOST_CODES = 250  # the controller holds the list in RAM


def _differences(point: Point, held: Held) -> dict[str, str]:
    """As journal fields. What the file leaves out is no difference."""
    found = {
        axis: exact_length(value)
        for axis in "enh"
        if (value := getattr(point, axis)) not in (None, getattr(held, axis))
    }
    return found | ({"code": point.code} if point.code not in ("", held.code) else {})


def stray(record: Record, listed: list[Point]) -> str | None:
    """A warning if the points lie far from all of the job's, as with swapped axes."""
    placed = [(p.e, p.n) for p in listed if p.e is not None and p.n is not None]
    held = [(p.e, p.n) for p in results.points(record.job) if p.e is not None and p.n is not None]
    if not (placed and held):
        return None
    east, north = map(median, zip(*placed, strict=True))
    apart, swapped = (min(dist(at, p) for p in held) for at in ((east, north), (north, east)))
    if apart < _FAR:
        return None
    advice = "east and north seem swapped" if swapped < _FAR else "check their grid, axes and unit"
    size, name = (1000 * M, "km") if record.job.settings["length"] == "m" else (MILE, "miles")
    return f"these points lie {apart / size:,.0f} {name} from the job's others; {advice}"


def points(
    record: Record, path: Path, listed: list[Point], kind: str, update: bool
) -> tuple[int, int]:
    """Returns how many were added, and how many corrected. The rest were there already."""
    book, faults = record.book, Collector(path)
    added = corrected = 0
    unit = record.job.settings["length"]
    for point in listed:
        faults.add(point)
        try:
            entry = point_entry(kind, point.id, (point.e, point.n, point.h), point.code)
        except SurveyError as error:
            faults.refuse(point.line, f"point {point.id}: {error}")
            continue
        held = book.job.points.get(point.id)
        if not held:
            book.append(corrections.reentry(book, entry) or entry)
            added += 1
            continue
        changes = _differences(point, held)
        if held.kind == kind and not changes:
            continue
        correctable = held.kind == kind and corrections.is_given(book, held)
        if correctable and update:
            corrected += 1
            for key, text in changes.items():
                book.append(("A", book.now(), f"{held.ref:x}", key, text))
        elif not changes:
            faults.refuse(point.line, f"the job has {point.id} as a {KINDS[held.kind]} point")
        else:
            advice = "; --update corrects it" * correctable
            if point.numbered:
                advice = "; the file gives it no id, so keep it apart with --prefix"
            faults.refuse(
                point.line,
                f"point {point.id} is {coordinates(point, unit)} here, but {KINDS[held.kind]}"
                f" {coordinates(held, unit)} in the job{advice}",
            )
    faults.result()
    book.recompute()
    return added, corrected


def shots(record: Record, path: Path, choices: Choices) -> int:
    """A log, computed as `convert` does with the job's control. Returns its count of shots."""
    lines, book = log_lines(path), record.book
    if set(raw_lines(record.events)) >= {line for line in lines if line.strip()}:
        raise FileError(path, None, "the job holds all of these lines already")
    start = book.journal.size
    gsi_log.add(book, path, lines, choices)
    book.journal.commit()
    count = sum(
        fields[0] == "L" and fields[3] != PLAIN and not fields[-1].endswith((COPY, IMPLIED))
        for _, fields in book.journal.entries(start)
    )
    if not count:
        raise FileError(path, None, "it holds no shots; import it as control or design points")
    return count


def alignment(record: Record, path: Path, road: Alignment, update: bool) -> None:
    if road.name in alignments.names(record.job) and not update:
        raise FileError(path, None, f"the job has an alignment {road.name}; --update replaces it")
    stretches = road.stretches if road.equated else []
    for entry in alignments.entries(road.name, road.elements, road.profile, stretches):
        if checks := record.book.add(entry).checks:
            raise FileError(path, None, checks[0].advice)


def codes(record: Record, path: Path, listed: list[Code]) -> bool:
    """In place of the job's list. False if that is the same already."""
    if len(listed) > _MOST_CODES:
        cause = f"it has {len(listed):,} codes, and a job holds {_MOST_CODES}"
        raise FileError(path, None, f"{cause}; 'job export --codes' takes a list of any length")
    old, new = ([(c.name, c.kind, c.layer) for c in some] for some in (own_codes(record), listed))
    if new != old:
        for step in (("list",), *(("code", *row) for row in new)):
            if checks := record.book.add(("W", "", "codes", *step)).checks:
                raise FileError(path, None, checks[0].advice)
    return new != old
