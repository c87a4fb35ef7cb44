"""The network in a file: Gama's input, a level's book, or a total station's log."""

import re
from pathlib import Path
from typing import NamedTuple

from tribrach.core import M
from tribrach.instruments.reading import SHOT
from tribrach.job.job import Job
from tribrach.job.keyed import set_option
from tribrach_host import results
from tribrach_host.adjustment.model import AXES, Network, Role
from tribrach_host.adjustment.surveyed import Surveyed, level_network
from tribrach_host.conversion import gsi_log, log
from tribrach_host.conversion.files import log_lines
from tribrach_host.conversion.planner import Choices
from tribrach_host.errors import FileError
from tribrach_host.formats import gama_import, makers
from tribrach_host.formats.code_page import CodePage
from tribrach_host.formats.importing import detect
from tribrach_host.formats.text import narrow, read_bytes
from tribrach_host.levelling_files import Run
from tribrach_host.model import Point, Problem

_LEVEL_BOOK = re.compile(rb"(?i)back|\bb\.?s\b")


class Source(NamedTuple):
    network: Network
    job: Job | None  # for its units
    surveyed: Surveyed | None
    problems: list[Problem]
    own_unit: str = "m"  # that a level book is in


def _hold(network: Network, control: list[Point]) -> None:
    for point in (point for point in control if point.id in network.nodes):
        node, at = network.nodes[point.id], (point.e, point.n, point.h)
        for part, axes in enumerate(AXES):
            for axis in axes:
                if (value := at[axis]) is not None:
                    node.at[axis], node.roles[part] = value / M, Role.HELD


def _levels(path: Path, data: bytes, choices: Choices, unit: str, page: CodePage) -> Source:
    """A line that fails counts, so that the adjustment can name its blunder."""
    run = Run(path, accept=True)
    for key, text in choices.settings.items():
        set_option(run.job, key, text)
    run.know({point.id: point.h for point in choices.control if point.h is not None})
    run.read(data, unit, page)
    known = [point.id for point in results.points(run.job) if point.kind == "control"]
    network = level_network(run.job, run.lines, known)
    return Source(network, run.job, None, run.problems, run.own_unit)


def read(path: Path, choices: Choices, unit: str, page: CodePage, free: bool) -> Source:
    data = read_bytes(path)
    if gama_import.is_gama(data):
        if choices.settings or choices.oriented or choices.target_height is not None:
            raise FileError(path, None, "Gama's input has its own weights and heights; set none")
        network = gama_import.read(path, data)
        _hold(network, choices.control)
        return Source(network, None, None, [])
    kind = detect(path)
    if kind == "points" and not _LEVEL_BOOK.search(narrow(data[:20_000])):
        cause = "it holds no measurements. Give a log, a level book or Gama's input"
        raise FileError(path, None, f"{cause}; known points go after --control")
    file = makers.read(path, data, kind, choices.hints) if kind in makers.FORMATS else None
    if kind == "points" or (file and file.is_levelling):
        return _levels(path, data, choices, unit, page)
    if kind == "gsi" and log.read(log_lines(path), "ft", "none").is_levelling:
        return _levels(path, data, choices, unit, page)
    record = gsi_log.record(path, log_lines(path), choices, local=free)
    if not any(e.outcome and e.outcome.reading.kind == SHOT for e in record.events):
        return _levels(path, data, choices, unit, page)
    surveyed = Surveyed(record)
    _hold(surveyed.network, [point for point in choices.control if point.e is None])
    # The adjustment has its own word on what does not fit or is not placed.
    lost = [
        p for p in record.problems() if p.message.startswith("Damaged") or "left out" in p.message
    ]
    lost += [note for note in file.notes if note not in lost] if file else []
    return Source(surveyed.network, record.job, surveyed, lost)
