import math
import random

import pytest

from support import float32
from tribrach.core import FULL, GON, HALF, M, reduction

BOTH = pytest.mark.parametrize(
    "module", [reduction, float32.load("tribrach.core.reduction")], ids=["float64", "float32"]
)
RADIUS = 6_380_000 * M


@BOTH
def test_slope_reduces_alike_in_both_faces(module):
    rng = random.Random(3)
    for _ in range(1000):
        slope, zenith = rng.randrange(1000 * M), rng.randrange(HALF)
        level = slope * math.sin(zenith * math.pi / HALF)
        rise = slope * math.cos(zenith * math.pi / HALF) + 0.87 * level**2 / (2 * RADIUS)
        for reading in (zenith, FULL - zenith):
            assert module.reduce_slope(slope, reading) == pytest.approx((level, rise), abs=30)
        assert module.height_difference(slope, zenith, 2 * M, M) == pytest.approx(rise + M, abs=30)


@BOTH
@pytest.mark.parametrize(("system", "meridian"), [("gk", 0), ("utm", -0.0004)])
def test_grid_scale_and_its_inverse(module, system, meridian):
    rng = random.Random(4)
    for _ in range(500):
        ground, height = rng.randrange(5000 * M), rng.randrange(-400 * M, 4000 * M)
        offset = rng.randrange(-330_000 * M, 330_000 * M)
        excess = module.scale_excess(system, offset, height)
        grid = module.to_grid(ground, excess)
        scale = 1 + meridian + offset**2 / (2 * RADIUS**2) - height / RADIUS
        assert grid == pytest.approx(ground * scale, abs=1)
        assert module.to_ground(grid, excess) == pytest.approx(ground, abs=1)


@BOTH
def test_fixed_scale_and_none(module):
    assert module.to_grid(1000 * M, module.scale_excess("fixed", 9, 9, -400_000)) == 99_960_000
    assert module.to_grid(1000 * M, module.scale_excess("none", 9 * M, 900 * M)) == 1000 * M


def test_meridian_offset_ignores_the_zone_number():
    assert reduction.meridian_offset(32_392_000 * M) == -108_000 * M
    assert reduction.meridian_offset(392_000 * M) == -108_000 * M
    assert reduction.meridian_offset(3_523_000 * M) == 23_000 * M


def test_faces():
    assert reduction.face_one(250 * GON, 305 * GON) == (50 * GON, 95 * GON, 2)
    assert reduction.face_one(250 * GON, 95 * GON) == (250 * GON, 95 * GON, 1)
    assert reduction.face_mean([100, 100, 100, 200], [1, 1, 1, 2]) == 150
    assert reduction.face_mean([FULL - 10, 30], [1, 2], directions=True) == 10
