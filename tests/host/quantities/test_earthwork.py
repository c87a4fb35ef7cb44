import math
import random
from itertools import product

import pytest

from tribrach.core import M, SurveyError
from tribrach_host.model import Point
from tribrach_host.quantities import contours, cut_and_fill, earthwork, triangulate

EAST, NORTH = 32_512_345 * M + 678, 5_612_345 * M + 123
SQUARE = [(0, 0), (20, 0), (20, 20), (0, 20)]


def place(x, y):
    return EAST + round(x * M), NORTH + round(y * M)


def points(rows):
    return [Point(str(i), *place(x, y), round(h * M)) for i, (x, y, h) in enumerate(rows)]


def plane(height, seed):
    rng = random.Random(seed)
    places = SQUARE + [(rng.randrange(200) / 10, rng.randrange(200) / 10) for _ in range(60)]
    return triangulate(points([(x, y, height(x, y)) for x, y in places]))


PYRAMID = points([(x, y, 100) for x, y in SQUARE] + [(10, 10, 106)])


def test_pyramid_on_its_base_and_cut_half_way():
    assert cut_and_fill(triangulate(PYRAMID), 100 * M).cut == pytest.approx(800)
    work = cut_and_fill(triangulate(PYRAMID), 103 * M)
    assert (work.cut, work.fill, work.cut_area, work.fill_area) == pytest.approx(
        (100, 500, 100, 300)
    )


def test_cone():
    rings = product((5, 10), (i * math.tau / 360 for i in range(360)))
    cone = [(r * math.cos(a), r * math.sin(a), 10 - r) for r, a in rings] + [(0, 0, 10)]
    work = cut_and_fill(triangulate(points(cone)), 0)
    assert work.cut == pytest.approx(math.pi * 1000 / 3, rel=1e-4)


@pytest.mark.parametrize("batch", [7, 1000])
def test_overlay_keeps_the_ridges_of_both_surfaces(batch, monkeypatch):
    monkeypatch.setattr(earthwork, "_BATCH", batch)
    flat = plane(lambda x, y: 103, 1)
    work = cut_and_fill(flat, triangulate(PYRAMID))
    assert (work.cut, work.fill, work.area) == pytest.approx((500, 100, 400))


def test_two_planes_that_cross():
    work = cut_and_fill(plane(lambda x, y: x / 10, 1), plane(lambda x, y: y / 10, 2))
    assert (work.cut, work.fill, work.cut_area) == pytest.approx((400 / 3, 400 / 3, 200))


def test_equal_surfaces_have_neither_cut_nor_fill():
    work = cut_and_fill(plane(lambda x, y: x / 10, 1), plane(lambda x, y: x / 10, 2))
    assert (work.cut, work.fill, work.cut_area, work.fill_area) == (0, 0, 0, 0)


@pytest.mark.parametrize("order", [1, -1])
def test_boundary_that_is_not_convex_and_leaves_the_survey(order):
    shape = [(2, 2), (25, 2), (25, 4), (4, 4), (4, 16), (18, 16), (18, 18), (2, 18)][::order]
    slope = triangulate(points([(x, y, x - 3) for x, y in SQUARE]))
    work = cut_and_fill(slope, 0, [place(*corner) for corner in shape])
    assert (work.area, work.uncovered_area, work.fill) == pytest.approx((92, 10, 8))
    assert work.cut == pytest.approx(17**2 + 15**2 + 6)


def test_longest_edge_drops_the_far_point():
    far = points([(x, y, 1) for x, y in [*SQUARE, (90, 10)]])
    assert cut_and_fill(triangulate(far, 30 * M), 0).cut == pytest.approx(400)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([(0, 0, 0), (1, 1, 0)], "three points"),
        ([(0, 0, 0), (1, 1, 0), (2, 2, 5)], "one line"),
        ([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)], "points 0 and 3"),
    ],
)
def test_points_that_make_no_surface(rows, cause):
    with pytest.raises(SurveyError, match=cause):
        triangulate(points(rows))


def test_bad_boundaries():
    surface = triangulate(PYRAMID)
    with pytest.raises(SurveyError, match="crosses itself"):
        cut_and_fill(surface, 0, [place(*SQUARE[i]) for i in (0, 2, 1, 3)])
    with pytest.raises(SurveyError, match="no area in common"):
        cut_and_fill(surface, 0, [place(x + 50, y) for x, y in SQUARE])


def test_contours_of_a_pyramid_are_closed_squares():
    found = contours(PYRAMID, 3 * M // 2)
    assert [line.height / M for line in found] == [100.5, 102, 103.5, 105]
    assert found[3].points[0] == found[3].points[-1]
    assert set(found[3].points) == {place(*p) for p in product((25 / 3, 35 / 3), repeat=2)}


def test_contours_through_vertices_are_single_lines():
    ridge = points([(x, y, -abs(x - 2)) for x, y in product(range(5), repeat=2)])
    found = contours(ridge, M)
    assert [(line.height // M, len(line.points)) for line in found] == [(-1, 5), (-1, 5), (0, 5)]
    with pytest.raises(SurveyError, match="the most is"):
        contours(ridge, 1)
