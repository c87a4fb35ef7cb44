"""The pairs of points that give the job's transformation."""

from tribrach.core import SurveyError
from tribrach.job.checks import Outcome
from tribrach.job.entries import unknown
from tribrach.job.job import Job
from tribrach.job.point import Point
from tribrach.job.site import Pair
from tribrach.job.transformation import Transformation, fitted

TYPE_CHECKING = False
if TYPE_CHECKING:
    from tribrach.job.entries import Entry

MAX_PAIRS = 20


def _paired(job: Job) -> list[tuple[Point | None, Point | None]]:
    found, pairs = [], job.points.site.pairs
    for i, pair in enumerate(pairs):
        found += job.points.paired([pair])
        job.progress(100 * i // len(pairs))
    return found


def transformation(job: Job) -> Transformation | None:
    """None without two pairs that give one. It looks up every pair, so keep the result."""
    return fitted(_paired(job), job.settings, job.points.site.disputed)


def ids(job: Job) -> list[tuple[str, str]]:
    """What the national and the site point of each pair are called now."""
    pairs = job.points.site.pairs
    return [
        (national.id if national else pair.national, site.id if site else pair.site)
        for pair, (national, site) in zip(pairs, _paired(job))
    ]


def apply(job: Job, outcome: Outcome, entry: "Entry") -> None:
    """Actions: "pair" NATIONAL SITE, which replaces any pair with either point, and "drop" ID.

    A pair that ends in "gnss" was made to bring fixes into the site grid.
    """
    action, first, second = entry["action"], entry["0"], entry.get("1")
    if action not in ("pair", "drop"):
        raise unknown(action)
    site = job.points.site
    kept = [pair for pair, now in zip(site.pairs, ids(job)) if not (first in now or second in now)]
    if action == "pair":
        if first == second:
            raise SurveyError("a pair is two points, one in each grid")
        if len(kept) >= MAX_PAIRS:
            raise SurveyError("at most %d pairs are used" % MAX_PAIRS)
        a, b = job.points.known(first), job.points.known(second or "")
        kept.append(Pair(a.id, a.ref, b.id, b.ref))
        site.for_fixes = site.for_fixes or entry.get("2") == "gnss"
        site.disputed = site.disputed and len(kept) < 3
    elif not kept:
        site.for_fixes = site.disputed = False
    elif len(kept) == 2 and len(site.pairs) == 3:
        fit = transformation(job)
        site.disputed = bool(fit and [c for c in fit.review(job.settings) if c.is_evidence])
    site.pairs = kept
    if site.has_fixes:
        job.moved = 1
