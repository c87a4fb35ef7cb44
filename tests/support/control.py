"""Simulated free stations and traverses, with float64 truth.

`python -m support.control` prints the detection rates that docs/methods-control.md gives.
"""

import math
import random
from collections import Counter

from tribrach.core import FULL, GON, HALF, MM, M
from tribrach.core.blunders import find_fault
from tribrach.core.traverse import Traverse
from tribrach.core.traverse_blunders import find_blunder

RHO = HALF / math.pi
UTM = (32_392_627 * M + 60_311, 5_489_192 * M + 85_807)
SIGMA_HZ, SIGMA_DISTANCE = 500, 2 * MM
SIGMA_ANGLE = 700


def bearing(start, end):
    return math.atan2(end[0] - start[0], end[1] - start[1]) * RHO


def offset(point, towards, distance):
    return (
        point[0] + round(distance * math.sin(towards / RHO)),
        point[1] + round(distance * math.cos(towards / RHO)),
    )


def scatter(rng, count, sector=FULL, near=30, far=350):
    """Targets at random bearings within a sector about UTM."""
    first = rng.uniform(0, FULL)
    return [
        offset(UTM, first + rng.uniform(0, sector), rng.uniform(near, far) * M)
        for _ in range(count)
    ]


def observe(rng, targets, kinds=None, noise=1.0, centring=0, station=UTM, zero=None):
    """Sights to the targets; a kind is "h" (direction), "d" (distance) or "b" (both)."""
    zero = rng.uniform(0, FULL) if zero is None else zero
    sights = []
    for target, kind in zip(targets, kinds or "b" * len(targets)):
        prism = [v + rng.gauss(0, centring) for v in target]
        hz = round(bearing(station, prism) - zero + rng.gauss(0, noise * SIGMA_HZ)) % FULL
        distance = round(math.dist(station, prism) + rng.gauss(0, noise * SIGMA_DISTANCE))
        sights.append((*target, None if kind == "d" else hz, None if kind == "h" else distance))
    return sights


def spoil(rng, sight, fault, centring=0):
    """The sight with a fault: ten times its sigma, or a wrong prism or point."""
    e, n, hz, distance = sight
    sign, reach = rng.choice((-1, 1)), math.dist(UTM, (e, n))
    along = math.hypot(SIGMA_DISTANCE, centring)
    across = math.hypot(SIGMA_HZ * reach / RHO, centring)
    if fault == "direction":
        hz = (hz + round(sign * 10 * across / reach * RHO)) % FULL
    elif fault == "distance":
        distance += round(sign * 10 * along)
    elif fault == "prism":
        distance += sign * 3440
    elif fault == "moved":
        e, n = offset((e, n), rng.uniform(0, FULL), 10 * max(along, across))
    elif fault == "id":
        e, n = offset((e, n), rng.uniform(0, FULL), rng.uniform(20, 900) * M)
    return e, n, hz, distance


def station_rates(fault, trials, sector=FULL, centring=0, kinds="bbbbbb"):
    """Counts of "right", "wrong" and the other statuses."""
    rng, counts = random.Random(f"{fault}{sector}{centring}{kinds}"), Counter()
    for _ in range(trials):
        sights = observe(rng, scatter(rng, len(kinds), sector), kinds, centring=centring)
        index = rng.randrange(len(kinds)) if fault else None
        if fault:
            sights[index] = spoil(rng, sights[index], fault, centring)
        status, named = find_fault(sights, SIGMA_HZ, SIGMA_DISTANCE, 0, centring)
        counts[status if status != "found" else "right" if named == index else "wrong"] += 1
    return counts


def route(rng, legs, bend=60):
    """True stations, with legs of 70 to 260 m that turn by up to `bend` gon."""
    points, heading = [UTM], rng.uniform(0, FULL)
    for _ in range(legs):
        points.append(offset(points[-1], heading, rng.uniform(70, 260) * M))
        heading += rng.uniform(-bend, bend) * GON
    return points


def measure(rng, points, back=True, fore=True, noise=1.0):
    """The arguments of a Traverse along the points."""
    lines = [bearing(a, b) for a, b in zip(points, points[1:])]
    back = rng.randrange(FULL) if back else None
    fore = rng.randrange(FULL) if fore else None
    lines = ([] if back is None else [back + HALF]) + lines + ([] if fore is None else [fore])
    return {
        "start": points[0],
        "end": points[-1],
        "back": back,
        "fore": fore,
        "angles": [
            round(b - a + HALF + rng.gauss(0, noise * SIGMA_ANGLE)) % FULL
            for a, b in zip(lines, lines[1:])
        ],
        "legs": [
            round(math.dist(a, b) + rng.gauss(0, noise * SIGMA_DISTANCE))
            for a, b in zip(points, points[1:])
        ],
    }


def traverse_rates(kinds, trials, legs, bend=60, back=True, fore=True):
    """As station_rates, with blunders of 0.05 to 50 gon or 0.3 to 30 m, log-uniform.

    "listed" counts the unclear results whose candidates hold a true blunder.
    """
    rng, counts = random.Random(f"{kinds}{legs}{bend}{back}{fore}"), Counter()
    for _ in range(trials):
        given, planted = measure(rng, route(rng, legs, bend), back, fore), []
        for kind in kinds:
            values = given[kind + "s"]
            index = rng.randrange(len(values))
            size = (
                0.05 * GON * 1000 ** rng.random()
                if kind == "angle"
                else 0.3 * M * 100 ** rng.random()
            )
            values[index] += round(rng.choice((-1, 1)) * size)
            planted.append((kind, index))
        status, found = find_blunder(Traverse(**given), SIGMA_ANGLE, SIGMA_DISTANCE)
        hit = any(candidate[:2] in planted for candidate in found)
        if status == "found":
            counts["right" if hit else "wrong"] += 1
        else:
            counts["listed" if hit else status] += 1
    return counts


def _show(label, counts):
    shares = [f"{key} {100 * n / counts.total():.1f}%" for key, n in sorted(counts.items())]
    print(label, ", ".join(shares))


if __name__ == "__main__":
    for sector, centring in ((FULL, 0), (FULL, MM), (HALF // 2, 0), (HALF // 2, MM)):
        for fault in (None, "moved", "distance", "direction", "prism", "id"):
            label = f"station, {sector // GON} gon, centring {centring // MM} mm, {fault}:"
            _show(label, station_rates(fault, 2000, sector, centring))
    for kinds in ("bbb", "bbbb", "hhhhhh"):
        for fault in (None, "moved", "direction", "id"):
            _show(f"station, {kinds}, {fault}:", station_rates(fault, 2000, kinds=kinds))
    for legs, bend, fore in ((6, 60, True), (25, 60, True), (6, 1, True), (6, 60, False)):
        for kinds in ((), ("angle",), ("leg",), ("angle", "leg"), ("angle",) * 2, ("leg",) * 2):
            label = f"traverse, {legs} legs, bends {bend} gon, {1 + fore} ties, {kinds}:"
            _show(label, traverse_rates(kinds, 1000, legs, bend, fore=fore))
