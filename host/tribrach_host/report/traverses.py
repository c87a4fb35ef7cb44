"""Each traverse's sheet, against its limits."""

from tribrach_host import outdated
from tribrach_host.record import Record
from tribrach_host.report.findings import marks
from tribrach_host.report.parts import (
    BAD,
    GOOD,
    OUTDATED,
    WARNING,
    Block,
    Cell,
    Mark,
    Section,
    Table,
    count,
    worst,
)
from tribrach_host.report.units import Units
from tribrach_host.traverse_sheet import Sheet, Station, on_all_legs, sheets

_RULES = {
    "bw1": "Baden-Württemberg, class 1", "bw2": "Baden-Württemberg, class 2",
    "salonen": "Salonen", "own": "The job's own",
}  # fmt: skip
_MISCLOSURES = {
    "angular": "Angles", "along": "Along the chord", "across": "Across the chord",
    "linear": "Linear", "height": "Height",
}  # fmt: skip


def _status(sheet: Sheet) -> Mark:
    if sheet.verdict == "fail" or sheet.verdict_accepted == "fail":
        ending = {"accepted": "accepted all the same", "running": "not accepted"}
        if sheet.verdict_accepted == "pass":
            return Mark("Fails the present limits; passed when accepted", BAD)
        return Mark(f"Failed, {ending.get(sheet.status, sheet.status)}", BAD)
    if sheet.verdict == "pass" and sheet.accepted:
        return Mark("Passed and adjusted", GOOD)
    if sheet.status == "abandoned":
        return Mark("Abandoned", WARNING)
    return Mark("Passed, not accepted" if sheet.verdict == "pass" else "Open: no check", WARNING)


def _misclosures(sheet: Sheet, units: Units) -> Table:
    rows: list[list[Cell]] = []
    for key, value, limit, exceeded in sheet.misclosures:
        shown = units.named_twist if key == "angular" else units.error
        row: list[Cell] = [_MISCLOSURES[key], shown(value, key != "linear"), "", "", "No limit"]
        if limit is not None:
            verdict = Mark("Over limit", BAD) if exceeded else Mark("Within", GOOD)
            row[2:] = shown(limit), f"{abs(value) / limit:.0%}" if limit else "", verdict
        rows.append(row)
    return Table(["Misclosure", "Value|", "Limit|", "Share of limit|", "Result"], rows)


def _observed(station: Station, units: Units) -> list[Cell]:
    s = station
    return [
        s.id, units.angle(s.angle), units.twist(s.angle_correction), units.angle(s.bearing),
        *units.position((s.fore, s.back, s.leg, s.rise)),
    ]  # fmt: skip


def _adjusted(station: Station, units: Units) -> list[Cell]:
    s = station
    return [
        s.id, *units.position(s.position or (None,) * 3),
        *map(units.residual, s.shift or (None,) * 3),
        "given" if s.sigma == 0 else units.residual(s.sigma, False),
    ]  # fmt: skip


def _notes(sheet: Sheet, units: Units) -> list[Mark]:
    def size(kind: str, value: int) -> str:
        return units.named_twist(value, True) if kind == "angle" else units.error(value, True)

    notes = [Mark(f"No closure: {sheet.problem}.", WARNING)] * bool(sheet.problem)
    for kind, ids, value in sheet.suspects:
        text = f"Suspect: the {kind} at {' – '.join(ids)}; {size(kind, value)} would close it."
        if not ids:
            text = f"Suspect: {on_all_legs(kind, value)}."
        notes.append(Mark(text, BAD))
    for kind, ids, value in sheet.disputed:
        text = f"The {kind} {' – '.join(ids)} differs by {size(kind, value)} fore and back."
        notes.append(Mark(text, WARNING))
    if not sheet.accepted and sheet.misclosures:
        text = "The job's points are unadjusted. This sheet shows what accepting would make them."
        notes.append(Mark(text, WARNING))
    return notes


def _block(record: Record, sheet: Sheet, units: Units) -> Block:
    facts = [
        ("Kind", sheet.kind.capitalize()),
        ("Length", f"{units.length(sheet.total)} {units.long}"),
        ("Closure", f"1:{sheet.ratio:,}" if sheet.ratio else ""),
        ("Least allowed", f"1:{sheet.least_ratio:,}" if sheet.least_ratio else ""),
        ("Limits", _RULES[sheet.rule]),
        ("Backsight", sheet.backsight or ""),
        ("Closing reference", sheet.reference or ""),
    ]
    observed = [
        "Station", f"Angle|{units.turn}", f"v angle|{units.fine}", f"Bearing|{units.turn}",
        *units.columns("Leg, fore", "Leg, back", "Leg on grid", "Rise"),
    ]  # fmt: skip
    adjusted = ["Station", *units.columns("East", "North", "Height")]
    adjusted += units.small_columns("v east", "v north", "v height", "Point error")
    tables = [
        _misclosures(sheet, units),
        Table(observed, [_observed(station, units) for station in sheet.stations]),
        Table(adjusted, [_adjusted(s, units) for s in sheet.stations if s.position]),
    ]
    heading = f"Traverse {sheet.number}: {sheet.stations[0].id} to {sheet.stations[-1].id}"
    checks = outdated.of_traverse(record.job, sheet.number)
    notes = marks(checks, units.settings)
    status = OUTDATED if checks and _status(sheet).state != BAD else _status(sheet)
    return Block(heading, status, facts, tables, notes + _notes(sheet, units))


def section(record: Record, units: Units) -> Section | None:
    found = sheets(record.job)
    if not found:
        return None
    blocks = [_block(record, sheet, units) for sheet in found]
    states = [block.badge.state for block in blocks if block.badge]
    cautions = [
        f"Traverse {sheet.number}: {_status(sheet).text.lower()}. Its stations are unadjusted."
        for sheet in found
        if _status(sheet).state == WARNING
    ]
    length = units.distance(sum(sheet.total for sheet in found))
    result = Mark(f"{states.count(GOOD)} of {len(found)} passed", worst(states))
    legend = (
        "A leg, its bearing and its corrections v are in the row of the station that it leaves."
        " Point errors are standard errors that follow from the instrument's accuracy."
    )
    extent = f"{count(len(found), 'traverse')}, {length}"
    return Section("traverses", "Traverses", extent, result, legend, blocks, cautions)
