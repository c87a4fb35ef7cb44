"""GNSS points, and the site calibration."""

from tribrach.instruments.fix import LOCAL, QUALITIES, RTK_FIXED, RTK_FLOAT, TOTAL_STATION, Fix
from tribrach.job.point import Point
from tribrach.workflows.calibration.rules import transformation
from tribrach_host import results
from tribrach_host.record import Record
from tribrach_host.report.findings import grade, marks
from tribrach_host.report.parts import (
    BAD,
    GOOD,
    WARNING,
    Block,
    Cell,
    Mark,
    Section,
    Table,
    count,
    worst,
)
from tribrach_host.report.units import Units, when


def _height_kind(point: Point, fix: Fix, units: Units) -> str:
    if point.h is None:
        return "None"
    if point.on_site:
        return "Site, by calibration"
    if fix.surface == LOCAL:
        return "As the receiver is set"
    return "Sea level, receiver's geoid" if units.settings["gnss_height"] == "sea" else "Ellipsoid"


def section(record: Record, units: Units) -> Section | None:
    rows: list[list[Cell]] = []
    states = []
    for id in results.point_ids(record.job):
        point = record.job.points.get(id)
        event = record.at.get(point.ref) if point else None
        outcome = event.outcome if event else None
        fix = outcome.reading if outcome else None
        if not (point and event and outcome and isinstance(fix, Fix)):
            continue
        if fix.quality == TOTAL_STATION:
            continue
        state = GOOD if fix.quality == RTK_FIXED else WARNING if fix.quality == RTK_FLOAT else BAD
        states.append(worst([state] + [grade(check).state for check in outcome.checks]))
        quality = ", ".join([QUALITIES[fix.quality], *(check.title for check in outcome.checks)])
        rows.append(
            [
                id, when(event), Mark(quality, states[-1]), str(fix.satellites or ""),
                f"{fix.dop / 100:.1f}" if fix.dop else "", units.residual(fix.sigma, False),
                *units.position((outcome.ht, point.h)), _height_kind(point, fix, units),
            ]
        )  # fmt: skip
    if not rows:
        return None
    columns = ["Point", "Time, UTC", "Fix", "Satellites|", "DOP|", *units.small_columns("Sigma")]
    columns += [*units.columns("Antenna", "Height"), "Height kind"]
    result = Mark(f"{states.count(GOOD):,} of {len(rows):,} fixed and within", worst(states))
    legend = (
        "Sigma is the receiver's own estimate in plan. A receiver's geoid may be far from the"
        " local height datum, unless a site calibration ties the two."
    )
    blocks = [Block(tables=[Table(columns, rows)])]
    return Section("gnss", "GNSS points", count(len(rows), "point"), result, legend, blocks)


def calibration(record: Record, units: Units) -> Section | None:
    wanted, fit = len(record.job.points.site.pairs), transformation(record.job)
    if not wanted:
        return None
    title, extent = "Site calibration", count(wanted, "pair")
    if not fit:
        text = "The site calibration has too few usable pairs, and is not applied."
        return Section("calibration", title, extent, Mark("No fit", WARNING), text, [], [text])
    checks = fit.review(units.settings)
    state = worst([GOOD] + [grade(check).state for check in checks])
    result = Mark({GOOD: "Within limits", WARNING: "Not checked", BAD: "Not met"}[state], state)
    facts = [
        ("Scale", f"{fit.scale / 1000:+z.1f} ppm"),
        ("Rotation", units.named_angle(fit.rotation)),
        (
            "Height shift",
            "none" if fit.shift is None else f"{units.length(fit.shift)} {units.long}",
        ),
        ("Sigma of a coordinate", "" if fit.sigma is None else units.error(fit.sigma)),
        ("Applied to GNSS points", "Yes" if results.applied_calibration(record.job) else "No"),
    ]
    table = Table(
        ["National point", "Site point", *units.small_columns("v east", "v north", "v height")],
        [[*ids, *map(units.residual, v)] for ids, v in zip(fit.ids, fit.residuals, strict=True)],
    )
    notes = marks(checks, units.settings)
    lost = wanted - len(fit.ids)
    cautions = [f"The site calibration has lost {count(lost, 'pair')}."] * bool(lost)
    legend = (
        "A similarity transformation from the site grid to the national grid."
        " A residual v is the national coordinate less the transformed one."
    )
    block = Block(facts=facts, tables=[table], notes=notes)
    return Section("calibration", title, extent, result, legend, [block], cautions)
