"""What is to be cut or filled at each staked point."""

from typing import Any

from tribrach.core.geometry import length
from tribrach.core.units import format_length
from tribrach.job.checks import DOUBT, STANDINGS
from tribrach_host.pegs import stakeouts
from tribrach_host.record import Record

_LENGTHS = "chainage", "offset", "design_h", "staked_h", "cut", "fill", "de", "dn", "off"


def rows(record: Record, unit: str) -> list[dict[str, Any]]:
    """In the order of staking, with three decimals. Cut is where the mark is above the design."""
    points, found = {point.id: point for point in record.points}, []
    for staked in stakeouts(record.job):
        point, (east, north, up) = points[staked.id], staked.deviation
        cut, fill = (None, None) if up is None else (up, None) if up >= 0 else (None, -up)
        values = staked.chainage, staked.offset, staked.design[2], staked.staked[2], cut, fill
        lengths = zip(_LENGTHS, (*values, east, north, length(east, north)), strict=True)
        remarks = [check.title.lower() for check in staked.checks] + [point.remark]
        design = staked.reference or record.current_id(staked.design_id, staked.ref)
        found.append(
            {"design": design, "stake": staked.id, "code": point.code}
            | {key: None if v is None else float(format_length(v, unit)) for key, v in lengths}
            | {"remark": ", ".join(filter(None, remarks))}
        )
    return found


def failed(record: Record) -> list[str]:
    """The ids of the stakes that are out of tolerance, or in doubt."""
    doubtful = set(record.tally().get(STANDINGS[DOUBT], ()))
    return [s.id for s in stakeouts(record.job) if s.checks or s.id in doubtful]
