import math
import random

import pytest

from support import float32
from support.control import RHO, SIGMA_DISTANCE, SIGMA_HZ, UTM, observe, offset, scatter
from tribrach.core import GON, MM, M, SurveyError
from tribrach.core.danger_circle import Resection, best_addition, predict
from tribrach.core.free_station import adjust

ACCURACY = SIGMA_HZ, SIGMA_DISTANCE, 2, MM
single = float32.load("tribrach.core.danger_circle")


def figure(middle, n, phi):
    """Targets with a Collins distance of 10 m, laid out in Smetana's reciprocal figure."""
    foot = 1j / (middle + 10)
    side = 0.4 / middle * complex(math.cos(phi * GON / RHO), math.sin(phi * GON / RHO))
    points = [1 / z.conjugate() for z in (foot - side, 1j / middle, foot + n * side)]
    return [(UTM[0] + round(z.real * M), UTM[1] + round(z.imag * M)) for z in points]


@pytest.mark.parametrize(
    ("middle", "n", "phi", "cc", "cm"),
    [
        (500, 1, 0, 2, 5.4),
        (500, 3, 30, 3, 10.5),
        (600, 2, 10, 1, 4.3),
        (700, 2, 0, 2, 11.6),
        (800, 3, 10, 1, 8.0),
        (800, 1, 30, 3, 23.7),
    ],
)
def test_smetanas_table(middle, n, phi, cc, cm):
    found = single.Resection(UTM, figure(middle, n, phi))
    assert found.targets == (0, 1, 2)
    assert found.collins == pytest.approx(10 * M, abs=10)
    assert found.ratio == pytest.approx(10 / middle, rel=1e-4)
    assert found.is_near
    # The table has two digits, and its formula neglects the Collins distance beside the sight.
    assert found.point_error(cc * 100) == pytest.approx(cm * 10 * MM, rel=0.06)
    assert found.angle_needed(found.point_error(cc * 100)) == pytest.approx(cc * 100, abs=1)


def test_smetanas_example():
    targets = [(105_508.92, 5_320_508.91), (108_738.89, 5_321_950.04), (106_693.70, 5_318_522.22)]
    found = Resection(
        (10_606_625_400, 532_163_874_700), [(round(e * M), round(n * M)) for e, n in targets]
    )
    assert found.targets == (1, 2, 0)
    # His (12) with his printed coefficients, in metres for 1 cc.
    printed = math.hypot(195.3, 223.7, 263.0, 257.4) / 8562.9
    assert found.point_error(100) == pytest.approx(printed * M, rel=0.02)
    assert found.is_near


def test_on_the_circle_inside_the_triangle_and_in_line():
    square = [(0, 100 * M), (100 * M, 100 * M), (100 * M, 0)]
    on = single.Resection((0, 0), square)
    assert (on.collins, on.point_error(500), on.angle_needed(MM)) == (0, None, 0)
    assert not Resection((70 * M, 70 * M), square).is_near
    between = Resection((50 * M, 50 * M), square)
    assert not between.is_near
    assert between.point_error(500) < MM
    assert not Resection((0, 0), square + [(-30 * M, -40 * M)]).is_near
    with pytest.raises(SurveyError, match="three"):
        Resection((0, 0), square[:2])


def test_prediction_is_what_the_adjustment_then_reports():
    rng = random.Random(0)
    for kinds in ("bb", "hhh", "ddd", "bhdh"):
        sights = observe(rng, scatter(rng, len(kinds)), kinds)
        expected = adjust(sights, *ACCURACY).sigma_point
        assert single.predict(UTM, sights, ACCURACY) == pytest.approx(expected, abs=1, rel=0.002)
    for kinds in ("", "b", "hh", "hd"):
        assert single.predict(UTM, observe(rng, scatter(rng, len(kinds)), kinds), ACCURACY) is None


@pytest.mark.parametrize("kinds", ["b", "hh", "dd", "hhh", "bbb"])
@pytest.mark.parametrize("distance", [0, None])
def test_best_addition_is_the_best_of_all_predictions(kinds, distance):
    rng = random.Random(kinds)
    sights = observe(rng, scatter(rng, len(kinds)), kinds)
    points = scatter(rng, 30)
    errors = [predict(UTM, sights + [(*p, 0, distance)], ACCURACY) for p in points]
    stream = ((i, *p) for i, p in enumerate(points))
    index, error = single.best_addition(UTM, sights, stream, ACCURACY, distance is not None)
    least = pytest.approx(min(e for e in errors if e), abs=1, rel=0.002)
    assert error == least
    assert errors[index] == least


def test_best_addition_passes_over_useless_points():
    sights = observe(random.Random(0), figure(500, 1, 0), "hhh")
    useless = [("own", *UTM), ("again", *sights[0][:2]), ("far", *offset(UTM, 0, 9000 * M))]
    assert best_addition(UTM, sights, useless, ACCURACY) is None
    assert best_addition(UTM, [], [("first", *sights[0][:2])], ACCURACY) is None
