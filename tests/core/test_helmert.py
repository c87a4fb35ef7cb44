import math
import random

import numpy as np
import pytest
from scipy.linalg import lstsq

from support import float32
from support.control import RHO, UTM
from tribrach.core import FULL, M, SurveyError
from tribrach.core.geometry import signed
from tribrach.core.helmert import fit

GAUSS_KRUEGER = (3_523_462 * M, 5_617_299 * M)


@pytest.mark.parametrize("spread", [20 * M, 1000 * M, 50_000 * M])
def test_32_bits_agree_with_scipy_between_two_national_grids(spread):
    rng = random.Random(spread)
    for _ in range(30):
        count = rng.randint(2, 10)
        turn = complex(math.cos(t := rng.uniform(0, 7)), math.sin(t)) * rng.uniform(0.999, 1.001)
        local = [(rng.randint(-spread, spread), rng.randint(-spread, spread)) for _ in range(count)]
        moved = [complex(*p) * turn + complex(rng.gauss(0, 900), rng.gauss(0, 900)) for p in local]
        moved = [(round(z.real), round(z.imag)) for z in moved]
        rows = np.array(
            [r for e, n in local for r in ((e, n, spread, 0), (n, -e, 0, spread))], float
        )
        x = lstsq(rows, np.ravel(moved))[0]
        v = np.ravel(moved) - rows @ x

        source = [(e + GAUSS_KRUEGER[0], n + GAUSS_KRUEGER[1]) for e, n in local]
        target = [(e + UTM[0], n + UTM[1]) for e, n in moved]
        found = float32.load("tribrach.core.helmert").fit(source, target)
        assert np.ravel(found.residuals) == pytest.approx(v, abs=0.6)
        assert found.scale == pytest.approx((math.hypot(x[0], x[1]) - 1) * 1e9, abs=1)
        assert abs(signed(found.rotation - round(math.atan2(x[1], x[0]) * RHO))) <= 5
        assert 0 <= found.rotation < FULL
        if count == 2:
            assert found.sigma is None
        else:
            assert found.sigma == pytest.approx(math.sqrt(v @ v / (2 * count - 4)), abs=1.5)
        for point in source:
            assert math.dist(found.backward(found.forward(point)), point) < 1.5


def test_feet_to_metres():
    found = fit([(0, 0), (0, 1000 * M)], [UTM, (UTM[0], UTM[1] + 30_480_000)])
    assert found.scale == -695_200_000
    assert found.backward((UTM[0] + 30_480, UTM[1])) == (M, 0)


@pytest.mark.parametrize(
    ("source", "target", "cause"),
    [
        ([(0, 0)], [UTM], "two common points"),
        ([(0, 0), (M, 0)], [UTM], "both grids"),
        ([(5, 5), (5, 5)], [UTM, (0, 0)], "same place"),
        ([(0, 0), (M, 0)], [UTM, UTM], "same figure"),
        ([(0, 0), (1, 0)], [UTM, (0, 0)], "same figure"),
    ],
)
def test_refusals(source, target, cause):
    with pytest.raises(SurveyError, match=cause):
        fit(source, target)
