import math
import random

import pytest

from support import float32
from tribrach.core import fixed


@pytest.fixture(params=["float64", "float32"])
def module(request):
    return fixed if request.param == "float64" else float32.load("tribrach.core.fixed")


def test_root_is_the_nearest_integer_at_any_size(module):
    rng = random.Random(1)
    for square in [*range(200), *(rng.getrandbits(bits) for bits in range(1, 300))]:
        assert module.root(square) == (math.isqrt(4 * square) + 1) // 2


def test_trigonometry_keeps_twelve_digits(module):
    rng = random.Random(2)
    for angle in [0, math.pi / 2, -math.pi / 2, *(rng.uniform(-3.14, 3.14) for _ in range(300))]:
        sine, cosine = module.sincos(round((angle + 2 * math.pi) * fixed.ONE))
        assert sine / fixed.ONE == pytest.approx(math.sin(angle), abs=1e-12)
        assert cosine / fixed.ONE == pytest.approx(math.cos(angle), abs=1e-12)
        assert module.atan2(sine, cosine) / fixed.ONE == pytest.approx(angle, abs=1e-12)
