"""A log on its own is computed as a job that holds nothing else."""

import tempfile
from dataclasses import replace
from pathlib import Path

from tribrach.app.workflows import WORKFLOWS
from tribrach.job import options
from tribrach.job.book import FieldBook
from tribrach.job.entries import FORMAT
from tribrach_host import results
from tribrach_host.conversion import log as logs
from tribrach_host.conversion import maker_log
from tribrach_host.conversion.planner import Choices, plan
from tribrach_host.errors import FileError
from tribrach_host.formats import makers
from tribrach_host.formats.importing import detect
from tribrach_host.formats.makers.fieldfile import LEVELLING
from tribrach_host.formats.text import read_bytes
from tribrach_host.jobs.store import Replay
from tribrach_host.model import Survey
from tribrach_host.record import Record


def _of_maker(book: FieldBook, path: Path, kind: str, choices: Choices) -> logs.Log:
    hints = replace(choices.hints, foot=book.job.settings["foot"])
    file = makers.read(path, read_bytes(path), kind, hints)
    if file.is_levelling:
        raise FileError(path, None, LEVELLING)
    known = {point.id: (point.e, point.n) for point in choices.control or results.points(book.job)}
    return maker_log.read(file, known, choices.target_height)


def add(book: FieldBook, path: Path, lines: list[bytes], choices: Choices) -> bool:
    """To any job; the result is that of `plan`."""
    settings = book.job.settings
    if (kind := detect(path)) in makers.FORMATS:
        log = _of_maker(book, path, kind, choices)
    else:
        log = logs.read(lines, settings["foot"], settings["dialect"], choices.target_height)
        if log.is_levelling:
            raise FileError(path, None, LEVELLING)
    log.drop_markers()
    return plan(book, path.name, log, choices)


def _journal(path: Path, lines: list[bytes], choices: Choices) -> tuple[bytes, bool]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        journal = Path(folder, "journal")
        book = FieldBook(WORKFLOWS, str(journal))
        book.append(("J", str(FORMAT), "", "".join(filter(str.isprintable, path.stem)), "log"))
        for key, text in choices.settings.items():
            book.append(options.setting("", key, text))
        book.recompute()
        tied = add(book, path, lines, choices)
        book.journal.close()
        return journal.read_bytes(), tied


def record(path: Path, lines: list[bytes], choices: Choices, local: bool = True) -> Record:
    """If the control places nothing, the log is computed in a `local` frame without it."""
    data, tied = _journal(path, lines, choices)
    if local and choices.control and not tied:
        data, _ = _journal(path, lines, replace(choices, control=[]))
    return Replay(data, path, of_log=True)


def survey(path: Path, lines: list[bytes], choices: Choices) -> Survey:
    return record(path, lines, choices).survey()
