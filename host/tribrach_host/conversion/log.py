"""A GSI log in file order: its setups, their shots, and its damaged lines."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from tribrach.core import SurveyError
from tribrach.core.reduction import face_one
from tribrach.instruments import gsi
from tribrach.instruments.gsi_codes import was_new_station
from tribrach.instruments.reading import CODE, POINT, SHOT, STATION, Reading
from tribrach_host.formats.gsi import is_levelled, without_noise
from tribrach_host.formats.plausible import markers
from tribrach_host.model import Problem


@dataclass(slots=True, eq=False)
class Shot:
    line: int
    id: str
    reading: Reading
    ht: int | None
    code: str
    data: bytes  # the reading as a line of GSI
    after_repeat: bool = False  # the station's record came again just before it
    after_damage: int = 0  # the last damaged line before it, since the station's record
    part: int = 0  # the shots before it on the same line
    turn: int = 0  # what has been added to the file's Hz
    implied: bool = False  # it stands for the circle reading in a backsight's record

    @property
    def hz(self) -> int | None:
        """As in face I."""
        hz = self.reading.hz
        return None if hz is None else face_one(hz, self.reading.zenith or 0)[0]

    @property
    def has_distance(self) -> bool:
        """Whether it gives a horizontal one."""
        return bool(self.reading.distance or (self.reading.slope and self.reading.zenith))


@dataclass(eq=False)
class Block:
    """A station record and the shots up to the next."""

    line: int
    station: Reading
    damaged: bool = False  # its record could not be read
    shots: list[Shot] = field(default_factory=list)
    forgotten: bool = False  # it has no record, and its shot back shows where it stood
    oriented: bool | None = None  # whether its shots are bearings, in a format that tells
    fresh: bool = False  # its circle was set anew, so it does not go on with the block before
    blind: bool = False  # its backsight record could not be read

    def has_coordinates(self) -> bool:
        """Whether the instrument worked out coordinates of its own."""
        return any(shot.reading.e is not None for shot in self.shots)


@dataclass
class Log:
    lines: list[bytes]  # of the file, as they are
    blocks: list[Block] = field(default_factory=list)
    coordinates: list[tuple[int, Reading]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)  # on lines that are not damaged
    spelled: bool = False  # the file is not GSI
    mended: set[int] = field(default_factory=set)  # lines that do not say what their reading does
    levelled: bool = False  # it has a level's staff readings

    @property
    def is_levelling(self) -> bool:
        return self.levelled and not (self.coordinates or any(b.shots for b in self.blocks))

    def drop_markers(self) -> None:
        """Of the given points and stations whose height only says that they have none."""
        given = self.coordinates + [(block.line, block.station) for block in self.blocks]
        found = markers(reading.h for _, reading in given)
        for line, reading in given:
            if reading.h in found:
                self.notes.append(Problem(line, f"{found[reading.h]} is taken for no height."))
                self.mended.add(line)
                reading.h = None


def station(id: str | None, at: Iterable[int | None] = (None,) * 3) -> Reading:
    reading = Reading()
    reading.kind, reading.id = STATION, id
    reading.e, reading.n, reading.h = at
    return reading


def _readings(
    log: Log, lines: list[bytes], foot: str, dialect: str
) -> list[tuple[int, Reading | None]]:
    """None stands for a damaged line."""
    found: list[tuple[int, Reading | None]] = []
    for number, line in enumerate(lines, 1):
        if line.strip(b" \t\x1a"):
            try:
                found.append((number, gsi.parse(line, foot, dialect)))
            except SurveyError as error:
                found.append((number, None))
                log.problems.append(Problem(number, f"Damaged record, not used: {error}."))
    if any(r and r.kind == SHOT and r.id for _, r in found):
        for i, (number, reading) in enumerate(found):
            if reading and reading.kind == SHOT and not reading.id:
                found[i] = number, None
                text = "Damaged record, not used: it has no point id."
                log.problems.append(Problem(number, text))
    return found


def read(lines: list[bytes], foot: str, dialect: str, ht: int | None = None) -> Log:
    """ht holds until the log gives a target height."""
    log, code, hi, damage = Log(lines), "", None, 0
    blocks = log.blocks
    lines, log.notes = without_noise(lines)
    log.mended = {n for n, line in enumerate(lines, 1) if line != log.lines[n - 1]}
    for number, reading in _readings(log, lines, foot, dialect):
        if reading is None:
            damage = number
            if blocks and was_new_station(lines[number - 1], dialect, blocks[-1].station.id):
                blocks.append(Block(number, station(None), damaged=True))
                hi = None
            continue
        words = reading.words or {}
        log.levelled = log.levelled or is_levelled(reading)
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
                blocks.append(Block(number, station(None)))
            hi = reading.hi = hi if reading.hi is None else reading.hi
            id, height = reading.id or f"#{number}", None if reading.ht_missing else ht
            shot = Shot(number, id, reading, height, code, lines[number - 1])
            shot.after_damage = damage if damage > blocks[-1].line else 0
            blocks[-1].shots.append(shot)
        elif reading.id and not words and reading.e is None and reading.h is None:
            log.problems.append(Problem(number, f"{reading.id} has no values. Is the line cut?"))
    log.blocks = [block for block in blocks if block.shots or not block.damaged]
    return log
