import pytest

from tribrach.core import GON, HALF, MGON, MM, M, SurveyError
from tribrach.core import traverse_limits as limits
from tribrach.core.traverse import Traverse


def straight(along=0, across=0, angular=0, height=0):
    """1 km due north in four legs, with these misclosures."""
    end = across, 1000 * M + along
    heights = {"rises": [0] * 4, "start_height": 0, "end_height": height}
    return Traverse((0, 0), [HALF] * 5, [250 * M] * 4, end, HALF, angular, **heights)


def test_baden_wuerttemberg():
    second = limits.baden_wuerttemberg(straight())
    assert second == {"angular": 11_349, "along": 8485, "across": 8500}
    first = limits.baden_wuerttemberg(straight(), 1)
    assert first == pytest.approx({k: v * 2 / 3 for k, v in second.items()}, abs=1)


def test_the_other_rules():
    assert limits.salonen(straight(), 25 * MM, MGON) == {"angular": 6708, "linear": 150 * MM}
    assert limits.custom(straight(), MGON, 2 * MGON, 20_000) == {"angular": 5472, "linear": 50 * MM}
    assert limits.height(straight(), 5 * MM, 20 * MM) == {"height": 25 * MM}
    with pytest.raises(SurveyError, match="ratio"):
        limits.custom(straight(), 0, 0, 0)
    with pytest.raises(SurveyError, match="class"):
        limits.baden_wuerttemberg(straight(), 3)


@pytest.mark.parametrize(
    ("name", "inside", "outside"),
    [("along", -8485, -8486), ("across", 8490, 8510), ("height", 2500, -2501)],
)
def test_any_one_misclosure_fails_the_traverse(name, inside, outside):
    allowed = limits.baden_wuerttemberg(straight()) | limits.height(straight(), 5 * MM, 20 * MM)
    assert limits.verdict(straight(**{name: inside}), allowed) == "pass"
    assert limits.verdict(straight(**{name: outside}), allowed) == "fail"
    assert limits.exceeded(straight(**{name: outside}), allowed) == [name]


def test_an_angular_misclosure_fails_it():
    allowed = limits.custom(straight(), 5 * MGON, 0, 1000)
    assert limits.exceeded(straight(angular=-5001), allowed) == ["angular"]


@pytest.mark.parametrize(("error", "verdict"), [(100 * MM, "pass"), (120 * MM, "fail")])
def test_a_loop_is_judged_on_its_linear_misclosure(error, verdict):
    loop = Traverse((0, 0), [300 * GON] * 4, [100 * M + error] + [100 * M] * 3, (0, 0), first=0)
    allowed = limits.baden_wuerttemberg(loop)
    assert set(allowed) == {"angular", "linear"}
    assert limits.verdict(loop, allowed) == verdict


def test_only_what_is_checked_has_a_limit():
    untied = Traverse((0, 0), [HALF], [M, M], (0, 2 * M))
    assert set(limits.baden_wuerttemberg(untied) | limits.height(untied, 1, 1)) == {"along"}
    hanging = Traverse((0, 0), [HALF], [M], back=0)
    assert limits.verdict(hanging, limits.baden_wuerttemberg(hanging)) == "open"
