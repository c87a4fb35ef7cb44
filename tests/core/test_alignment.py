import cmath
import math
import random

import pytest
from scipy.special import fresnel

from support import float32, micropython
from tribrach.core import FULL, GON, MM, M, SurveyError, alignment
from tribrach.core.geometry import RADIAN

EAST, NORTH = 32_512_345 * M + 67_891, 5_612_345 * M + 12_345
BOTH = pytest.mark.parametrize(
    "module", [alignment, float32.load("tribrach.core.alignment")], ids=["float64", "float32"]
)
# (length, start radius, end radius) in metres
SHAPES = [
    (20_000, 0, 0),
    (20_000, 50_000, 50_000),
    (9000, -2000, -2000),
    (85, 15, 15),
    (40, 0, -15),
    (60, 15, 0),
    (20_000, 0, 50_000),
    (5000, 50_000, 1500),
    (300, -972, -1387),
    (200, 300, -250),
    (120, 400, 401),
]


def exact(element, run, offset):
    """(east, north, bearing in radians) from SciPy's Fresnel integrals."""
    k0, k1 = (1 / radius if radius else 0 for radius in element[5:])
    rate = (k1 - k0) / element[1]
    if rate:
        size, start = math.sqrt(math.pi / abs(rate)), k0 / rate
        (s0, s1), (c0, c1) = fresnel([start / size, (start + run) / size])
        z = size * complex(c1 - c0, math.copysign(1, rate) * (s1 - s0))
        z *= cmath.exp(-0.5j * rate * start**2)
    else:
        z = (cmath.exp(1j * k0 * run) - 1) / (1j * k0) if k0 else run
    turn = k0 * run + rate * run**2 / 2
    z = (z + 1j * offset * cmath.exp(1j * turn)) * cmath.exp(1j * element[4] * RADIAN)
    return element[2] + z.imag, element[3] + z.real, element[4] * RADIAN + turn


def chain(shapes, bearing=50 * GON):
    elements, start = [], (1000 * M, EAST, NORTH, bearing)
    for length, first, last in shapes:
        elements.append((start[0], length * M, *start[1:], first * M, last * M))
        east, north, turn = exact(elements[-1], length * M, 0)
        start = (start[0] + length * M, round(east), round(north), round(turn / RADIAN) % FULL)
    return elements


@BOTH
@pytest.mark.parametrize("shape", SHAPES)
def test_one_element_agrees_with_fresnel_both_ways(module, shape):
    rng = random.Random(1)
    for share in (0, 0.013, 0.3, 0.5, 0.77, 0.999, 1):
        elements = chain([shape], rng.randrange(FULL))
        run, offset = round(share * shape[0] * M), rng.randrange(-8 * M, 8 * M)
        east, north, turn = exact(elements[0], run, offset)
        found = module.point(elements, 1000 * M + run, offset)
        assert math.dist(found[:2], (east, north)) < 3
        assert abs(math.remainder(found[2] * RADIAN - turn, math.tau)) < 2 * RADIAN
        back = module.locate(elements, (round(east), round(north)))
        assert math.dist(back, (1000 * M + run, offset)) < 8


def test_a_ramp_of_many_turns_stays_exact():
    for shape in ((1000, 15, 15), (2000, 0, 15)):
        (element,) = chain([shape])
        found = alignment.along(element, element[1])
        assert math.dist(found[:2], exact(element, element[1], 0)[:2]) < 3


ROAD = [
    (700, 0, 0),
    (150, 0, 600),
    (400, 600, 600),
    (150, 600, 0),
    (90, 0, -250),
    (160, -250, -250),
]


@BOTH
def test_round_trip_over_20_km_of_streamed_elements(module):
    rng = random.Random(2)
    elements = chain([(size, a * hand, b * hand) for hand in (1, -1) for size, a, b in ROAD] * 7)
    assert elements[-1][0] > 21_000 * M
    for element in elements:
        run, offset = rng.choice([0, 3, rng.randrange(element[1])]), rng.randrange(-30 * M, 30 * M)
        position = module.point(iter(elements), element[0] + run, offset)[:2]
        assert math.dist(position, exact(element, run, offset)[:2]) < 3
        assert math.dist(module.locate(iter(elements), position), (element[0] + run, offset)) < 8


def test_a_gap_at_a_joint_does_not_attract_the_foot():
    elements = [(0, 100 * M, 0, 0, 0, 0, 0), (100 * M, 100 * M, -2 * MM, 100 * M, 0, 0, 0)]
    assert alignment.locate(elements, (20 * M, 100_100 * MM)) == (100_100 * MM, 20_002 * MM)


def test_hairpin_takes_the_nearer_branch():
    elements = chain([(100, 0, 0), (47, 15, 15), (100, 0, 0)])
    position = alignment.point(elements, 1200 * M, 14 * M)[:2]
    assert math.dist(alignment.locate(elements, position), (1200 * M, 14 * M)) < 5


def test_places_without_an_answer_are_refused():
    elements = chain([(100, 0, 0), (47, 15, 15), (300, 0, 0)], bearing=0)
    for chainage in (999 * M, 1447 * M + 2 * MM):
        with pytest.raises(SurveyError, match="outside"):
            alignment.point(elements, chainage)
    with pytest.raises(SurveyError, match="centre"):
        alignment.point(elements, 1120 * M, 15 * M)
    with pytest.raises(SurveyError, match="beyond an end"):
        alignment.locate(elements, (EAST, NORTH - M))  # square to the far branch only
    with pytest.raises(SurveyError):
        alignment.locate([], (0, 0))


@pytest.mark.skipif(bool(micropython.MISSING), reason=str(micropython.MISSING))
def test_micropython_gives_the_same_integers():
    elements = chain(ROAD)
    position = alignment.point(elements, 2450 * M, -7 * M)
    printed = micropython.run(
        f"from tribrach.core.alignment import *\ne = {elements}\n"
        f"print(point(e, {2450 * M}, {-7 * M}), locate(e, {position[:2]}))"
    )
    assert printed.strip() == f"{position} {alignment.locate(elements, position[:2])}"
