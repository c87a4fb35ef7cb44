"""The points that a log can build on: control, its own coordinate records, and its stations'."""

from tribrach.core import MM
from tribrach.core.geometry import components, length
from tribrach.core.reduction import reduce_slope
from tribrach.job.evidence import is_gross
from tribrach_host import model
from tribrach_host.conversion.log import Block, Log, Shot
from tribrach_host.formats.notes import listing


def match_control(log: Log, control: list[model.Point]) -> list[model.Point]:
    """Those that the log names, which takes over their ids.

    GSI drops an id's leading zeros, and GSI8 keeps only its last 8 characters.
    """
    spellings: dict[str, list[model.Point]] = {}
    for point in (point for point in control if point.e is not None):
        for id in {point.id, point.id.lstrip("0") or "0", point.id[-8:].lstrip("0") or "0"}:
            spellings.setdefault(id, []).append(point)
    records = [block.station for block in log.blocks] + [r for _, r in log.coordinates]
    shots = [shot for block in log.blocks for shot in block.shots]
    found = {}
    ids = {s.id for s in shots} | {r.id or "" for r in records}
    for id in ids - spellings.keys():  # other makers pad a number with zeros
        if id.isdigit() and (bare := id.lstrip("0")) in spellings and bare not in ids:
            spellings[id] = spellings[bare]
    for id in sorted(ids & spellings.keys()):
        matches = [p for p in spellings[id] if p.id == id] or spellings[id]
        if len(matches) > 1:
            text = f"{id} could be control point {listing([p.id for p in matches], most=20)}."
            log.problems.append(model.Problem(None, text))
        else:
            found[id] = matches[0]
    names = {id: point.id for id, point in found.items()}
    for shot in shots:
        shot.id = names.get(shot.id, shot.id)
    for record in records:
        record.id = record.id and names.get(record.id, record.id)
        record.backsight = record.backsight and names.get(record.backsight, record.backsight)
    return list({point.id: point for point in found.values()}.values())


class Foresights:
    """The first full shot to each point from a station whose record has coordinates."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[Block, Shot]] = {}

    def add(self, block: Block) -> None:
        for shot in block.shots if block.station.e is not None else ():
            if shot.hz is not None and shot.has_distance:
                self._first.setdefault(shot.id, (block, shot))

    def _to(self, block: Block) -> tuple[int, int, Shot, int] | None:
        """East and north by the two records, the shot, and its horizontal distance."""
        if not (found := self._first.get(block.station.id or "")):
            return None
        here, there, shot = block.station, found[0].station, found[1]
        slope, zenith = shot.reading.slope, shot.reading.zenith
        reach = reduce_slope(slope, zenith)[0] if slope and zenith else shot.reading.distance or 0
        return (here.e or 0) - (there.e or 0), (here.n or 0) - (there.n or 0), shot, reach

    def is_left_over(self, block: Block) -> bool:
        """Its record repeats the coordinates of a station that has measured a way to it."""
        to = self._to(block)
        return bool(to and to[:2] == (0, 0) and is_gross(to[3], 0))

    def is_carried(self, block: Block) -> bool:
        """Its record has only what the instrument worked out from that shot."""
        if not (to := self._to(block)):
            return False
        east, north, shot, reach = to
        own, record = shot.reading, block.station
        if own.e is not None and own.n is not None:
            return length(own.e - (record.e or 0), own.n - (record.n or 0)) <= 2 * MM
        e, n = components(shot.hz or 0, reach)
        return length(e - east, n - north) <= 3 * MM
