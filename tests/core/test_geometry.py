import math
import random
from decimal import Decimal

import pytest

import run_cases
from support import float32
from tribrach.core import FULL, GON, HALF, M, SurveyError, geometry

BOTH = pytest.mark.parametrize(
    "module", [geometry, float32.load("tribrach.core.geometry")], ids=["float64", "float32"]
)


def sights(count, reach):
    """Polar cases at the largest coordinates, half of them at full reach, with float64 answers."""
    rng = random.Random(reach)
    for i in range(count):
        station = [rng.choice((-1, 1)) * rng.randrange(10**9, 99_990_000_000) for _ in "en"]
        east, north = (rng.randrange(-900_000, 900_000) for _ in "en")
        hz, backsight_hz = rng.randrange(40_000_000), rng.randrange(40_000_000)
        distance = reach * 1000 - (i % 2 and rng.randrange(reach * 1000))
        bearing = math.atan2(east, north) + (hz - backsight_hz) * math.pi / 20_000_000
        given = {
            "station": [str(Decimal(v) / 1000) for v in station],
            "backsight": [str(Decimal(v + d) / 1000) for v, d in zip(station, (east, north))],
            "backsight_hz": f"{backsight_hz / 1e5:.5f}",
            "hz": f"{hz / 1e5:.5f}",
            "distance": f"{distance / 1000:.3f}",
        }
        point = station[0] + distance * math.sin(bearing), station[1] + distance * math.cos(bearing)
        yield {"kind": "polar", "input": given, "point": point}


@pytest.mark.parametrize(("reach", "limit_mm"), [(1000, 0.3), (5000, 1.0)])
@pytest.mark.parametrize(
    ("runtime", "count"), [("float32", 4000), pytest.param("pico", 40, marks=pytest.mark.pico)]
)
def test_polar_point_holds_with_32_bit_floats(runtime, count, reach, limit_mm):
    cases = list(sights(count, reach))
    worst = max(
        math.dist([float(v) * 1000 for v in result["point"]], case["point"])
        for case, result in zip(cases, run_cases.run(runtime, cases), strict=True)
    )
    print(f"worst {worst:.3f} mm")
    assert worst <= limit_mm


@BOTH
def test_inverse_at_any_size(module):
    rng = random.Random(2)
    for _ in range(3000):
        size = 10 ** rng.randrange(1, 14)
        east, north = rng.randrange(1, size), rng.randrange(size)
        east, north = east * rng.choice((-1, 1)), north * rng.choice((-1, 1))
        bearing, distance = module.inverse((7, -9), (7 + east, north - 9))
        assert 0 <= bearing < FULL
        assert abs(geometry.signed(bearing - round(math.atan2(east, north) / math.pi * HALF))) <= 8
        assert abs(distance - math.hypot(east, north)) <= 1


@BOTH
def test_axes_and_diagonals_are_exact(module):
    compass = [(0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1)]
    for i, (east, north) in enumerate(compass):
        assert module.direction(east * 999 * M, north * 999 * M) == i * 50 * GON
        if i % 2 == 0:
            for turns in (-1, 0, 1):
                bearing = i * 50 * GON + turns * FULL
                assert module.polar((0, 0), bearing, 5000 * M) == (
                    east * 5000 * M,
                    north * 5000 * M,
                )


def test_coincident_points_have_no_bearing():
    with pytest.raises(SurveyError, match="same place"):
        geometry.inverse((5, 5), (5, 5))


def test_mean_direction_across_north():
    assert geometry.mean_angle([FULL - 30, 10]) == FULL - 10
    assert geometry.mean_angle([30, FULL - 10]) == 10
