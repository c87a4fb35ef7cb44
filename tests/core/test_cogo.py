import math
import random

import pytest

from support import float32
from tribrach.core import GON, MM, M, SurveyError, cogo

single = float32.load("tribrach.core.cogo")


def at(east, north):
    """Metres from a place in UTM with its zone number."""
    return round((32_392_000 + east) * M), round((5_489_000 + north) * M)


def test_lines_report_their_acute_cut():
    point, cut = cogo.line_line(at(0, 0), at(10, 0), at(30, 10), at(25, 5))
    assert (point, cut) == (at(20, 0), 50 * GON)
    assert cogo.line_line(at(0, 0), at(10, 0), at(0, 1), at(10, 0.5))[1] < cogo.WEAK


def test_forward_holds_at_weak_cuts_and_long_range():
    rng = random.Random(1)
    for _ in range(200):
        first = rng.randrange(400 * GON)
        second = first + rng.choice((-1, 1)) * rng.randrange(GON, 199 * GON)
        stations = []
        for bearing in (first, second):
            reach, angle = rng.uniform(5, 3000), bearing * math.pi / (200 * GON)
            stations.append(at(-reach * math.sin(angle), -reach * math.cos(angle)))
        point, cut = single.forward(stations[0], first, stations[1], second % (400 * GON))
        assert math.dist(point, at(0, 0)) * math.sin(cut * math.pi / (200 * GON)) < 2
        assert cut == pytest.approx(abs(math.remainder(second - first, 200 * GON)), abs=10)


def test_circle_points_lie_on_both_figures():
    rng = random.Random(2)
    for _ in range(200):
        a, b, p = (at(rng.uniform(-2e3, 2e3), rng.uniform(-2e3, 2e3)) for _ in range(3))
        ra, rb = round(math.dist(a, p)), round(math.dist(b, p))
        (left, right), _ = single.circle_circle(a, ra, b, rb)
        assert cogo.foot(a, b, left)[2] < 0 < cogo.foot(a, b, right)[2]
        for point in (left, right):
            assert (math.dist(a, point), math.dist(b, point)) == pytest.approx((ra, rb), abs=1)
        points, _ = single.line_circle(a, p, b, rb + M)
        assert cogo.foot(a, p, points[0])[1] < cogo.foot(a, p, points[1])[1]
        for point in points:
            assert abs(cogo.foot(a, p, point)[2]) <= 1
            assert math.dist(b, point) == pytest.approx(rb + M, abs=1)


def test_circle_cuts():
    assert cogo.line_circle(at(-9, 5), at(9, 5), at(0, 0), 5 * M) == ([at(0, 5)] * 2, 0)
    assert cogo.line_circle(at(-9, 0), at(9, 0), at(0, 0), 5 * M)[1] == 100 * GON
    assert cogo.circle_circle(at(0, 0), 3 * M, at(5, 0), 4 * M)[1] == 100 * GON
    assert cogo.circle_circle(at(0, 0), 2 * M, at(5, 0), 3 * M) == ([at(2, 0)] * 2, 0)


def test_foot():
    assert cogo.foot(at(0, 0), at(3, 4), at(10, 5)) == (at(6, 8), 10 * M, 5 * M)


def test_a_short_line_extends_without_loss():
    point = single.orthogonal(at(0, 0), at(0.1, 0.1), 2000 * M, 0)
    assert math.dist(point, at(2000 / 2**0.5, 2000 / 2**0.5)) <= 1


def test_the_tape_misclosure_is_spread():
    a, b, taped = at(0, 0), at(0, 100), 100 * M + 40 * MM
    assert cogo.tape_misclosure(a, b, taped) == -40 * MM
    assert cogo.orthogonal(a, b, taped // 2, taped // 10, taped) == at(10, 50)
    assert abs(cogo.tape_misclosure(a, b, taped, -0.0004)) <= 2
    assert cogo.orthogonal(a, b, 50 * M, 0, excess=-0.0004) == at(0, 49.98)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cogo.line_line(at(0, 0), at(0, 0), at(1, 0), at(2, 2)), "same place"),
        (lambda: cogo.line_line(at(0, 0), at(1, 1), at(2, 2), at(3, 3)), "parallel"),
        (lambda: cogo.line_line(at(0, 0), at(100, 0), at(0, 5), at(100, 5.0001)), "parallel"),
        (lambda: cogo.forward(at(0, 0), 10 * GON, at(9, 0), 210 * GON), "parallel"),
        (lambda: cogo.forward(at(0, 0), 350 * GON, at(9, 0), 50 * GON), "behind"),
        (lambda: cogo.forward(at(0, 0), 50 * GON, at(9, 0), 150 * GON), "behind"),
        (lambda: cogo.line_circle(at(0, 9), at(1, 9), at(0, 0), M), "misses"),
        (lambda: cogo.line_circle(at(0, 0), at(1, 0), at(0, 0), -M), "radius"),
        (lambda: cogo.circle_circle(at(0, 0), M, at(9, 0), M), "do not meet"),
        (lambda: cogo.circle_circle(at(0, 0), M, at(1, 0), 9 * M), "inside"),
        (lambda: cogo.orthogonal(at(0, 0), at(0, 50), M, M, 51 * M), "taped"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(SurveyError, match=cause):
        call()
