"""Design against as-staked."""

from tribrach.core.geometry import length
from tribrach.job.point import DESIGN, STAKED
from tribrach_host import results
from tribrach_host.formats.notes import listing
from tribrach_host.pegs import Staked, stakeouts
from tribrach_host.record import Record
from tribrach_host.report.parts import (
    BAD,
    GOOD,
    NEUTRAL,
    STATES,
    Block,
    Cell,
    Mark,
    Section,
    Table,
    count,
    worst,
)
from tribrach_host.report.units import Units


def _design(record: Record, staked: Staked, units: Units) -> str:
    if staked.design_id:
        return record.current_id(staked.design_id, staked.ref)
    chainage, offset = units.position((staked.chainage, staked.offset))
    return f"{staked.reference}, chainage {chainage}, offset {offset}"


def _deviations(staked: Staked, standing: str, units: Units) -> list[Cell]:
    east, north, up = staked.deviation
    limits = [staked.tolerance, staked.height_tolerance if up is not None else 0]
    result = Mark("Within", GOOD)
    if staked.checks:
        result = Mark("Over limit", BAD)
    elif up is None and staked.design[2] is not None and staked.height_tolerance:
        result = Mark("Within; no height", GOOD)
    if standing:
        result = Mark(f"{result.text}; {standing}", worst([result.state, STATES[standing]]))
    return [
        units.residual(east), units.residual(north), units.residual(length(east, north), False),
        units.residual(up), *(units.residual(limit or None, False) for limit in limits), result,
    ]  # fmt: skip


def section(record: Record, units: Units) -> Section | None:
    found = stakeouts(record.job)
    if not found:
        return None
    names = [_design(record, staked, units) for staked in found]
    standings = {point.id: point.standing for point in record.points}
    pairs = list(zip(names, found, strict=True))
    titles = "Δ east", "Δ north", "Δ plan", "Δ height", "Limit, plan", "Limit, height"
    deviations = Table(
        ["Design", "As staked", *units.small_columns(*titles), "Result"],
        [
            [name, staked.id, *_deviations(staked, standings[staked.id], units)]
            for name, staked in pairs
        ],
    )
    titles = "Design east", "Design north", "Height", "Staked east", "Staked north", "Height"
    positions = Table(
        ["Design", *units.columns(*titles)],
        [[name, *units.position((*staked.design, *staked.staked))] for name, staked in pairs],
    )
    held = map(record.job.points.get, results.point_ids(record.job))
    left = [p.id for p in held if p and p.kind == DESIGN and not p.flags & STAKED]
    notes = [Mark(f"Not staked: {listing(left)}.", NEUTRAL)] * bool(left)
    states = [BAD if s.checks else STATES[standings[s.id] or "checked"] for s in found]
    result = Mark(f"{len(found) - states.count(BAD):,} of {len(found):,} within", worst(states))
    extent = f"{count(len(found), 'point')} staked" + f", {len(left):,} to go" * bool(left)
    legend = "Δ is as staked less design: a mark with a positive Δ height lies too high."
    block = Block(tables=[deviations, positions], notes=notes)
    return Section("stakeout", "Design against as-staked", extent, result, legend, [block])
