import pytest

from tribrach.core import MM, M, SurveyError, paper

OFFSETS, SIDES = [44_110 * MM, 44_120 * MM], [99_770 * MM, 99_770 * MM]


def test_tomkiewicz_two_readings():
    assert paper.scaled(26_500 * M, 100 * M, OFFSETS, SIDES, 1000) == (2_654_421_670, 5958, [])
    assert paper.shrinkage(100 * M, SIDES) == 2300


def test_far_line_counts_back():
    assert paper.coordinate(26_600 * M, 100 * M, OFFSETS, SIDES, far=True) == 2_655_578_330


def test_reading_errors_follow_count_and_scale():
    assert paper.reading_errors(2, 1000) == (4700, 8300)
    assert paper.reading_errors(10, 500) == paper.reading_errors(30, 500) == (1750, 2700)
    assert paper.reading_errors(1, 1000) > paper.reading_errors(2, 1000)
    assert paper.to_ground(44_110, 2500) == 110_275 * MM


def test_a_misreading_warns_and_widens_the_error():
    _, sigma, warnings = paper.scaled(0, 100 * M, [OFFSETS[0], 45_110 * MM], SIDES, 1000)
    assert warnings == ["offset readings disagree"]
    assert sigma >= 500 * MM


def test_his_ten_readings_do_not_warn():
    sides = [cm * 10 * MM for cm in (9977, 9977, 9988, 9981, 9986, 9974, 9982, 9982, 9974, 9987)]
    assert paper.scaled(0, 100 * M, OFFSETS, sides, 1000)[2] == []


@pytest.mark.parametrize(
    ("offsets", "sides", "cause"),
    [([], SIDES, "reading"), (OFFSETS, [], "reading"), (OFFSETS, [50 * M], "3%")]
    + [([offset], SIDES, "outside") for offset in (-M, 101 * M)],
)
def test_impossible_readings_are_refused(offsets, sides, cause):
    with pytest.raises(SurveyError, match=cause):
        paper.coordinate(0, 100 * M, offsets, sides)
