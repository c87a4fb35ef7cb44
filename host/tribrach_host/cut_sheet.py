"""What is to be cut or filled at each staked point."""

from decimal import Decimal
from typing import Any

from tribrach.core.geometry import length
from tribrach.core.units import format_length
from tribrach.job.checks import DOUBT, STANDINGS
from tribrach_host.pegs import Staked, stakeouts
from tribrach_host.record import Record


def _shown(value: int | None, unit: str) -> Decimal | None:
    return None if value is None else Decimal(format_length(value, unit))


def _lengths(staked: Staked, unit: str) -> dict[str, float | None]:
    """Cut and fill come from the rounded heights, so that a row adds up."""
    east, north, _ = staked.deviation
    design, mark = _shown(staked.design[2], unit), _shown(staked.staked[2], unit)
    found = {"chainage": _shown(staked.chainage, unit), "offset": _shown(staked.offset, unit)}
    found |= {"design_h": design, "staked_h": mark, "cut": None, "fill": None}
    if design is not None and mark is not None:
        found["cut" if mark >= design else "fill"] = abs(mark - design)
    for key, value in (("de", east), ("dn", north), ("off", length(east, north))):
        found[key] = _shown(value, unit)
    return {key: None if value is None else float(value) for key, value in found.items()}


def rows(record: Record, unit: str) -> list[dict[str, Any]]:
    """In the order of staking, with three decimals. Cut is where the mark is above the design."""
    points, found = {point.id: point for point in record.points}, []
    for staked in stakeouts(record.job):
        point = points[staked.id]
        remarks = [check.title.lower() for check in staked.checks] + [point.remark]
        design = staked.reference or record.current_id(staked.design_id, staked.ref)
        row: dict[str, Any] = {"design": design, "stake": staked.id, "code": point.code}
        found.append(row | _lengths(staked, unit) | {"remark": ", ".join(filter(None, remarks))})
    return found


def failed(record: Record) -> list[str]:
    """The ids of the stakes that are out of tolerance, or in doubt."""
    doubtful = set(record.tally().get(STANDINGS[DOUBT], ()))
    return [s.id for s in stakeouts(record.job) if s.checks or s.id in doubtful]
