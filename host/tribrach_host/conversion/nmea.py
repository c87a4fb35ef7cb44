"""A log of NMEA sentences, perhaps with GSI among them, as a survey. Every fix is a point."""

import re
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from tribrach.core import SurveyError
from tribrach.core.mercator import utm_epsg
from tribrach.core.units import format_length
from tribrach.instruments import fix as fields
from tribrach.instruments import nmea
from tribrach.instruments.fix import (
    ELLIPSOID,
    LOCAL,
    QUALITIES,
    RTK_FIXED,
    SEA_LEVEL,
    TOTAL_STATION,
    Fix,
    Range,
)
from tribrach.instruments.nmea_local import PJK_QUALITY
from tribrach.job import options
from tribrach.workflows.gnss.rules import fixes as gnss
from tribrach_host.conversion import gsi_log
from tribrach_host.conversion.planner import Choices
from tribrach_host.errors import UserError
from tribrach_host.model import Observation, Point, Problem, Survey

_SENTENCE = re.compile(rb"\$[A-Z][A-Z0-9]{2,8},[ -~]*\*[0-9A-Fa-f]{2}")
_BINARY = re.compile(rb"[^\t -~]")
_TRACE = re.compile(rb"\$[A-Z][A-Z0-9]{3,8},")  # of a sentence, however damaged
_WORD = re.compile(rb"\d\d[\d.]{4}[-+][ -~]{8}")
_HEIGHTS = {
    SEA_LEVEL: "above sea level by the receiver's geoid model",
    ELLIPSOID: "above the ellipsoid",
    LOCAL: "as the instrument was set up",
}


def has_sentences(lines: list[bytes]) -> bool:
    return any(_SENTENCE.search(line) for line in lines)


def _ggk(sentence: bytes) -> Fix:
    """Trimble's GGK is its PJK with a latitude and a longitude. The checksum has been tested."""
    given = sentence.partition(b"*")[0].split(b",")
    if len(given) < 13:
        raise SurveyError("NMEA sentence has too few fields")
    fix = Fix()
    fix.time, fix.surface = fields.time_of_day(given[2]), ELLIPSOID
    if given[4] and given[6] and (grade := fields.quality(given[8], PJK_QUALITY)):
        fix.quality = grade
        fix.latitude = nmea.degrees(given[4], given[5], b"N", b"S", 540_000_000_000)
        fix.longitude = nmea.degrees(given[6], given[7], b"E", b"W", 1_080_000_000_000)
        flat = fields.number(given[8], 0) in (8, 9)  # a 2D solution has not measured its height
        if given[11].startswith(b"EHT") and given[12] == b"M" and not flat:
            fix.h = fields.number(given[11][3:], 5, True)
    return fix


@dataclass
class _Log:
    records: list[bytes] = field(default_factory=list)  # GSI, each still on its own line
    fixes: list[tuple[int, Fix]] = field(default_factory=list)
    ranges: list[Observation] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    binary: bool = False  # the receiver sends a protocol of its own too, with any byte in it
    skipped: list[int] = field(default_factory=list)  # the lines that have some of that
    spare: list[tuple[int, Fix]] = field(default_factory=list)  # GGK, which GGA would repeat

    def read(self, number: int, line: bytes, foot: str) -> None:
        self.records.append(b"")
        if _BINARY.search(line):
            self.skipped.append(number)
        for part in nmea.split(line) if line.strip() else ():
            if self.binary and not (_TRACE.search(part) or _WORD.search(part)):
                continue
            if nmea.has_gsi_word(part) and not (part.startswith(b"$") and b" " not in part):
                if self.records[-1]:
                    self.problems.append(Problem(number, "A second GSI record is not used."))
                self.records[-1] = self.records[-1] or part
            elif b"$" not in part:
                self.problems.append(Problem(number, "Neither NMEA nor GSI, not used."))
            else:
                self._sentence(number, part, foot)

    def _sentence(self, number: int, sentence: bytes, foot: str) -> None:
        try:
            reading = nmea.parse(sentence, foot)
            if sentence.startswith(b"$PTNL,GGK,"):
                self.spare.append((number, _ggk(sentence)))
        except SurveyError as error:
            self.problems.append(Problem(number, f"Damaged sentence, not used: {error}."))
            return
        if isinstance(reading, Fix):
            self.fixes.append((number, reading))
        elif isinstance(reading, Range):
            id = f"RANGE{len(self.ranges) + 1}"
            seen = Observation(None, id, None, reading.zenith, reading.slope, None, None)
            seen.line = number
            self.ranges.append(seen)
            text = f"{id} gets no coordinates: a rangefinder's bearing is magnetic or a dummy."
            self.problems.append(Problem(number, text))


def _one_source(fixes: list[tuple[int, Fix]], geographic: bool) -> list[tuple[int, Fix]]:
    """A receiver may send each epoch in several sentences."""
    kept: list[tuple[int, Fix]] = []
    for line, fix in fixes:
        if fix.quality not in (0, TOTAL_STATION):
            last = kept[-1][1] if kept else None
            again = last and last.quality and last.time is not None and last.time == fix.time
            if (fix.latitude is not None) != geographic or (again and not geographic):
                continue
        kept.append((line, fix))
    return kept


