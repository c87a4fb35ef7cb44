"""From a fix to a point: the grid, the height, and what speaks against it."""

from tribrach.core import M, SurveyError
from tribrach.core.mercator import DEGREE, UNIT_SCALE, Mercator, from_epsg, utm_epsg
from tribrach.core.units import parse_decimal
from tribrach.instruments.fix import (
    ELLIPSOID,
    LOCAL,
    QUALITIES,
    RTK_FIXED,
    RTK_FLOAT,
    SEA_LEVEL,
    TOTAL_STATION,
    Fix,
)
from tribrach.job.checks import CHECKED, FAIL, OVERRIDDEN, WARN, Check, Outcome, judge
from tribrach.job.entries import SIDE, optional_length
from tribrach.job.job import Job
from tribrach.job.point import Fixed, following
from tribrach.job.shots import LastShot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.job.checks import Settings
    from tribrach.job.entries import Entry

_PREFIXED = {5649: 25831, 4647: 25832, 5650: 25833}  # UTM with the zone in front of the easting
_OLD_MS = 15_000
_WORST_DOP = 400  # counts only where the receiver gives no sigma


def grid(settings: "Settings") -> Mercator | None:
    """The job's projection; None if the receiver projects by itself."""
    if settings["gnss_grid"] == "receiver":
        return None
    if settings["gnss_grid"] == "own":
        return Mercator(
            parse_decimal(settings["tm_meridian"], DEGREE),
            parse_decimal(settings["tm_latitude"], DEGREE),
            UNIT_SCALE + settings["tm_scale"] * 1000,
            parse_decimal(settings["tm_east"], M),
            parse_decimal(settings["tm_north"], M),
        )
    code: int = settings["epsg"]
    if not code:
        raise SurveyError("set the EPSG code, or another GNSS grid")
    return from_epsg(_PREFIXED.get(code, code), code in _PREFIXED)


def other_zone(settings: "Settings", fix: Fix) -> str:
    """Says so if the fix lies outside the job's UTM zone, which is right in some countries."""
    if settings["gnss_grid"] != "epsg" or fix.latitude is None or fix.longitude is None:
        return ""
    epsg: int = settings["epsg"]
    codes = utm_epsg(fix.latitude, fix.longitude), _PREFIXED.get(epsg, epsg)
    found, used = ["%d%s" % (code % 100, "NS"[code > 32700]) for code in codes]
    text = "The fix is in zone %s, the grid is %s. Check the EPSG code." % (found, used)
    return "" if found == used else text


def position(
    settings: "Settings", projection: Mercator | None, fix: Fix, antenna: int | None
) -> Fixed:
    """The mark under the antenna, before any site calibration."""
    if not fix.quality:
        raise SurveyError("the receiver has no fix")
    e: "Any" = fix.e
    n: "Any" = fix.n
    if fix.quality == TOTAL_STATION:
        return Fixed((e, n, fix.h), False)
    if projection and fix.latitude is not None and fix.longitude is not None:
        e, n = projection.project(fix.latitude, fix.longitude)
    elif projection or e is None:
        raise SurveyError("the fix is not of the job's GNSS grid")
    surface = SEA_LEVEL if settings["gnss_height"] == "sea" else ELLIPSOID
    h = fix.height(LOCAL if fix.surface == LOCAL else surface)
    mark = None if h is None or antenna is None or abs(h) > 20_000 * M else h - antenna
    return Fixed((e, n, mark), True, min(fix.sigma or 0, 1000 * M))


def review(settings: "Settings", fix: Fix) -> list[Check]:
    """What speaks against a fix. Each title fits ten columns."""
    checks: list[Check] = []
    if fix.quality < RTK_FIXED:
        level = WARN if fix.quality == RTK_FLOAT else FAIL
        advice = "It is %s. Wait for RTK fixed." % QUALITIES[fix.quality]
        checks.append(Check(level, "Not fixed", advice))
    judge(checks, fix.sigma, settings["tol_fix"], "Poor fix", "Wait, or move to open sky.")
    if fix.sigma is None and (fix.dop or 0) > _WORST_DOP:
        advice = "DOP is %d, max 4. Wait, or move to open sky." % (((fix.dop or 0) + 99) // 100)
        checks.append(Check(WARN, "Poor fix", advice))
    if (fix.age or 0) > _OLD_MS:
        advice = "Corrections are %d s old, max 15. Check the radio." % ((fix.age or 0) // 1000)
        checks.append(Check(WARN, "Old RTK", advice))
    judge(checks, fix.scatter, settings["tol_fix"], "Pole moved", "Hold it still and store again.")
    return checks


def take(job: Job, outcome: Outcome, entry: "Entry") -> tuple[Fixed | None, int]:
    """Check a journalled fix, and set the outcome's position if it has one.

    Returns it with its own standing: one with faults is stored only if the crew insists.
    """
    fix: Fix = outcome.reading  # type: ignore[assignment]
    settings, site, own = job.settings, job.points.site, fix.quality == TOTAL_STATION
    job.shots += 1
    outcome.checks += review(settings, fix)
    standing = outcome.standing = OVERRIDDEN if outcome.checks else CHECKED
    outcome.ht = None if own else optional_length(entry.get("ht"))
    try:
        # A new projection has no cache, so that a replay gives the very same digits.
        fixed = position(settings, None if own else grid(settings), fix, outcome.ht)
    except SurveyError as error:
        outcome.warn("No coordinates", "Stored as read: %s." % error)
        return None, standing
    site.has_fixes = True
    fit = job.points.calibration() if fixed.national else None
    if fit:
        outcome.checks += fit.outside(fixed.at)
        outcome.standing = max(standing, fit.standing(fixed.at))
    outcome.position = job.points.on_site(fixed)
    advice = other_zone(settings, fix)
    if advice and not site.zone_queried:
        site.zone_queried = True
        outcome.warn("Other UTM zone", advice)
    if fixed.at[2] is None and not own:
        outcome.warn("No height", "The receiver does not send the kind of height that is set.")
    return fixed, standing


def keep(job: Job, outcome: Outcome, entry: "Entry", fixed: Fixed | None, own: int) -> None:
    """Make the outcome's point."""
    id = outcome.id or ""
    if job.points.get(id) and not entry.get("replace"):
        outcome.fail("Id is taken", "%s stays. Give this another id." % id)
    elif fixed:
        job.points.put_fix(id, outcome.ref, entry.get("code", ""), fixed, own)
    if entry["role"] != SIDE:
        job.typed["next"] = following(entry.get("number", id))
    outcome.kind = "shot"
    job.last = LastShot(outcome, id)
