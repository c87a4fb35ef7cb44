import math

import numpy as np
import pytest

from support import float32
from tribrach.core import GON, MM, M, SurveyError
from tribrach.core.forecast_traverse import allowed_misclosure, propagate, regular
from tribrach.core.geometry import RADIAN, polar

ORIGIN = (32_500_000 * M, 5_600_000 * M)
ZIGZAG = [(0, 0), (90, 40), (130, 190), (300, 170), (330, 260), (520, 300), (560, 180)]
LOOP = [(0, 0), (150, 20), (260, 140), (170, 300), (10, 240), (-60, 110), (0, 0)]


def placed(shape):
    return [(ORIGIN[0] + e * M, ORIGIN[1] + n * M) for e, n in shape]


def bent(stations, leg, half_bend):
    points = [ORIGIN]
    for i in range(stations - 1):
        turn = half_bend if i < stations // 2 else -half_bend
        points.append(polar(points[-1], 37 * GON + turn, leg))
    return points


def simulate(shape, sigma_angle, sigma_distance, ppm, ties, station):
    """Measures and adjusts the traverse many times; positions are complex numbers."""
    rng = np.random.default_rng(1)
    true = np.array([complex(*p) for p in shape]) * M
    legs, runs, loop = np.diff(true), 20_000, shape[0] == shape[-1]
    angles = rng.normal(0, sigma_angle * RADIAN, (runs, len(true)))
    if ties == 2:
        angles -= angles.mean(axis=1, keepdims=True)
    elif ties == 0:
        angles[:, 0] = 0
        if loop:
            angles[:, 1:] -= angles[:, 1:].mean(axis=1, keepdims=True)
    lengths = abs(legs) + rng.normal(0, sigma_distance + ppm * 1e-6 * abs(legs), (runs, len(legs)))
    run = np.cumsum(lengths * np.exp(1j * (np.angle(legs) + angles.cumsum(axis=1)[:, :-1])), axis=1)
    chord = 1 if loop else true[-1] / abs(true[-1])
    if ties == 0 and not loop:
        run *= (chord * abs(run[:, -1]) / run[:, -1])[:, None]
    end = run[:, -1] - true[-1]
    middle = run[:, station - 1] - true[station] - end * abs(legs[:station]).sum() / abs(legs).sum()
    return [part.std() for z in (end / chord, middle / chord) for part in (z.real, z.imag)]


@pytest.mark.parametrize("ties", [0, 1, 2])
@pytest.mark.parametrize("station", [1, 3, 5])
@pytest.mark.parametrize("shape", [ZIGZAG, LOOP])
def test_monte_carlo_confirms_the_forecast(shape, station, ties):
    forecast = propagate(placed(shape), 2000, 3 * MM, 5, ties, station)
    assert forecast == pytest.approx(simulate(shape, 2000, 3 * MM, 5, ties, station), 0.02, 0.01)


@pytest.mark.parametrize("ties", [0, 1, 2])
@pytest.mark.parametrize(("stations", "half_bend"), [(3, 0), (5, 17), (17, 50), (51, 80)])
def test_closed_formulas_equal_propagation(stations, half_bend, ties):
    points = bent(stations, 100 * M, half_bend * GON)
    closed = regular(stations, 100 * M, half_bend * GON, 2000, 10 * MM, ties)
    assert propagate(points, 2000, 10 * MM, ties=ties) == pytest.approx(closed, abs=1)
    single = float32.load("tribrach.core.forecast_traverse")
    assert single.propagate(points, 2000, 10 * MM, ties=ties) == pytest.approx(closed, abs=2)


def test_untied_straight_traverse_follows_salonen_20():
    across = 800 * M * 2000 * RADIAN * math.sqrt((8**2 + 2) / (48 * 8))
    assert regular(9, 100 * M, 0, 2000, 10 * MM, ties=0)[3] == round(across)


def test_25_mm_allows_150_mm():
    assert allowed_misclosure(25 * MM) == 150 * MM


def test_one_leg_has_no_new_point():
    assert propagate(placed(ZIGZAG[:2]), 2000, 3 * MM)[2:] == (0, 0)


def test_impossible_shapes_are_refused():
    with pytest.raises(SurveyError, match="stations 2 and 3"):
        propagate(placed([(0, 0), (5, 5), (5, 5)]), 1000, 100)
    with pytest.raises(SurveyError, match="two stations"):
        propagate([ORIGIN], 1000, 100)
    with pytest.raises(SurveyError, match="bend"):
        regular(5, 100 * M, 100 * GON, 1000, 100)
