import math
import random

import pytest

from support import float32
from tribrach.core import M, SurveyError, reference

single = float32.load("tribrach.core.reference")


def test_line_with_a_grade():
    line = reference.Line((0, 0), (30 * M, 40 * M), (10 * M, 11 * M))
    assert line.place(100 * M, 5 * M, M) == (64 * M, 77 * M, 13 * M)
    assert line.locate((64 * M, 77 * M), 13 * M) == (100 * M, 5 * M, M)
    assert line.locate((-3 * M, -4 * M)) == (-5 * M, 0, None)
    assert reference.Line((0, 0), (M, 0), (None, 7)).place(9 * M) == (9 * M, 0, 7)
    assert reference.Line((0, 0), (M, 0)).place(9 * M) == (9 * M, 0, None)


def test_chainage_is_on_the_ground():
    line = reference.Line((0, 0), (0, 9996 * M // 100), excess=-0.0004)
    assert line.length == 100 * M
    assert line.place(100 * M)[:2] == line.end
    assert line.locate(line.end)[0] == 100 * M


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("radius", "sweep"), [(8, 5.0), (150, 2.0), (20_000, 0.05)])
def test_arcs_against_a_float64_circle(radius, sweep, side):
    rng = random.Random(1)
    first = rng.uniform(0, 6)

    def on_arc(chainage, offset=0.0):
        angle, reach = first + side * chainage / radius, radius - side * offset
        east, north = 32_392_000 + reach * math.sin(angle), 5_489_000 + reach * math.cos(angle)
        return round(east * M), round(north * M)

    size = radius * sweep
    arcs = [single.arc_through(on_arc(0), on_arc(size * 0.4), on_arc(size))]
    if sweep < math.pi:
        arcs.append(single.arc_radius(on_arc(0), on_arc(size), side * radius * M))
    for arc in arcs:
        assert (arc.side, arc.length) == (side, pytest.approx(size * M, abs=5))
        for _ in range(50):
            chainage, offset = rng.uniform(-0.1, 1.1) * size, rng.uniform(-5, 5)
            point = on_arc(chainage, offset)
            assert arc.locate(point)[:2] == pytest.approx((chainage * M, offset * M), abs=10)
            assert math.dist(arc.place(round(chainage * M), round(offset * M))[:2], point) < 10


def test_half_circle_with_a_grade():
    arc = reference.arc_radius((0, 0), (20 * M, 0), 10 * M, (0, 2 * M))
    assert arc.place(arc.length // 2) == pytest.approx((10 * M, 10 * M, M), abs=1)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: reference.Line((0, 0), (0, 0)), "same place"),
        (lambda: reference.arc_radius((0, 0), (9 * M, 0), 4 * M), "half the chord"),
        (lambda: reference.arc_through((0, 0), (M, M), (2 * M, 2 * M)), "one line"),
        (lambda: reference.arc_through((0, 0), (50 * M, 1), (100 * M, 0)), "straight"),
        (lambda: reference.arc_radius((0, 0), (2 * M, 0), M).locate((M, 0)), "centre"),
        (lambda: reference.arc_radius((0, 0), (2 * M, 0), M).place(0, 2 * M), "centre"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(SurveyError, match=cause):
        call()
