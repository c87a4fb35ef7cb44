"""Another maker's file as a log, with each of its shots spelled as a line of GSI."""

from collections import Counter
from collections.abc import Mapping

from tribrach.core import FULL
from tribrach.instruments import gsi
from tribrach.instruments.reading import POINT, SHOT, STATION, Reading
from tribrach_host.conversion.log import Block, Log, Shot
from tribrach_host.formats.makers.fieldfile import FieldFile, Record
from tribrach_host.formats.makers.spelling import gsi16

Plan = tuple[int | None, int | None]


def _shot(record: Record, part: int, ht: int | None) -> Shot:
    own = record.reading
    data = gsi16(own, record.line, record.turn)
    reading = gsi.parse(data)
    id = own.id or f"#{record.line}" + f".{part}" * bool(part)
    shot = Shot(record.line, id, reading, ht if own.ht is None else own.ht, own.code or "", data)
    shot.part, shot.implied = part, record.implied
    if reading.hz is not None and own.hz is not None:
        shot.turn = (reading.hz - own.hz) % FULL
    return shot


def _block(record: Record, known: Mapping[str, Plan]) -> Block:
    station = record.reading
    block = Block(record.line, station, record.lost, oriented=record.oriented)
    block.fresh, block.blind = not record.continued, record.blind
    # Zeros are often no coordinates at all, and the bearing is then as arbitrary as they are.
    if (station.e, station.n) == (0, 0) != known.get(station.id or "", (0, 0)):
        block.oriented = False
    return block


def _same(block: Block, before: Block) -> bool:
    a, b = block.station, before.station
    return not block.fresh and (a.e, a.n, a.h, a.hi) == (b.e, b.n, b.h, b.hi)


def read(file: FieldFile, known: Mapping[str, Plan], ht: int | None = None) -> Log:
    """`known` are the points from elsewhere. ht holds until the file gives a target height."""
    log = Log(file.lines, problems=file.damage_reports, notes=file.notes, spelled=True)
    readings: list[Reading] = [record.reading for record in file.records if not record.implied]
    sighted = {reading.id for reading in readings if reading.kind != POINT}
    named = {id.lstrip("0") for id in (*known, *(reading.id or "" for reading in readings))}
    known = {r.id or "": (r.e, r.n) for r in reversed(readings) if r.kind == POINT} | dict(known)
    parts: Counter[int] = Counter()
    for record in file.records:
        reading, blocks = record.reading, log.blocks
        if reading.kind == STATION:
            blocks.append(_block(record, known))
        elif reading.kind == POINT and (reading.e is not None or reading.id not in sighted):
            log.coordinates.append((record.line, reading))
        elif reading.kind == SHOT:
            repeated = blocks[1:] and _same(blocks[-1], blocks[-2])
            if record.implied and (repeated or (reading.id or "").lstrip("0") not in named):
                continue
            ht = ht if reading.ht is None else None
            blocks[-1].shots.append(_shot(record, parts[record.line], ht))
            parts[record.line] += 1
    log.blocks = [block for block in log.blocks if block.shots or not block.damaged]
    return log
