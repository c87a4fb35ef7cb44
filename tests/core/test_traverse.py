import math
import random

import numpy as np
import pytest

from support import float32
from support.control import RHO, SIGMA_ANGLE, SIGMA_DISTANCE, UTM, bearing, measure, route
from tribrach.core import GON, HALF, MM, M, SurveyError
from tribrach.core.geometry import signed
from tribrach.core.traverse import Traverse

single = float32.load("tribrach.core.traverse")
TIES = [(True, True), (True, False), (False, True), (False, False)]
SQUARE = {"start": UTM, "end": UTM, "legs": [100 * M] * 4, "first": 0}


def reference(start, end, back, fore, angles, legs):
    """(misclosure, points less the start) in float64, as complex numbers N + iE."""
    turns = np.cumsum(np.array(angles, float) - HALF)
    if back is not None:
        lines = back + HALF + turns
        if fore is not None:
            lines += signed(fore - lines[-1]) * np.arange(1, len(lines) + 1) / len(lines)
    else:
        lines = np.append(0, turns)
        lines += 0 if fore is None else fore - lines[-1]
    points = np.cumsum(legs * np.exp(1j * lines[: len(legs)] / RHO))
    chord = complex(end[1] - start[1], end[0] - start[0])
    if back is None and fore is None:
        points *= np.exp(1j * np.angle(chord / points[-1]))
    misclosure = chord - points[-1]
    return misclosure, points + misclosure * np.cumsum(legs) / sum(legs)


@pytest.mark.parametrize("legs", [1, 2, 7, 50, 200])
@pytest.mark.parametrize(("back", "fore"), TIES)
def test_32_bits_agree_with_float64(legs, back, fore):
    rng = random.Random(legs)
    for _ in range(4):
        given = measure(rng, route(rng, legs), back, fore)
        misclosure, points = reference(**given)
        found = single.Traverse(**given)
        assert found.misclosure == pytest.approx((misclosure.imag, misclosure.real), abs=30)
        assert found.linear == pytest.approx(abs(misclosure), abs=30)
        assert found.along == pytest.approx((misclosure / points[-1]).real * found.chord, abs=30)
        assert (found.angular is not None) == (back and fore)
        assert (found.across is not None) == (back or fore)
        last = UTM
        for (line, point, height), z in zip(found.adjusted(), points, strict=True):
            assert math.dist(point, (UTM[0] + z.imag, UTM[1] + z.real)) < 30
            assert abs(signed(line - bearing(last, point))) < 5
            assert height is None
            last = point
        assert last == given["end"]


def test_signs_and_ratio():
    found = Traverse((0, 0), [0], [100 * M], (30 * MM, 100 * M + 40 * MM), back=0)
    assert found.misclosure == (30 * MM, 40 * MM)
    assert (found.along, found.across) == pytest.approx((40 * MM, 30 * MM), abs=2)
    assert (found.linear, found.ratio) == (50 * MM, 2000)


def test_loop_without_a_reference():
    found = Traverse(angles=[300 * GON + 1000] * 4, **SQUARE)
    assert (found.angular, found.linear, found.ratio) == (-4000, 0, None)
    assert (found.along, found.across) == (None, None)
    assert [line for line, _, _ in found.adjusted()] == [0, 100 * GON, HALF, 300 * GON]
    unclosed = Traverse(angles=[300 * GON + 1000] * 3, **SQUARE)
    assert unclosed.angular is None
    assert unclosed.linear == pytest.approx(4.44 * MM, abs=2)


def test_open_traverse():
    found = Traverse(UTM, [100 * GON, 100 * GON], [M, 2 * M], back=0, rises=[5, 7], start_height=M)
    assert (found.misclosure, found.linear, found.height) == (None, None, None)
    assert list(found.adjusted()) == [
        (100 * GON, (UTM[0] + M, UTM[1]), M + 5),
        (0, (UTM[0] + M, UTM[1] + 2 * M), M + 12),
    ]


def test_heights_are_spread_by_length():
    given = (0, 0), [HALF], [100 * M, 300 * M], (0, 400 * M)
    found = Traverse(*given, rises=[M, -3 * M], start_height=10 * M, end_height=8 * M + 8 * MM)
    assert found.height == 8 * MM
    assert [h for _, _, h in found.adjusted()] == [11 * M + 2 * MM, 8 * M + 8 * MM]
    assert [h for _, _, h in Traverse(*given, rises=[M, M]).adjusted()] == [None, None]


@pytest.mark.parametrize(("back", "fore"), TIES)
def test_forecast_matches_simulation(back, fore):
    rng = random.Random(4)
    points = [(UTM[0] + i * 150 * M, UTM[1] + i % 2 * 60 * M + i * i * 9 * M) for i in range(7)]
    runs = [Traverse(**measure(rng, points, back, fore)) for _ in range(500)]
    end = math.sqrt(np.mean([run.linear**2 for run in runs]))
    middle = np.mean([math.dist(list(run.adjusted())[2][1], points[3]) ** 2 for run in runs])
    expected = pytest.approx((end, math.sqrt(middle)), rel=0.1)
    assert runs[0].forecast(SIGMA_ANGLE, SIGMA_DISTANCE) == expected


def test_forecast_of_an_open_traverse_so_far():
    found = Traverse(UTM, [HALF], [200 * M], back=0)
    expected = math.hypot(2 * MM, 200 * M * 1000 / RHO)
    assert found.forecast(1000, 2 * MM)[0] == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"legs": []}, "1 to 200"),
        ({"legs": [M] * 201}, "1 to 200"),
        ({"legs": [M, 0, M, M]}, "zero or negative"),
        ({"angles": [0]}, "need 3 angles, not 1"),
        ({"first": None}, "needs a bearing"),
        ({"end": None, "fore": 0}, "known end"),
        ({"end": (0, 0)}, "returns to its start"),
        ({"rises": [0]}, "height difference"),
    ],
)
def test_refusals(change, cause):
    with pytest.raises(SurveyError, match=cause):
        Traverse(**SQUARE | {"angles": [300 * GON] * 3} | change)
