"""From a fix to a point: the grid, the height, and what speaks against it."""

from tribrach.core import M, SurveyError
from tribrach.core.geometry import length
from tribrach.instruments.fix import (
    ELLIPSOID,
    LOCAL,
    QUALITIES,
    RTK_FIXED,
    RTK_FLOAT,
    SEA_LEVEL,
    TOTAL_STATION,
)
from tribrach.resident import age
from tribrach.survey.checks import FAIL, WARN, judge, notice
from tribrach.survey.gnss_points import OWN_GRID, fix_points
from tribrach.survey.job import optional_length
from tribrach.survey.points import following

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from tribrach.core.mercator import Mercator
    from tribrach.instruments.fix import Fix
    from tribrach.survey.checks import Check, Outcome, Settings
    from tribrach.survey.gnss_points import Raw
    from tribrach.survey.job import Entry, Job

_PREFIXED = {5649: 25831, 4647: 25832, 5650: 25833}  # UTM with the zone in front of the easting
_OLD_MS = 15_000
_WORST_DOP = 400  # counts only where the receiver gives no sigma


def grid(settings: "Settings") -> "Mercator | None":
    """The job's projection; None if the receiver projects by itself."""
    if settings["gnss_grid"] == "receiver":
        return None
    from tribrach.core import mercator
    from tribrach.core.units import parse_decimal

    if settings["gnss_grid"] == "own":
        return mercator.Mercator(
            parse_decimal(settings["tm_meridian"], mercator.DEGREE),
            parse_decimal(settings["tm_latitude"], mercator.DEGREE),
            mercator.UNIT_SCALE + settings["tm_scale"] * 1000,
            parse_decimal(settings["tm_east"], M),
            parse_decimal(settings["tm_north"], M),
        )
    code: int = settings["epsg"]
    if not code:
        raise SurveyError("set the EPSG code, or another GNSS grid")
    return mercator.from_epsg(_PREFIXED.get(code, code), code in _PREFIXED)


def other_zone(settings: "Settings", fix: "Fix") -> str:
    """Says so if the fix lies outside the job's UTM zone, which is right in some countries."""
    if settings["gnss_grid"] != "epsg" or fix.latitude is None or fix.longitude is None:
        return ""
    from tribrach.core.mercator import utm_epsg

    epsg: int = settings["epsg"]
    codes = utm_epsg(fix.latitude, fix.longitude), _PREFIXED.get(epsg, epsg)
    found, used = ["%d%s" % (code % 100, "NS"[code > 32700]) for code in codes]
    text = "The fix is in zone %s, the grid is %s. Check the EPSG code." % (found, used)
    return "" if found == used else text


def plan_sigma(reading: "Any") -> int | None:
    """From a GST, or a fix that has its own."""
    east, north = getattr(reading, "sigma_e", None), getattr(reading, "sigma_n", None)
    return getattr(reading, "sigma", None) if east is None or north is None else length(east, north)


def position(
    settings: "Settings", projection: "Mercator | None", fix: "Fix", antenna: int | None
) -> "Raw":
    """The mark under the antenna, before any site calibration."""
    if not fix.quality:
        raise SurveyError("the receiver has no fix")
    if fix.quality == TOTAL_STATION:
        return fix.e, fix.n, fix.h, OWN_GRID
    e, n = fix.e, fix.n
    if projection and fix.latitude is not None and fix.longitude is not None:
        e, n = projection.project(fix.latitude, fix.longitude)
    elif projection or e is None:
        raise SurveyError("the fix is not of the job's GNSS grid")
    surface = SEA_LEVEL if settings["gnss_height"] == "sea" else ELLIPSOID
    h = fix.height(LOCAL if fix.surface == LOCAL else surface)
    mark = None if h is None or antenna is None or abs(h) > 20_000 * M else h - antenna
    return e, n, mark, -2 - min(fix.sigma or 0, 1000 * M)


def review(settings: "Settings", fix: "Fix") -> "list[Check]":
    """What speaks against a fix. Each title fits ten columns."""
    checks: "list[Check]" = []
    if fix.quality < RTK_FIXED:
        level = WARN if fix.quality == RTK_FLOAT else FAIL
        advice = "It is %s. Wait for RTK fixed." % QUALITIES[fix.quality]
        checks.append(notice(level, "Not fixed", advice))
    judge(checks, fix.sigma, settings["tol_fix"], "Poor fix", "Wait, or move to open sky.")
    if fix.sigma is None and (fix.dop or 0) > _WORST_DOP:
        advice = "DOP is %d, max 4. Wait, or move to open sky." % (((fix.dop or 0) + 99) // 100)
        checks.append(notice(WARN, "Poor fix", advice))
    if (fix.age or 0) > _OLD_MS:
        advice = "Corrections are %d s old, max 15. Check the radio." % ((fix.age or 0) // 1000)
        checks.append(notice(WARN, "Old RTK", advice))
    scatter = getattr(fix, "scatter", None)
    judge(checks, scatter, settings["tol_fix"], "Pole moved", "Hold it still and store again.")
    return checks


def take(job: "Job", outcome: "Outcome", entry: "Entry") -> "Raw | None":
    """Check a journalled fix, and set the outcome's position if it has one."""
    fix: "Any" = outcome.reading
    settings, own = job.settings, fix.quality == TOTAL_STATION
    job.shots += 1
    age()  # the sentences have been read
    outcome.checks += review(settings, fix)
    outcome.ht = None if own else optional_length(entry.get("ht"))
    try:
        # A new projection has no cache, so that a replay gives the very same digits.
        raw = position(settings, None if own else grid(settings), fix, outcome.ht)
    except SurveyError as error:
        outcome.checks.append(notice(WARN, "No coordinates", "Stored as read: %s." % error))
        return None
    outcome.position = fix_points(job).placed(raw)
    advice = other_zone(settings, fix)
    if advice and "zone" not in job.work:
        job.work["zone"] = 1
        outcome.checks.append(notice(WARN, "Other UTM zone", advice))
    if raw[2] is None and not own:
        advice = "The receiver does not send the kind of height that is set."
        outcome.checks.append(notice(WARN, "No height", advice))
    return raw


def keep(job: "Job", outcome: "Outcome", entry: "Entry", raw: "Raw | None") -> None:
    """Make the outcome's point."""
    id = outcome.id or ""
    if job.points.get(id) and not entry.get("replace"):
        outcome.checks.append(notice(FAIL, "Id is taken", "%s stays. Give this another id." % id))
    elif raw:
        fix_points(job).add(id, outcome.ref, entry.get("code", ""), raw)
    job.typed["next"] = following(entry.get("number", id))
    outcome.kind = "shot"
    job.last = [outcome.ref, id, outcome.kind, outcome.checks]


def shot(job: "Job", outcome: "Outcome", entry: "Entry", sighting: "list[Any] | None") -> None:
    """The role is "gnss" for a fix, and "gnss range ..." for a rangefinder's shot."""
    if sighting:
        from tribrach.survey.gnss_range import offset

        offset(job, outcome, entry, sighting)
    else:
        keep(job, outcome, entry, take(job, outcome, entry))


def apply(job: "Job", outcome: "Outcome", entry: "Entry") -> None:
    raise SurveyError("'%s' needs newer firmware" % entry["action"])
