"""Which shots belong together: from one station, and from one zero of the circle."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

from tribrach.core.geometry import signed
from tribrach.core.reduction import reduce_slope
from tribrach.instruments import gsi
from tribrach.job.evidence import is_gross
from tribrach_host.conversion.log import Block, Shot, station

_SAME_ZERO = 50_000  # a target that turns by less than this is seen on the same circle
_SAME_RANGE = 5_000
_SAME_LEG = 2_000
_RECENT = 4


def _key(block: Block) -> tuple[object, ...]:
    record = block.station
    return record.id, record.e, record.n, record.h, record.hi, block.damaged and block.line


def _from(block: Block, start: int) -> Block:
    """Cut the block, and return its later shots as a setup of their own."""
    shots, block.shots = block.shots[start:], block.shots[:start]
    return replace(block, line=shots[0].line, station=copy(block.station), shots=shots)


def _turn(shots: list[Shot]) -> int | None:
    """The first of the shots from which two targets, at their old ranges, have turned alike."""
    seen: dict[str, tuple[int, int]] = {}
    first: tuple[int, int] | None = None
    for i, shot in enumerate(shots):
        if (hz := shot.hz) is None:
            continue
        slope = shot.reading.slope or 0
        old, old_slope = seen.setdefault(shot.id, (hz, slope))
        if slope and old_slope and abs(slope - old_slope) > _SAME_RANGE:
            continue
        turn = signed(hz - old)
        if abs(turn) <= _SAME_ZERO:
            first = first if (old, old_slope) == (hz, slope) else None
        elif not first or abs(signed(turn - first[1])) > _SAME_ZERO:
            first = i, turn
        elif shots[first[0]].id != shot.id:
            return first[0]
    return None


def setups(blocks: list[Block]) -> list[Block]:
    """A repeated station record goes on with its setup; a turned circle starts another."""
    kept: list[Block] = []
    seen: dict[str, int] = {}
    for block in blocks:
        parts = [block]
        while start := _turn(parts[-1].shots):
            parts.append(_from(parts[-1], start))
        for part in parts:
            own = {shot.id: hz for shot in part.shots if (hz := shot.hz) is not None}
            turned = any(abs(signed(hz - seen.get(id, hz))) > _SAME_ZERO for id, hz in own.items())
            if kept and _key(kept[-1]) == _key(part) and not (turned or part.fresh):
                for shot in part.shots[:1]:
                    shot.after_repeat = True
                kept[-1].shots += part.shots
                seen |= own
            else:
                kept.append(part)
                seen = own
    return kept


def by_backsights(block: Block, bearing: Callable[[str], int | None]) -> list[Block]:
    """Cut the block at each repeated record whose backsight gives another orientation."""
    cuts: list[int] = []
    zero, start = None, 0
    for i, shot in enumerate(block.shots):
        start = i if shot.after_repeat else start
        to, hz = bearing(shot.id), shot.hz
        if to is None or hz is None:
            continue
        if zero is None:
            zero = to - hz
        elif start and abs(signed(to - hz - zero)) > _SAME_ZERO:
            cuts.append(start)
            zero = to - hz
        start = 0
    return [block, *reversed([_from(block, cut) for cut in reversed(cuts)])]


def fits(shot: Shot, reach: int | None) -> bool | None:
    """Whether the shot can be to a point this far away; None if there is no telling."""
    slope, zenith = shot.reading.slope, shot.reading.zenith
    if reach is None or not slope or not zenith:
        return None
    return not is_gross(reduce_slope(slope, zenith)[0] - reach, reach)


def moved_on(block: Block, reach: Callable[[str], int | None]) -> Block | None:
    """Cut off the shots after a damaged line, if none of their known targets fits the station."""
    damage = 0
    for shot in reversed(block.shots):
        fit = fits(shot, reach(shot.id))
        if fit or not shot.after_damage:
            break
        damage = damage if fit is None else shot.after_damage
    later = [shot for shot in block.shots if damage and shot.line > damage]
    if not later or any(fits(shot, reach(shot.id)) for shot in later):
        return None
    del block.shots[-len(later) :]
    return Block(damage, station(None), damaged=True, shots=later)


def _range(shot: Shot) -> int:
    slope, zenith = shot.reading.slope, shot.reading.zenith
    return reduce_slope(slope, zenith)[0] if slope and zenith else shot.reading.distance or 0


def _looks_back(block: Block) -> Block | None:
    """A shot to the station itself, as long as one of the last few, was taken from there."""
    for i, shot in enumerate(block.shots):
        if shot.id == block.station.id and (reach := _range(shot)):
            recent = [old for old in block.shots[max(i - _RECENT, 0) : i] if old.id != shot.id]
            ids = {old.id for old in recent if abs(_range(old) - reach) <= _SAME_LEG}
            if len(ids) == 1:
                later = _from(block, i)
                later.station, later.forgotten, later.oriented = station(ids.pop()), True, None
                for each in later.shots:
                    each.reading.hi = gsi.parse(each.data).hi
                return later
    return None


def by_lost_records(block: Block) -> list[Block]:
    """Cut the block where it measures a way to its own station."""
    later = moved_on(block, lambda id: 0 if id == block.station.id else None) or _looks_back(block)
    return [block, *by_lost_records(later)] if later else [block]


def after_traverse(block: Block, ids: list[str], is_known: Callable[[str], bool]) -> Block | None:
    """Cut off a repeated record that has a backsight of its own, and none of these stations."""
    oriented = False
    for i, shot in reversed(list(enumerate(block.shots))):
        if shot.id in ids:
            break
        oriented = oriented or is_known(shot.id)
        if oriented and shot.after_repeat:
            return _from(block, i)
    return None
