import math
import random

import numpy as np
import pytest
from scipy.optimize import least_squares

from support import float32
from support.control import RHO, SIGMA_DISTANCE, SIGMA_HZ, UTM, bearing, observe, offset, scatter
from tribrach.core import FULL, GON, HALF, MM, M, SurveyError
from tribrach.core.free_station import adjust, by_helmert
from tribrach.core.geometry import signed

SIGMAS = SIGMA_HZ, SIGMA_DISTANCE
single = float32.load("tribrach.core.free_station")


def reference(sights, zero, ppm=0, centring=0):
    """(point, orientation, covariance, residuals) by SciPy, started at the truth."""
    values, sigmas = [], []
    for e, n, hz, distance in sights:
        target, reach = (e - UTM[0], n - UTM[1]), math.dist(UTM, (e, n))
        if hz is not None:
            values.append(lambda x, t=target, hz=hz: signed(bearing(x, t) - zero - x[2] - hz))
            sigmas.append(math.hypot(SIGMA_HZ, centring / reach * RHO))
        if distance is not None:
            values.append(lambda x, t=target, d=distance: math.dist(x[:2], t) - d)
            sigmas.append(math.hypot(SIGMA_DISTANCE + ppm * 1e-6 * reach, centring))

    def weighted(x):
        return np.array([value(x) for value in values]) / sigmas

    def jacobian(x):
        steps = 100 * np.eye(len(x))
        return np.array([weighted(x + s) - weighted(x - s) for s in steps]).T / 200

    start = np.zeros(3 if any(s[2] is not None for s in sights) else 2)
    fit = least_squares(weighted, start, jacobian, method="lm", xtol=1e-14, ftol=1e-14)
    inverse = np.linalg.pinv(fit.jac)
    return fit.x[:2] + UTM, zero + fit.x[-1], (inverse @ inverse.T)[:2, :2], fit.fun * sigmas


@pytest.mark.parametrize(
    "kinds", ["bb", "hhh", "ddd", "bhh", "bdd", "hhddd", "hbhdb", "h" * 12, "b" * 12]
)
def test_32_bits_agree_with_scipy(kinds):
    rng = random.Random(kinds)
    for trial in range(25):
        targets = scatter(rng, len(kinds), rng.choice((FULL, HALF)), 10, 900)
        # Every other circle is set so that its first reading falls either side of 0/400.
        zero = bearing(UTM, targets[0]) if trial % 2 else rng.uniform(0, FULL)
        extra = rng.choice(((0, 0), (2, MM)))
        sights = observe(rng, targets, kinds, zero=zero)
        point, orientation, covariance, residuals = reference(sights, zero, *extra)
        found = single.adjust(sights, *SIGMAS, *extra)

        (minor, major), axes = np.linalg.eigh(covariance)
        assert math.dist((found.e, found.n), point) < 12 + 0.003 * math.sqrt(major)
        assert found.sigma_point == pytest.approx(math.sqrt(minor + major), abs=1, rel=0.005)
        assert found.ellipse[:2] == pytest.approx(np.sqrt([major, minor]), abs=1, rel=0.005)
        if major > 1.1 * minor:
            assert abs(signed(2 * (found.ellipse[2] - bearing((0, 0), axes[:, 1])))) < GON
        flat = [v for pair in found.residuals for v in pair if v is not None]
        assert flat == pytest.approx(residuals, abs=10)
        if kinds == "ddd":
            assert (found.orientation, found.redundancy) == (None, 1)
        else:
            assert abs(signed(found.orientation - orientation)) < 50
            assert found.redundancy == len(flat) - 3


def circle_sights(rng, gap):
    centre = offset(UTM, 0, 300 * M + gap)
    spots = [rng.uniform(low, low + 80) for low in (240, 360, 80)]
    return observe(rng, [offset(centre, s * GON, 300 * M) for s in spots], "hhh", zero=0)


@pytest.mark.parametrize("gap", [M, -M, 10 * M])
def test_solves_near_the_danger_circle(gap):
    rng = random.Random(gap)
    for _ in range(20):
        sights = circle_sights(rng, gap)
        point, _, covariance, _ = reference(sights, 0)
        found = single.adjust(sights, *SIGMAS)
        assert math.dist((found.e, found.n), point) < 10
        assert found.sigma_point == pytest.approx(math.sqrt(covariance.trace()), rel=0.005)


