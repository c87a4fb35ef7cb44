import math
import random

import pytest
from pyproj import CRS, Transformer

from support import float32
from tribrach.core import M, SurveyError
from tribrach.core.mercator import DEGREE, UNIT_SCALE, Mercator, from_epsg, utm_epsg

single = float32.load("tribrach.core.mercator")


def worst_miss(grid, code, positions):
    """In mm, against PROJ."""
    crs = CRS(code)
    proj = Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True)
    return 1000 * max(
        math.dist(
            [value / M for value in grid.project(latitude, longitude)],
            proj.transform(longitude / DEGREE, latitude / DEGREE),
        )
        for latitude, longitude in positions
    )


def scatter(latitudes, meridian, width, count=150):
    """Positions all over a zone, each followed by two that the quadratic answers."""
    rng = random.Random(3)
    for _ in range(count):
        latitude = round(rng.uniform(*latitudes) * DEGREE)
        longitude = round(math.remainder(meridian + rng.uniform(-width, width), 360) * DEGREE)
        for reach in (0, 1 << 25, 1 << 25):
            yield latitude + rng.randint(-reach, reach), longitude + rng.randint(-reach, reach)


@pytest.mark.parametrize("width", [3.5, 29])
@pytest.mark.parametrize(
    ("code", "meridian", "latitudes"),
    [(32632, 9, (0, 84)), (32760, 177, (-80, 0)), (32601, -177, (-1, 84)), (25833, 15, (30, 84))],
)
def test_utm_agrees_with_proj(code, meridian, latitudes, width):
    assert worst_miss(single.from_epsg(code), code, scatter(latitudes, meridian, width)) < 0.1


def test_any_origin_scale_and_ellipsoid():
    airy = (637_756_339_600, 299_324_964_600)
    grid = single.Mercator(
        -2 * DEGREE, 49 * DEGREE, 999_601_271_700, 400_000 * M, -100_000 * M, airy
    )
    assert worst_miss(grid, 27700, scatter((49, 61), -2, 6)) < 0.1


def test_the_result_does_not_depend_on_earlier_calls():
    used = from_epsg(32632)
    for position in scatter((-80, 84), 9, 10):
        assert math.dist(used.project(*position), from_epsg(32632).project(*position)) <= 5


def test_zone_prefix():
    assert from_epsg(25832, prefix=True).project(0, 9 * DEGREE) == (32_500_000 * M, 0)


@pytest.mark.parametrize(
    ("latitude", "longitude", "code"), [(48, 9, 32632), (-1, -180, 32701), (0, 179, 32660)]
)
def test_zone_of_a_position(latitude, longitude, code):
    assert utm_epsg(latitude * DEGREE, longitude * DEGREE) == code


@pytest.mark.parametrize(
    "call",
    [
        lambda: from_epsg(4326),
        lambda: from_epsg(32661),
        lambda: from_epsg(25801),
        lambda: from_epsg(32632).project(48 * DEGREE, -100 * DEGREE),
        lambda: from_epsg(32632).project(90 * DEGREE, 9 * DEGREE),
        lambda: Mercator(0, scale=0),
        lambda: Mercator(0, 91 * DEGREE),
        lambda: Mercator(0, 0, UNIT_SCALE, 0, 0, (637_813_700_000, 298)),
    ],
)
def test_refusals(call):
    with pytest.raises(SurveyError):
        call()
