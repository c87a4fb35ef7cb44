import pytest

from tribrach.core import MM, M, SurveyError
from tribrach.core.levelling import Line, allowed_misclosure


def run(distances):
    """Three set-ups from 100.000; the second reads a soffit and turns on an inverted staff."""
    line, book = Line(100 * M), []
    sights = [(1500, [], 500), (1200, [1800, -2100], -900), (-1000, [], 1400)]
    for (back, others, fore), (far_back, far_fore) in zip(sights, distances):
        line.backsight(back * MM, far_back)
        book += [(line.intermediate(reading * MM), line.place()) for reading in others]
        book.append((line.foresight(fore * MM, far_fore), line.place()))
    return line, book


PACED = [(10 * M, 10 * M), (30 * M, 20 * M), (10 * M, 20 * M)]


def test_running_heights_and_checks():
    line, book = run(PACED)
    assert [h // MM for h, _ in book] == [101_000, 100_400, 104_300, 103_100, 100_700]
    assert line.sum_back - line.sum_fore == 700 * MM
    assert (line.length, line.balance, line.setups) == (100 * M, 0, 3)
    assert line.misclosure(100_690 * MM) == -10 * MM


def test_adjustment_by_distance():
    line, book = run(PACED)
    assert [line.correction(100_710 * MM, place) for _, place in book] == [200, 500, 500, 700, 1000]


def test_one_missing_distance_adjusts_by_setups():
    line, book = run([*PACED[:2], (None, 20 * M)])
    assert [line.correction(100_709 * MM, place) for _, place in book] == [300, 600, 600, 600, 900]
    with pytest.raises(SurveyError, match="length"):
        line.allowed(2 * MM, 5 * MM)


def test_limit():
    assert allowed_misclosure(4000 * M, 2 * MM, 5 * MM) == 12 * MM
    assert run(PACED)[0].allowed(0, 10 * MM) == 316


def test_a_refused_sight_changes_nothing():
    line = Line(0)
    for step in (lambda: line.foresight(M), lambda: line.misclosure(0)):
        with pytest.raises(SurveyError):
            step()
    line.backsight(M, 5 * M)
    before = dict(vars(line))
    for step in (lambda: line.backsight(M), lambda: line.foresight(M, -1)):
        with pytest.raises(SurveyError):
            step()
    assert vars(line) == before
    assert line.balance == 5 * M
