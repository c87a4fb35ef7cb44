import pytest

from tribrach.core import M, SurveyError
from tribrach.core.area import area_perimeter


def parcel(*corners):
    return [((32_392_000 + e) * M, (5_489_000 + n) * M) for e, n in corners]


def test_either_way_round_and_closed_or_not():
    ell = parcel((0, 0), (10, 0), (20, 0), (20, 10), (10, 10), (10, 30), (0, 30))
    for corners in (ell, ell[::-1], ell + ell[:1], ell[:3] + ell[2:]):
        assert area_perimeter(corners) == (400 * M * M, 100 * M)


@pytest.mark.parametrize(
    ("corners", "cause"),
    [
        ([], "three corners"),
        (parcel((0, 0), (5, 0), (0, 0)), "three corners"),
        (parcel((0, 0), (5, 0), (9, 0)), "one line"),
        (parcel((0, 0), (9, 9), (9, 0), (0, 5)), "sides 1 and 3 cross"),
        (parcel((0, 0), (9, 0), (0, 9), (9, 9)), "sides 2 and 4 cross"),
        (parcel((0, 0), (9, 0), (9, 9), (4, 0), (0, 9)), "cross"),
        (parcel((0, 0), (9, 0), (5, 0), (5, 5)), "cross"),
    ],
)
def test_refusals(corners, cause):
    with pytest.raises(SurveyError, match=cause):
        area_perimeter(corners)
