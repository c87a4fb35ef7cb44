import numpy as np
import pytest

from tribrach.core import MM, M, SurveyError
from tribrach.core.forecast_grid import point_errors, side_error, side_weights
from tribrach.core.geometry import RADIAN

BASE, SIGMA_BASE, SIGMA_ANGLE, CENTRING = 800 * M, 5 * MM, 600, MM
RUNS = 20_000


def simulate(points):
    """Measures the base in eight parts, and intersects or lines in each point."""
    rng = np.random.default_rng(3)
    marks = np.cumsum(BASE / 8 + rng.normal(0, SIGMA_BASE / 8**0.5, (8, RUNS)), axis=0)
    for east, north in points:
        errors = rng.normal(0, SIGMA_ANGLE * RADIAN, (2, RUNS))
        if north:
            cot_a, cot_b = 1 / np.tan(np.arctan2(north, [[east], [BASE - east]]) + errors)
            yield marks[-1] / (cot_a + cot_b) * (cot_a + 1j)
        else:
            yield marks[8 * east // BASE - 1] + 1j * errors[0] * min(east, BASE - east)


@pytest.mark.parametrize(
    ("p", "q"),
    [
        ((0, 400), (800, 400)),
        ((0, 200), (0, 400)),
        ((300, 100), (1000, -500)),
        ((200, 0), (500, 0)),
        ((600, 0), (600, 200)),
        ((300, 0), (700, 100)),
    ],
)
def test_monte_carlo_confirms_the_forecast(p, q):
    p, q = [(east * M, north * M) for east, north in (p, q)]
    first, second = simulate([p, q])
    measured = (first.real.std(), first.imag.std())
    assert point_errors(BASE, p, SIGMA_BASE, SIGMA_ANGLE) == pytest.approx(measured, rel=0.02)
    side = abs(first - second) + np.random.default_rng(4).normal(0, CENTRING, (2, RUNS)).sum(axis=0)
    forecast = side_error(side_weights(BASE, p, q), SIGMA_BASE, SIGMA_ANGLE, CENTRING)
    assert forecast == pytest.approx(side.std(), rel=0.02)


def test_impossible_geometry_is_refused():
    with pytest.raises(SurveyError, match="in line"):
        point_errors(BASE, (900 * M, 0), SIGMA_BASE, SIGMA_ANGLE)
    with pytest.raises(SurveyError, match="no length"):
        point_errors(0, (M, M), SIGMA_BASE, SIGMA_ANGLE)
    with pytest.raises(SurveyError, match="same place"):
        side_weights(BASE, (M, M), (M, M))
