import math

import pytest

from support import float32
from tribrach.core import M, SurveyError, profile
from tribrach.core.profile import GRADE

BOTH = pytest.mark.parametrize("module", [profile, float32.load("tribrach.core.profile")])
PERCENT = GRADE // 100


@BOTH
def test_grade_and_crest(module):
    segments = [
        (0, 20_000 * M, 100 * M, 3 * PERCENT, 3 * PERCENT, 0),
        (20_000 * M, 200 * M, 700 * M, 3 * PERCENT, -PERCENT, 0),
    ]
    assert module.level(iter(segments), 19_999 * M) == (69_997_000, 3 * PERCENT)
    assert module.level(segments, 20_150 * M) == (70_225_000, 0)
    assert module.level(segments, 20_200 * M) == (702 * M, -PERCENT)


@BOTH
def test_circular_sag_lies_on_its_circle(module):
    radius, first, last = 20_000 * M, math.atan(-0.12), math.atan(0.08)
    length = round(radius * (math.sin(last) - math.sin(first)))
    segment = (0, length, 0, -12 * PERCENT, 8 * PERCENT, 1)
    centre = (-radius * math.sin(first), radius * math.cos(first))
    for run in range(0, length, length // 17):
        assert math.dist((run, module.level([segment], run)[0]), centre) == pytest.approx(
            radius, abs=10
        )


def test_no_height_outside_the_profile():
    with pytest.raises(SurveyError, match="outside"):
        profile.level([(0, M, 0, 0, 0, 0)], 2 * M)