def test_refuses_on_the_danger_circle():
    rng = random.Random(0)
    for _ in range(40):
        with pytest.raises(ValueError, match="danger circle"):
            single.adjust(circle_sights(rng, 0), *SIGMAS)


def exact(points, kinds):
    targets = [(UTM[0] + e * M, UTM[1] + n * M) for e, n in points]
    return observe(random.Random(0), targets, kinds, noise=0)


@pytest.mark.parametrize(
    ("points", "kinds"),
    [
        ([(0, 100), (0, -70), (90, 0)], "hhh"),  # between two targets
        ([(0, 100), (0, 200), (90, 0)], "hhh"),  # in line beyond them
        ([(0, 100), (0, -70)], "bb"),
        ([(0, 100), (0, 200)], "bb"),
        ([(0, 50), (120, 40)], "bh"),  # the distance is to the nearer point
        ([(0, 100), (0, 100), (90, 0), (-40, -60)], "hhhh"),  # one point twice
        ([(0, 100), (0, 100), (90, 0)], "bbb"),
        ([(0, 20_000), (15_000, -9000), (-3, -4)], "hhb"),  # two spires and a mark near by
    ],
)
def test_special_figures(points, kinds):
    found = single.adjust(exact(points, kinds), *SIGMAS)
    assert math.dist((found.e, found.n), UTM) < 5


@pytest.mark.parametrize(
    ("points", "kinds", "cause"),
    [
        ([], "", "too few"),
        ([(0, 100)], "b", "too few"),
        ([(0, 100), (0, 100)], "bb", "too few"),
        ([(0, 100), (90, 0)], "hh", "too few"),
        ([(0, 100), (90, 0)], "dd", "two positions"),
        ([(50, 100), (50, 0), (50, -80)], "ddd", "two positions"),
        ([(0, 150), (40, 30)], "bh", "two positions"),
        ([(0, 100), (0, 200), (0, -80)], "hhh", "in line"),
        ([(0, 100), (0, -80)], "dd", "in line"),
    ],
)
def test_refusals_give_the_cause(points, kinds, cause):
    with pytest.raises(SurveyError, match=cause):
        adjust(exact(points, kinds), *SIGMAS)


def test_impossible_input():
    with pytest.raises(SurveyError, match="contradict"):
        adjust([(0, 0, None, M), (100 * M, 0, None, M)], *SIGMAS)
    with pytest.raises(SurveyError, match="zero or negative"):
        adjust([(0, 0, 0, 0), (M, 0, GON, M)], *SIGMAS)
    with pytest.raises(SurveyError, match="accuracy"):
        adjust(exact([(0, 100), (90, 0)], "bb"), 0, MM)
    with pytest.raises(SurveyError, match="two sights"):
        by_helmert(exact([(0, 100), (90, 0)], "bh"))


def test_a_sight_switched_off_keeps_its_place():
    sights = [(0, 0, None, None)] + exact([(0, 100), (90, 0), (-40, -60)], "hhh")
    found = adjust(sights, *SIGMAS)
    assert found.residuals == [(None, None)] + [(0, None)] * 3
    assert math.dist((found.e, found.n), UTM) < 2


def test_helmert_finds_the_scale_and_checks_the_other_sights():
    sights = exact([(0, 100), (90, 0), (-40, -60), (300, 300)], "bbbh")
    sights = [(e, n, hz, d and round(d / 1.0004)) for e, n, hz, d in sights]
    sights[3] = (*sights[3][:2], sights[3][2] + 5000, None)
    found = single.by_helmert(sights)
    assert math.dist((found.e, found.n), UTM) < 2
    assert found.scale == pytest.approx(400_000, abs=100)
    assert found.residuals[0] == pytest.approx((0, 0), abs=10)
    assert found.residuals[3] == (pytest.approx(-5000, abs=10), None)


def test_helmert_point_error_matches_the_scatter():
    rng = random.Random(1)
    targets = scatter(rng, 5, HALF // 2)
    runs = [by_helmert(observe(rng, targets, noise=0, centring=5 * MM)) for _ in range(600)]
    actual = sum(math.dist((r.e, r.n), UTM) ** 2 for r in runs)
    assert sum(r.sigma_point**2 for r in runs) == pytest.approx(actual, rel=0.15)
