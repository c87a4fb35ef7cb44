import random

import pytest

from support import float32
from support.control import SIGMA_ANGLE, SIGMA_DISTANCE, UTM, measure, route, traverse_rates
from tribrach.core import GON, MM, M
from tribrach.core.traverse import Traverse
from tribrach.core.traverse_blunders import MAX_CANDIDATES, find_blunder

SIGMAS = SIGMA_ANGLE, SIGMA_DISTANCE
BENT = [(0, 0), (20, 150), (130, 260), (310, 250), (390, 120), (560, 200)]


def planted(shape, kind, index, size, **ties):
    points = [(UTM[0] + e * M, UTM[1] + n * M) for e, n in shape]
    given = measure(random.Random(1), points, **ties)
    given[kind + "s"][index] += size
    return given


@pytest.mark.parametrize("ties", [{}, {"fore": False}, {"back": False}])
@pytest.mark.parametrize(
    ("kind", "size", "within"),
    [
        ("angle", GON // 5, 5000),
        ("angle", -100 * GON, 5000),
        ("leg", M, 20 * MM),
        ("leg", -90 * M, 20 * MM),
    ],
)
def test_names_it_and_its_size_in_32_bits(ties, kind, size, within):
    search = float32.load("tribrach.core.traverse_blunders")
    for index in range(5):
        found = search.Traverse(**planted(BENT, kind, index, size, **ties))
        status, candidates = search.find_blunder(found, *SIGMAS)
        assert (kind, index, pytest.approx(-size, abs=within)) in candidates
        assert status == "found" or ties


@pytest.mark.parametrize(
    ("legs", "bend", "fore"), [(6, 60, True), (25, 60, True), (6, 1, True), (6, 60, False)]
)
@pytest.mark.parametrize("kind", ["angle", "leg"])
def test_one_blunder_is_named_or_listed_and_seldom_wrongly(kind, legs, bend, fore):
    counts = traverse_rates((kind,), 200, legs, bend, fore=fore)
    assert counts["wrong"] <= 2
    assert counts["right"] + counts["listed"] >= 196
    if (legs, bend, fore) == (6, 60, True):
        assert counts["right"] >= 170


@pytest.mark.parametrize("kinds", [("angle", "leg"), ("angle", "angle"), ("leg", "leg")])
def test_two_blunders_seldom_accuse_a_third(kinds):
    assert traverse_rates(kinds, 400, 6)["wrong"] <= 16


def test_clean_traverses():
    assert traverse_rates((), 300, 10)["clean"] >= 297


def test_parallel_legs_are_both_listed():
    shape = [(0, 0), (0, 100), (100, 100), (100, 250)]
    status, found = find_blunder(Traverse(**planted(shape, "leg", 2, M)), *SIGMAS)
    assert (status, sorted(c[:2] for c in found)) == ("unclear", [("leg", 0), ("leg", 2)])


def test_a_long_straight_lists_no_more_than_the_limit():
    given = planted([(0, 100 * i) for i in range(31)], "leg", 2, M, noise=0)
    status, found = find_blunder(Traverse(**given), *SIGMAS)
    assert (status, len(found)) == ("unclear", MAX_CANDIDATES)


def test_loops():
    tied = planted(BENT + BENT[:1], "angle", 0, GON)
    status, found = find_blunder(Traverse(**tied), *SIGMAS)
    assert (status, sorted(c[1] for c in found)) == ("unclear", [0, 6])  # both are at the start
    free = Traverse(UTM, [300 * GON, 301 * GON, 300 * GON, 300 * GON], [90 * M] * 4, UTM, first=5)
    assert find_blunder(free, *SIGMAS) == ("found", [("angle", 1, -GON)])


def test_nothing_is_claimed_without_a_tie_or_an_end():
    untied = planted(BENT, "leg", 1, M, back=False, fore=False)
    hanging = planted(BENT, "leg", 1, M, fore=False) | {"end": None}
    for given in (untied, hanging):
        assert find_blunder(Traverse(**given), *SIGMAS) == ("untestable", [])


def test_poor_control_gives_a_lead_until_it_is_allowed_for():
    given = planted(BENT, "angle", 2, GON)
    given["end"] = given["end"][0] + 50 * MM, given["end"][1]
    status, found = find_blunder(Traverse(**given), *SIGMAS)
    assert (status, [c[:2] for c in found]) == ("unclear", [("angle", 2)])
    assert find_blunder(Traverse(**given), *SIGMAS, control=30 * MM) == ("found", found)


def test_200_stations():
    rng = random.Random(5)
    given = measure(rng, route(rng, 199))
    given["angles"][140] += GON
    search = float32.load("tribrach.core.traverse_blunders")
    status, found = search.find_blunder(search.Traverse(**given), *SIGMAS)
    assert (status, found[0][:2]) == ("found", ("angle", 140))


def short_by(shape, constant, **ties):
    given = planted(shape, "leg", 0, 0, **ties)
    given["legs"] = [leg - constant for leg in given["legs"]]
    return given


@pytest.mark.parametrize("ties", [{}, {"fore": False}, {"back": False}, {"back": 0, "fore": 0}])
@pytest.mark.parametrize("constant", [34 * MM, -30 * MM])
def test_a_wrong_constant_comes_first_in_32_bits(ties, constant):
    search = float32.load("tribrach.core.traverse_blunders")
    found = search.Traverse(**short_by(BENT, constant, **ties))
    _, candidates = search.find_blunder(found, *SIGMAS, prism=80 * MM)
    assert candidates[0] == ("prism", 0, pytest.approx(constant, abs=4 * MM))
    assert "prism" not in [kind for kind, _, _ in search.find_blunder(found, *SIGMAS)[1]]


def test_on_a_straight_traverse_no_leg_can_be_told_from_the_constant():
    straight = Traverse(**short_by([(0, 100 * i) for i in range(13)], 30 * MM))
    status, candidates = find_blunder(straight, *SIGMAS, prism=80 * MM)
    assert (status, candidates[0][0], len(candidates)) == ("unclear", "prism", MAX_CANDIDATES)


@pytest.mark.parametrize(("index", "size"), [(0, 150 * MM), (3, 150 * MM), (1, M)])
def test_one_wrong_leg_is_not_taken_for_the_constant(index, size):
    found = Traverse(**planted(BENT, "leg", index, size))
    status, candidates = find_blunder(found, *SIGMAS, prism=80 * MM)
    assert (status, candidates[0][:2]) == ("found", ("leg", index))
