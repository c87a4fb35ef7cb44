"""A GSI log in file order: its setups, their shots, and its damaged lines."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from tribrach.core import SurveyError
from tribrach.core.geometry import signed
from tribrach.core.reduction import face_one
from tribrach.instruments import gsi
from tribrach.instruments.reading import CODE, POINT, SHOT, STATION, Reading
from tribrach_host.model import Observation, Problem

_SAME_ZERO = 50_000  # a target that turns by less than this is seen on the same circle


@dataclass(slots=True)
class Shot:
    line: int
    id: str
    reading: Reading
    ht: int | None
    code: str
    observation: Observation


@dataclass
class Block:
    """A station record and the shots up to the next."""

    line: int
    station: Reading
    recorded: bool = True  # False for shots that no station record comes before
    shots: list[Shot] = field(default_factory=list)

    def has_coordinates(self) -> bool:
        """Whether the instrument worked out coordinates of its own."""
        return any(shot.reading.e is not None for shot in self.shots)

    def directions(self) -> dict[str, int]:
        readings = ((shot.id, shot.reading) for shot in self.shots)
        return {id: face_one(r.hz, r.zenith or 0)[0] for id, r in readings if r.hz is not None}


@dataclass
class Log:
    blocks: list[Block] = field(default_factory=list)
    coordinates: list[tuple[int, Reading]] = field(default_factory=list)
    observations: list[Observation] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def station(id: str | None, at: Iterable[int | None] = (None,) * 3) -> Reading:
    reading = Reading()
    reading.kind, reading.id = STATION, id
    reading.e, reading.n, reading.h = at
    return reading


def _key(record: Reading) -> tuple[object, ...]:
    return record.id, record.e, record.n, record.h, record.hi


def _merged(blocks: list[Block]) -> list[Block]:
    """A repeated station record goes on with its setup, unless the circle was turned."""
    kept: list[Block] = []
    seen: dict[str, int] = {}
    for block in blocks:
        own = block.directions()
        turned = any(abs(signed(hz - seen.get(id, hz))) > _SAME_ZERO for id, hz in own.items())
        if kept and _key(kept[-1].station) == _key(block.station) and not turned:
            kept[-1].shots += block.shots
            seen |= own
        else:
            kept.append(block)
            seen = own
    for number, block in enumerate(kept, 1):
        for shot in block.shots:
            shot.observation.setup = number
    return kept


def _readings(log: Log, lines: list[bytes], foot: str, dialect: str) -> list[tuple[int, Reading]]:
    found = []
    for number, line in enumerate(lines, 1):
        if line.strip():
            try:
                found.append((number, gsi.parse(line, foot, dialect)))
            except SurveyError as error:
                log.problems.append(Problem(number, f"Damaged record, not used: {error}."))
    if not any(r.kind == SHOT and r.id for _, r in found):
        return found
    for number, reading in found:
        if reading.kind == SHOT and not reading.id:
            log.problems.append(Problem(number, "Damaged record, not used: it has no point id."))
    return [(number, r) for number, r in found if r.id or r.kind != SHOT]


def read(lines: list[bytes], foot: str, dialect: str, ht: int | None = None) -> Log:
    """ht holds until the log gives a target height."""
    log, code, hi = Log(), "", None
    blocks = log.blocks
    for number, reading in _readings(log, lines, foot, dialect):
        words = reading.words or {}
        ht = ht if reading.ht is None else reading.ht
        if reading.kind == STATION:
            blocks.append(Block(number, reading))
            hi = reading.hi
        elif reading.kind == POINT:
            log.coordinates.append((number, reading))
        elif reading.kind == CODE:
            if 41 in words and reading.ht is None:
                code = reading.code or ""
            hi = hi if reading.hi is None else reading.hi
        elif reading.kind == SHOT:
            # Some recording masks put the station's coordinates on every line.
            at: list[int | None] = [words.pop(i, None) for i in (84, 85, 86)]  # type: ignore[misc]
            last = blocks[-1].station if blocks else None
            if (at[0] or at[1]) and not (last and [last.e, last.n, last.h] == at):
                name = words.get(16)
                blocks.append(Block(number, station(name if isinstance(name, str) else None, at)))
            elif not blocks:
                blocks.append(Block(number, station(None), recorded=False))
            hi = reading.hi = hi if reading.hi is None else reading.hi
            id, height = reading.id or f"#{number}", None if reading.ht_missing else ht
            seen = Observation(
                blocks[-1].station.id, id, reading.hz, reading.zenith, reading.slope, hi, height
            )
            seen.line = number
            log.observations.append(seen)
            blocks[-1].shots.append(Shot(number, id, reading, height, code, seen))
    log.blocks = _merged(blocks)
    return log
