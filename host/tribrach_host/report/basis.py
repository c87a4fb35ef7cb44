"""Datum, projection, tolerances and instrument accuracy."""

from math import sqrt

from tribrach.core import M
from tribrach.job import options
from tribrach_host.formats.figures import MILE
from tribrach_host.record import Record
from tribrach_host.report import distances
from tribrach_host.report.units import Units

Facts = list[tuple[str, str]]
_REDUCTIONS = {
    "none": "None: distances are as on the ground",
    "utm": "To the ellipsoid and the UTM grid",
    "gk": "To the ellipsoid and the Gauss-Krüger grid",
}


def _system(code: int) -> Facts:
    if not code:
        return [("Grid", "That of the given points; no EPSG code is set")]
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    try:
        crs = CRS.from_epsg(code)
    except CRSError:
        return [("Grid", f"EPSG:{code}, which is not a known code")]
    datum = [("Datum", crs.datum.name)] if crs.datum else []
    return [("Grid", f"{crs.name}, EPSG:{code}"), *datum]


def setting(key: str, text: str, units: Units) -> str:
    """A setting's journalled text, in the job's units."""
    option = options.find(key)
    value = option.parse(text)
    if option.type == options.ANGLE:
        return units.named_twist(value)
    if key in ("mean_height", "level_balance"):
        return f"{units.length(value, 1)} {units.long}"
    return units.error(value) if option.type == options.LENGTH else text


def groups(record: Record, units: Units) -> list[tuple[str, Facts]]:
    job = record.job
    s, site = job.settings, job.points.site

    def shown(key: str) -> str:
        return setting(key, options.find(key).text(s[key]), units)

    fixed = f"By a fixed scale of {shown('scale')}"
    datum = _system(s["epsg"]) + [
        ("Reduction", _REDUCTIONS.get(s["projection"], fixed)),
        ("Heights", "In the datum of the given points"),
        ("Units", f"Lengths in {units.long}, angles in {units.turn}"),
    ]
    if site.pairs:
        datum.append(("Site grid", "Some points are in it: see the site calibration"))
    if site.has_fixes and s["gnss_grid"] == "receiver":
        datum.append(("GNSS grid", "As the receiver projects"))
    elif site.has_fixes and s["gnss_grid"] == "own":
        own = "; ".join(f"{o.label} {shown(o.key)}" for o in options.options("Own grid"))
        datum.append(("GNSS grid", f"Transverse Mercator: {own}"))
    limits = [(o.label, shown(o.key)) for o in options.options("Tolerances")]
    if job.has_used("stakeout"):
        height = shown("tol_stake_h") if s["tol_stake_h"] else "none"
        limits += [("Stake-out, plan", shown("tol_stake")), ("Stake-out, height", height)]
    if job.has_used("levelling"):
        root = f"{shown('level_b')} √km"
        if not units.metric:
            root = f"{units.error(round(s['level_b'] * sqrt(MILE / (1000 * M))))} √miles"
        limits.append(("Level line", f"{shown('level_a')} + {root}"))
    if site.has_fixes:
        limits.append(("GNSS fix", shown("tol_fix")))
    accuracy = [
        ("Direction", shown("sigma_angle")),
        ("Distance", f"{shown('sigma_distance')} + {s['sigma_ppm']} ppm"),
        ("Centring", shown("sigma_centring")),
    ]
    targets = distances.facts(record)
    return [
        ("Datum and projection", datum),
        ("Tolerances", limits),
        ("Instrument accuracy", accuracy),
        *[("Prisms and air", targets)] * bool(targets),
    ]
