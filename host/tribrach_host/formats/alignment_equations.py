"""Station equations: where the drawing's chainage jumps, while the internal one runs on."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from tribrach.core import SurveyError
from tribrach.core.alignment import stretches_at
from tribrach.core.units import format_length
from tribrach_host.errors import FileError
from tribrach_host.formats.alignment_checks import MAX_GAP, Vertex
from tribrach_host.formats.notes import listing

Stretch = tuple[int, int, int]  # see tribrach.core.alignment

MAX_EQUATIONS = 40  # so that one record of the controller's index holds them


class Equation(NamedTuple):
    line: int | None
    internal: int
    ahead: int


def cut(path: Path | str, equations: Sequence[Equation], start: int, end: int) -> list[Stretch]:
    """The stretches between the internal chainages start and end."""
    found, shift = [], 0
    for _, internal, ahead in sorted(equations, key=lambda equation: equation.internal):
        if internal >= end - MAX_GAP or internal - ahead == shift:
            continue
        if internal > start + MAX_GAP:
            found.append((start - shift, internal - shift, shift))
            start = internal
        shift = internal - ahead
    if len(found) > MAX_EQUATIONS:
        raise FileError(path, equations[-1].line, f"more than {MAX_EQUATIONS} station equations")
    return [*found, (start - shift, end - shift, shift)]


def spans(stretches: Sequence[Stretch], unit: str = "m") -> str:
    ends = [f"{format_length(a, unit)} to {format_length(b, unit)}" for a, b, _ in stretches]
    return listing(ends, " and ")


def only_stretch(
    stretches: list[Stretch], chainage: int, number: int | None = None, unit: str = "m"
) -> Stretch:
    """The one that has a chainage of the drawing. `number`, from 1, chooses in an overlap."""
    among = stretches if number is None else stretches[number - 1 : number]
    if not among:
        raise SurveyError(f"there is no stretch {number}; the last is {len(stretches)}")
    found, given = stretches_at(among, chainage), format_length(chainage, unit)
    if not found:
        what = "the alignment" if number is None else f"stretch {number}"
        raise SurveyError(f"chainage {given} is outside {what}, {spans(among, unit)} {unit}")
    if len(found) > 1:
        numbers = " or ".join(str(stretches.index(each) + 1) for each in found)
        raise SurveyError(f"chainage {given} comes more than once; give --stretch {numbers}")
    return found[0]


def internal(path: Path | str, vertices: list[Vertex], stretches: list[Stretch]) -> list[Vertex]:
    """Of a profile that is given in the drawing's chainage. It may reach beyond the ends."""
    found: list[Vertex] = []
    for vertex in vertices:
        shifts = [shift for _, _, shift in stretches_at(stretches, vertex.chainage)]
        if not shifts and vertex.chainage < stretches[0][0]:
            shifts = [stretches[0][2]]
        elif not shifts and vertex.chainage > stretches[-1][1]:
            shifts = [stretches[-1][2]]
        places = [vertex.chainage + shift for shift in shifts]
        places = [at for at in places if not found or at >= found[-1].chainage] or places[:1]
        if not found and places and abs(vertex.chainage - stretches[0][0]) <= MAX_GAP:
            del places[1:]
        if len(places) != 1:
            what = "repeats" if places else "skips"
            cause = f"a station equation {what} the chainage {format_length(vertex.chainage)}"
            raise FileError(path, vertex.line, f"{cause}, so this vertex has no certain place")
        found.append(replace(vertex, chainage=places[0]))
    return found
