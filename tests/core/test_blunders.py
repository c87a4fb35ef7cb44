import random

import pytest

from support import float32
from support.control import SIGMA_DISTANCE, SIGMA_HZ, observe, scatter, spoil, station_rates
from tribrach.core import FULL, HALF, MM, QUARTER
from tribrach.core.blunders import find_fault

SIGMAS = SIGMA_HZ, SIGMA_DISTANCE
LAYOUTS = [(FULL, 0), (QUARTER, 0), (HALF, MM)]


@pytest.mark.parametrize(("sector", "centring"), LAYOUTS)
def test_false_alarms(sector, centring):
    assert station_rates(None, 2000, sector, centring)["clean"] >= 0.98 * 2000


@pytest.mark.parametrize(("sector", "centring"), LAYOUTS)
@pytest.mark.parametrize(
    ("fault", "trials"),
    [("direction", 2000), ("distance", 200), ("moved", 200), ("prism", 200), ("id", 60)],
)
def test_names_the_fault(fault, trials, sector, centring):
    counts = station_rates(fault, trials, sector, centring)
    assert counts["right"] >= 0.95 * trials
    assert counts["wrong"] <= 0.01 * trials


@pytest.mark.parametrize("kinds", ["bbb", "hhhhhh", "dddddd", "hbhhdh"])
def test_a_wrong_id_in_any_mix(kinds):
    counts = station_rates("id", 40, kinds=kinds)
    assert counts["right"] >= 38
    assert not counts["wrong"]


@pytest.mark.parametrize("kinds", ["bb", "bbh", "hhhh"])
def test_too_few_sights_to_name_one(kinds):
    assert station_rates("id", 40, kinds=kinds) == {"unclear": 40}


@pytest.mark.parametrize("kinds", ["", "b", "bb", "hhh", "dd", "hhhh", "bdddd"])
def test_untestable(kinds):
    rng = random.Random(0)
    sights = observe(rng, scatter(rng, len(kinds)), kinds, noise=0.1)
    assert find_fault(sights, *SIGMAS) == ("untestable", None)


def test_two_like_faults_are_not_pinned_on_a_good_sight():
    rng = random.Random(2)
    results = []
    for _ in range(100):
        sights = observe(rng, scatter(rng, 6))
        sights[:2] = [spoil(rng, sight, "prism") for sight in sights[:2]]
        results.append(find_fault(sights, *SIGMAS))
    assert results.count(("unclear", None)) >= 90
    assert {index for _, index in results} <= {None, 0, 1}


@pytest.mark.parametrize("fault", ["moved", "prism", "id"])
def test_32_bits_and_a_sight_switched_off(fault):
    rng = random.Random(fault)
    for index in range(1, 7):
        sights = [(0, 0, None, None)] + observe(rng, scatter(rng, 6))
        sights[index] = spoil(rng, sights[index], fault)
        found = float32.load("tribrach.core.blunders").find_fault(sights, *SIGMAS)
        assert found == ("found", index)


def test_a_reading_in_the_wrong_face():
    rng = random.Random(3)
    for index in range(5):
        sights = observe(rng, scatter(rng, 5))
        e, n, hz, distance = sights[index]
        sights[index] = e, n, (hz + HALF) % FULL, distance
        assert find_fault(sights, *SIGMAS) == ("found", index)
