"""What a shot to a known point says of its setup."""

from tribrach.core import M
from tribrach.job.checks import CHECKED, UNCHECKED
from tribrach.job.point import Point
from tribrach.job.setup import Setup
from tribrach.job.sightings import Sighting, less
from tribrach.job.trust import FAILED, MISSED

_SHORTEST = 10 * M  # a nearer point says too little of the orientation


def is_gross(off: int, reach: int) -> bool:
    """A distance that is off by 0.5 m + 0.2 % is to another point."""
    return abs(off) > 50_000 + reach // 500


def is_repeat(first: Sighting, new: Sighting) -> bool:
    """Whether two shots that disagree are of one target and face, so that something has moved."""
    return first.face == new.face and not is_gross(less(new.distance, first.distance) or 0, 0)


def weigh(setup: Setup, point: Point, shot: Sighting, agrees: bool) -> None:
    """The shot has been compared with the point."""
    trust, sight = setup.trust, setup.sight(point.id)
    # Only a point that this setup has neither used nor made can show that it was wrong all along.
    tied = [s for s in point.sightings[:1] if s.setup == setup.ref]
    orients = bool(sight and sight.on) or point.id in [seen.id for seen in trust.known]
    independent = not (orients or tied)
    if point.standing > UNCHECKED and not orients:
        return  # whatever it shows may be the point's own fault
    if not agrees:
        cause = "The check on %s failed." % point.id
        trust.suspect(MISSED if independent else FAILED, cause, trust.good)
    elif orients or (shot.distance or _SHORTEST) >= _SHORTEST:
        trust.passed(shot.ref, independent)
        first_distance = sight and shot.distance and not sight.shots[0].distance
        if point.standing == CHECKED and (independent or first_distance):
            trust.redundant = True
            if independent and shot.distance and not setup.workflow:
                trust.inherited, trust.stale = CHECKED, False