def _poor_runs(fixes: list[tuple[int, Fix]]) -> list[Problem]:
    problems = []
    for quality, group in groupby(fixes, lambda item: item[1].quality):
        lines = [line for line, _ in group]
        if quality < RTK_FIXED:
            text = f"Not RTK fixed: {QUALITIES[quality]}" if quality else "No fix, so no point"
            more = f", {len(lines)} sentences up to line {lines[-1]}" if len(lines) > 1 else ""
            problems.append(Problem(lines[0], f"{text}{more}."))
    return problems


def _add_fixes(survey: Survey, found: list[tuple[int, Fix]], choices: Choices) -> None:
    settings = options.defaults()
    settings |= {key: options.find(key).parse(text) for key, text in choices.settings.items()}
    places = [(f.latitude, f.longitude) for _, f in found if f.latitude is not None]
    if not places and "gnss_grid" not in choices.settings:
        settings["gnss_grid"] = "receiver"
    notes = []
    if places and settings["gnss_grid"] == "epsg" and not settings["epsg"]:
        settings["epsg"] = utm_epsg(places[0][0], places[0][1] or 0)
        notes.append(f"No --epsg: the first fix's UTM zone is used, EPSG {settings['epsg']}.")
        if not survey.points:
            survey.epsg = settings["epsg"]
    try:
        grid = gnss.grid(settings)
    except SurveyError as error:
        raise UserError(f"{error}; for another grid, --set gnss_grid=own and tm_*") from error
    fixes, antenna = _one_source(found, grid is not None), choices.target_height
    if not any(fix.quality for _, fix in fixes) and any(fix.quality for _, fix in found):
        notes.append(f"No fix is of the kind that gnss_grid={settings['gnss_grid']} takes.")
    # One file has one kind of height: unless another was asked for, that of its first fix.
    given = [fix.surface for _, fix in fixes if fix.quality not in (0, TOTAL_STATION)]
    if given and "gnss_height" not in choices.settings:
        settings["gnss_height"] = "ellipsoid" if given[0] == ELLIPSOID else "sea"
    surface = SEA_LEVEL if settings["gnss_height"] == "sea" else ELLIPSOID
    taken, surfaces, count = {point.id for point in survey.points}, set(), 0
    strayed = ""
    for line, fix in (item for item in fixes if item[1].quality):
        try:
            e, n, h = gnss.position(settings, grid, fix, antenna or 0).at
        except SurveyError as error:
            survey.problems.append(Problem(line, f"Not used: {error}."))
            continue
        if fix.quality != TOTAL_STATION and (fix.surface == LOCAL) != (given[0] == LOCAL):
            h = None
        if not strayed and (strayed := gnss.other_zone(settings, fix)):
            survey.problems.append(Problem(line, strayed))
        surfaces.add(None if h is None else LOCAL if fix.surface == LOCAL else surface)
        count += 1
        while f"FIX{count}" in taken:
            count += 1
        code = "" if fix.quality >= RTK_FIXED else QUALITIES[fix.quality]
        survey.points.append(Point(f"FIX{count}", e, n, h, code, "measured", line))
    if kinds := [text for surface, text in _HEIGHTS.items() if surface in surfaces]:
        less = (
            f"less {format_length(antenna)} m" if antenna else "with no --target-height taken off"
        )
        notes.append(f"Heights are {' or '.join(kinds)}, {less}. No datum is shifted.")
    if None in surfaces:
        notes.append("Some fixes do not give that height, and have none.")
    survey.problems += [Problem(None, note) for note in notes] + _poor_runs(fixes)


def convert_log(path: Path, lines: list[bytes], choices: Choices) -> Survey:
    # One garbled byte in a log of text is damage, and is reported as such.
    log = _Log(binary=sum(len(_BINARY.findall(line)) for line in lines[:10_000]) > 8)
    for number, line in enumerate(lines, 1):
        log.read(number, line, choices.settings.get("foot", "ft"))
    survey = gsi_log.survey(path, log.records, choices) if any(log.records) else Survey(path.stem)
    survey.raw = [line for line in lines if line.strip()]
    survey.observations += log.ranges
    survey.problems += log.problems
    if log.binary:
        text = "Binary data between the sentences, such as UBX or RTCM, was skipped."
        survey.problems.append(Problem(log.skipped[0], text))
    if not any(fix.latitude is not None for _, fix in log.fixes):
        on_grid = any(fix.quality for _, fix in log.fixes) and "gnss_grid" not in choices.settings
        log.fixes = sorted(log.fixes + log.spare * (not on_grid), key=lambda item: item[0])
    _add_fixes(survey, log.fixes, choices)
    survey.problems.sort(key=lambda problem: problem.line or 0)
    return survey
