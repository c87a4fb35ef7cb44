"""Made-up networks, given with no coordinates but the control's."""

import math
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy import sparse, stats

from support.networks import Net, grid
from tribrach_host.adjustment.normals import Normals
from tribrach_host.adjustment.snooping import examine
from tribrach_host.formats import gama_import

POINTS = {
    "A": (1000, 5000, 100), "B": (1400, 5040, 104), "C": (1180, 5500, 131),
    "P": (1100, 5200, 110), "Q": (1330, 5260, 96), "R": (1210, 5120, 102),
}  # fmt: skip


def net(ids, seed=None):
    return Net({id: POINTS[id] for id in ids}, seed)


def distances(made, pairs):
    for pair in pairs.split():
        made.distance(*pair)
    return made


def assert_true(found, ids, keys="en"):
    for id in ids:
        wanted = [POINTS[id]["enh".index(key)] for key in keys]
        assert [found["by_id"][id][key] for key in keys] == approx(wanted, abs=0.0001), id


FIGURES = {
    "intersection": ("AB", lambda: net("ABP").directions(*"ABP").directions(*"BAP")),
    "side intersection": ("AB", lambda: net("ABP").directions(*"ABP").directions(*"PAB")),
    "resection": ("ABC", lambda: net("ABCP").directions(*"PABC")),
    "by angles": ("ABC", lambda: net("ABCP").angle(*"PAB").angle(*"PCA")),
    "Hansen": ("AB", lambda: net("ABPQ").directions(*"PABQ").directions(*"QABP")),
    "free station": ("AB", lambda: distances(net("ABP").directions(*"PAB"), "PA PB")),
    "three arcs": ("ABC", lambda: distances(net("ABCP"), "AP BP CP")),
    "trilateration": ("ABC", lambda: distances(net("ABCPQR"), "AP AR BQ BR CP CQ PQ QR RP AQ")),
    "no bearing": (
        "AB", lambda: distances(net("ABPQ").directions(*"PAQ").directions(*"QPB"), "AP PQ QB")
    ),
    "one point and a bearing": (
        "A", lambda: distances(net("APQ").directions(*"PAQ").azimuth(*"PQ"), "AP PQ")
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", FIGURES)
def test_it_finds_its_own_starting_values(adjust, name):
    fixed, make = FIGURES[name]
    found = adjust(make().text(fixed))
    assert_true(found, make().points)
    assert not found["undetermined"] and found["by_id"]["P"]["h"] is None
    assert found["by_id"]["P"]["se"] > 0 and found["by_id"]["A"]["se"] is None


def test_three_dimensions_and_heights_alone(adjust):
    made = net("ABPQ").directions(*"ABPQ").directions(*"BAQ").slope(*"AP").zenith(*"AP")
    found = adjust(made.zenith(*"BQ").rise(*"PQ").text("AB", "xyz"))
    assert_true(found, "PQ", "enh")
    assert found["dof"] == 1
    found = adjust(net("APQ").rise(*"AP").rise(*"PQ").rise(*"QA").text("A", "z"))
    assert_true(found, "PQ", "h")
    assert found["by_id"]["P"]["e"] is None and found["by_id"]["P"]["se"] is None
    assert found["by_id"]["P"]["sh"] == approx(0.002 * math.sqrt(2 / 3), abs=1e-6)


@pytest.mark.parametrize("guesses", [False, True])
def test_what_cannot_be_determined_is_named_and_the_rest_adjusted(adjust, guesses):
    made = distances(net("ABCPQR").directions(*"ABPQ").directions(*"BAP"), "AP CR")
    found = adjust(made.text("ABC", guesses=guesses))
    assert_true(found, "P")
    assert sorted(found["undetermined"]) == ["Q", "R"] and found["dof"] == 1
    assert found["by_id"]["Q"]["e"] is None


def test_a_part_that_swings_on_one_point_is_named(adjust):
    made = distances(net("ABPQR").directions(*"ABP").directions(*"QPR"), "AP BP PQ QR RP")
    assert sorted(adjust(made.text("AB", guesses=True))["undetermined"]) == ["Q", "R"]


def test_no_guess_is_made_between_two_places_or_on_the_danger_circle(adjust):
    assert "fit two places" in adjust(distances(net("ABP"), "AP BP").text("AB"), code=1)
    ring = {id: (100 * math.sin(t), 100 * math.cos(t), 0) for id, t in zip("ABCP", (0, 1, 2, 4))}
    text = Net(ring).directions(*"PABC").text("ABC", guesses=True)
    assert "no point can be determined (P)" in adjust(text, code=1)


def test_directions_that_part_give_no_point(adjust):
    text, _ = spoil(
        net("ABP").directions(*"ABP").directions(*"BAP").text("AB"), "direction", 1, -120
    )
    assert adjust(text)["undetermined"] == ["P"]


def test_one_control_point_gives_no_rotation_unless_the_network_is_free(adjust):
    text = distances(net("APQ").directions(*"APQ"), "AP AQ PQ").text("A", guesses=True)
    assert "--free" in adjust(text, code=1)
    found = adjust(text, "--free")
    assert (found["defect"], found["dof"]) == (3, 1) and found["by_id"]["A"]["se"] > 0


def test_free_shows_that_the_control_is_at_fault_and_weights_let_it_give(adjust):
    made, corners = grid(3, 3, seed=1)
    e, n, h = made.points[corners[0]]
    made.points[corners[0]] = e + 0.05, n, h
    text = made.text(corners)
    assert adjust(text, code=3)["sigma0"] > 2
    assert not adjust(text, "--free")["suspects"]
    weighted = adjust(text, "--control-sigma", "30mm")
    assert e + 0.005 < weighted["by_id"][corners[0]]["e"] < e + 0.04


def spoil(text, tag, number, by):
    """The text with that measurement changed, and its line."""
    match = list(re.finditer(f'<{tag} [^>]*val="([^"]*)"', text))[number]
    spoilt = f"{text[: match.start(1)]}{float(match[1]) + by:.7f}{text[match.end(1) :]}"
    return spoilt, text.count("\n", 0, match.start()) + 1


@pytest.mark.parametrize("turn", [0.02, 1, 100, 200])
def test_blunders_are_named_by_line_one_at_a_time(adjust, turn):
    made, corners = grid(4, 4, seed=2)
    text, first = spoil(made.text(corners), "direction", 23, turn)
    text, second = spoil(text, "distance", 30, 0.04)
    found = adjust(text, code=3)
    assert [each["line"] for each in found["suspects"]] == [first, second]
    assert found["suspects"][1]["size"] == approx(0.04, abs=0.012)
    for options in (["--without-suspects"], ["--omit", first, "--omit", second]):
        found = adjust(text, *options)
        for id, (e, n, _) in made.points.items():
            assert (found["by_id"][id]["e"], found["by_id"][id]["n"]) == approx((e, n), abs=0.008)


def test_measurements_that_only_check_each_other_are_named_together(adjust):
    text, line = spoil(net("APQ").rise(*"AP").rise(*"PQ").rise(*"QA").text("A", "z"), "dh", 1, 0.1)
    (suspect,) = adjust(text, code=3)["suspects"]
    assert {each["line"] for each in (suspect, *suspect["alike"])} == {line - 1, line, line + 1}


def test_a_suspect_that_the_point_cannot_do_without_is_still_named(adjust):
    text, _ = spoil(distances(net("ABCP"), "AP BP CP").text("ABC"), "distance", 0, 0.05)
    assert len(adjust(text, code=3)["suspects"][0]["alike"]) == 2
    assert "without the suspects" in adjust(text, "--without-suspects", code=1)


@pytest.mark.parametrize("free", [False, True])
def test_the_ellipses_and_the_tests_hold_as_often_as_they_claim(free):
    """One point of each trial is counted, so that the counts are independent."""
    trials, inside, failed, accused = 200, {0.3935: 0, 0.95: 0}, 0, 0
    for seed in range(trials):
        made, corners = grid(3, 3, seed)
        text = made.text((), "XY", guesses=True) if free else made.text(corners)
        solution = examine(gama_import.read(Path("net"), text.encode()))
        id = [id for id in made.points if id not in corners][seed % 5]
        point, (e, n, _) = solution.points[id], made.points[id]
        major, minor, turn = point.ellipse
        off = complex(point.at[1] - n, point.at[0] - e) / complex(math.cos(turn), math.sin(turn))
        for share in inside:
            inside[share] += (off.real / major) ** 2 + (off.imag / minor) ** 2 < stats.chi2.ppf(
                share, 2
            )
        failed, accused = failed + (not solution.passed), accused + bool(solution.suspects)
        assert sum(each.r for each in solution.residuals) == approx(solution.dof)
    print(f"of {trials}: inside {inside}, global test failed {failed}, with a suspect {accused}")
    for count, share in (*((n, s) for s, n in inside.items()), (failed, 0.05)):
        assert stats.binomtest(count, trials, share).pvalue > 0.002
    assert accused <= 6


def test_the_sparse_inverse_is_the_dense_one():
    design = sparse.vstack([sparse.random(150, 60, 0.05, random_state=3), sparse.identity(60)])
    dense, pairs = design.toarray(), np.random.default_rng(1).integers(60, size=(2, 80))
    inverse = np.linalg.inv(dense.T @ dense)
    found, redundancy = Normals(sparse.csr_array(design)).cofactors(pairs)
    assert found == approx(inverse[pairs[0], pairs[1]], abs=1e-12)
    assert redundancy == approx(1 - np.diag(dense @ inverse @ dense.T), abs=1e-12)
