import math
import random
from dataclasses import replace

import pytest

from tribrach.core import FULL, MM, M, free_station
from tribrach.core.danger_circle import Resection
from tribrach.core.geometry import inverse, polar
from tribrach_host.planning.station import StationPlan, near_circle_error

TARGETS = {"A": (0, 100 * M), "B": (180 * M, 220 * M), "C": (340 * M, 60 * M)}


@pytest.mark.parametrize(
    ("place", "sigma_distance"),
    [((200 * M, 0), None), ((170 * M, -115 * M), None), ((170 * M, -115 * M), 2 * MM)],
)
def test_monte_carlo_confirms_the_forecast(place, sigma_distance):
    rng, runs, squares = random.Random(5), 2000, 0
    for _ in range(runs):
        sights = []
        for target in TARGETS.values():
            bearing, distance = inverse(place, target)
            measured = sigma_distance and round(rng.gauss(distance, sigma_distance))
            sights.append((*target, round(rng.gauss(bearing, 1000)) % FULL, measured))
        found = free_station.adjust(sights, 1000, sigma_distance or 1)
        squares += math.dist((found.e, found.n), place) ** 2
    forecast = StationPlan(TARGETS, 1000, sigma_distance).point_error(place)
    assert forecast == pytest.approx(math.sqrt(squares / runs), rel=0.05)


@pytest.mark.parametrize("sigma_distance", [None, 5 * MM])
def test_the_direction_needed_just_meets_the_tolerance(sigma_distance):
    plan, place = StationPlan(TARGETS, 1000, sigma_distance), (200 * M, 0)
    needed = plan.direction_needed(place, 4 * MM)
    assert replace(plan, sigma_direction=needed).point_error(place) <= 4 * MM
    assert replace(plan, sigma_direction=needed + 1).point_error(place) > 4 * MM


def test_the_circle_drawn_is_the_dangerous_one():
    plan = StationPlan(TARGETS, 1000)
    ((centre, radius),) = plan.danger_circles()
    assert [abs(complex(*p) - centre) for p in TARGETS.values()] == pytest.approx([radius] * 3)
    assert plan.point_error((round(centre.real), round(centre.imag - radius))) == math.inf
    assert StationPlan({"A": (0, 0), "B": (M, M), "C": (2 * M, 2 * M)}, 1).danger_circles() == []


def test_formula_15_agrees_with_the_exact_error_near_the_circle():
    targets = [polar((0, 0), angle, 250 * M) for angle in (-FULL // 6, 0, FULL // 6)]
    found = Resection((0, -252 * M), targets)
    approximate = near_circle_error(200, 502 * M, found.collins, 1, 0)
    assert approximate == pytest.approx(found.point_error(200), rel=0.02)
