"""Any file that `convert` takes, as a survey."""

import re
from collections.abc import Sequence
from pathlib import Path

from tribrach_host.conversion import gsi_log
from tribrach_host.conversion.nmea import convert_log, has_sentences
from tribrach_host.conversion.planner import Choices
from tribrach_host.errors import FileError, UserError
from tribrach_host.formats import makers
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.importing import detect, read_survey
from tribrach_host.formats.text import instrument_lines, read_bytes
from tribrach_host.model import Survey
from tribrach_host.record import Record

_LOGS = ("gsi", *makers.FORMATS)
_JOURNAL = re.compile(rb"(?m)^[0-9a-f]{8} [JLPOS]\t")


def _is_broken_gsi(path: Path, kind: str, columns: str | None) -> bool:
    """With no whole line to know it by, its name and one word's start have to do."""
    named = kind == "points" and not columns and path.suffix.lower() == ".gsi"
    return named and bool(re.search(rb"\d\d[\d.]{4}[-+]0", read_bytes(path)))


def is_journal(path: Path) -> bool:
    return bool(_JOURNAL.search(read_bytes(path)[:2000]))


def log_lines(path: Path) -> list[bytes]:
    """Of a total station's log. Anything else is refused."""
    kind = detect(path)
    if kind not in _LOGS and not _is_broken_gsi(path, kind, None):
        how = "'job import --as control' or '--as design' takes points"
        advice = "'tribrach convert' reads NMEA" if kind == "nmea" else how
        raise FileError(path, None, f"this is not a total station's log; {advice}")
    return instrument_lines(path)


def load(
    path: Path,
    choices: Choices,
    columns: str | None,
    unit: str,
    page: CodePage | None = None,
    layers: Sequence[str] = (),
) -> Survey:
    if layers:
        survey = read_survey(path, columns, unit, page, layers)
    elif is_journal(path):
        if choices.control or choices.settings.keys() - {"epsg"}:
            raise UserError(f"{path} is a job, which has its own control points and settings")
        survey = Record(path).survey()
    elif (kind := detect(path)) in (*_LOGS, "nmea") or _is_broken_gsi(path, kind, columns):
        lines = instrument_lines(path)
        fixes = kind == "nmea" or (kind not in makers.FORMATS and has_sentences(lines))
        read = convert_log if fixes else gsi_log.survey
        survey = read(path, lines, choices)
    else:
        survey = read_survey(path, columns, unit, page)
    survey.epsg = int(choices.settings.get("epsg", 0)) or survey.epsg
    return survey
