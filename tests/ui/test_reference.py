"""Stake-out by chainage and offset, along a line, an arc and an alignment."""

import math

import pytest
from pytest import approx

from support.frames import assert_recorded
from support.staking import (
    STATION,
    hold,
    measure,
    miss,
    near,
    stored,
    walk_in,
    with_receiver,
    with_station,
)
from support.unix_port import assert_same_on_micropython
from tribrach.core import GON, M, SurveyError
from tribrach.workflows.alignment import rules as alignment
from tribrach_host.pegs import stakeouts
from tribrach_host.sim import pole, site

E, N = 32392700.0, 5489050.0
MARKS = {"1": (E, N, 312.0), "2": (E + 40, N, 313.0), "3": (E + 20, N + 20, 312.5)}
SCALE = site.scale(E, N, 312)
# 40 straights of 2 m due north from chainage 995, then 50 m of a right-hand curve; rising by 2%.
ROAD = [((995 + 2 * i) * M, 2 * M, int(E) * M, (int(N) + 2 * i) * M, 0, 0, 0) for i in range(40)]
ROAD.append((1075 * M, 50 * M, int(E) * M, (int(N) + 80) * M, 0, 100 * M, 100 * M))
PROFILE = [(995 * M, 120 * M, 312 * M, 20_000_000, 20_000_000, 0)]


def on_curve(chainage, offset):
    turn, radius = (chainage - 1075) / 100, 100 - offset
    e, n = E + 100 - radius * math.cos(turn), N + 80 + radius * math.sin(turn)
    return e, n, 312 + 0.02 * (chainage - 995)


@pytest.fixture
def crew(tmp_path):
    crew = with_station(tmp_path / "flash")
    crew.load(MARKS)
    crew.add_entries(alignment.entries("Main road", ROAD, PROFILE))
    crew.home()
    crew.choose("Stake out", "Line")
    return crew


def define(crew, kind, *answers):
    crew.choose(kind)
    for answer in answers:
        crew.enter(answer)


def start(crew, **values):
    crew.choose("Stake out")
    for label, value in values.items():
        define(crew, label, value)
    crew.choose("Start")


def test_a_line_is_staked_in_ground_lengths_and_stepped_along(crew):
    define(crew, "New line", "1", "2")
    start(crew, Chain=10.0, Offset=-2.0, Above=0.5, Interval=20.0)
    for chainage in (10, 30, 50):
        true = E + chainage * SCALE, N + 2 * SCALE, 312.5 + chainage * SCALE / 40
        assert crew.rows[0].startswith(f"{chainage}.000 L2 ")
        assert walk_in(crew, near(true)) == approx(true, abs=0.005)
        crew.press("5B")
    assert len(stored(crew)) == 3
    last = stakeouts(crew.job)[-1]
    assert (last.reference, last.chainage, last.offset, last.up) == ("1-2", 50 * M, -2 * M, M // 2)


@pytest.mark.parametrize("how", [("Arc, 3", "1", "3", "2"), ("Arc by", "1", "3", 20 / SCALE)])
def test_a_pole_is_measured_against_an_arc(crew, how):
    define(crew, *how)
    crew.choose("Measure")
    measure(crew, (E + 20, N + 23, 312.2))
    rows = [row.split() for row in crew.rows[1:4]]
    assert [row[0] for row in rows] == ["Chainage", "Left", "Below"]
    expected = [10 * math.pi / SCALE, 3 / SCALE, 0.3]
    assert [float(row[1]) for row in rows] == approx(expected, abs=0.003)
    crew.press("5")
    assert crew.at("4") == approx((E + 20, N + 23, 312.2), abs=0.004)


def test_what_makes_no_reference_is_refused_and_not_journalled(crew):
    size = crew.journal.stat().st_size
    for how, cause in (
        (("Stake out",), "Choose a line"),
        (("New line", "1", "1"), "same place"),
        (("Arc by", "1", "2", 5.0), "half the chord"),
    ):
        define(crew, *how)
        assert cause in " ".join(crew.rows)
        crew.press("D")
    assert crew.journal.stat().st_size == size


def test_an_alignment_is_staked_to_its_end_and_measured_against(crew, tmp_path):
    crew.choose("Alignment", "Main road", "Stake out")
    assert "1000.000" in crew.rows[2]
    define(crew, "Chain", 1110.0)
    define(crew, "Offset", 3.5)
    frames = [crew.frame]
    crew.choose("Start")
    true = on_curve(1110, 3.5)
    assert walk_in(crew, near(true)) == approx(true, abs=0.006)
    frames.append(crew.frame)
    crew.press("5")
    assert "For 1110.000 R3.5" in crew.text
    crew.press("BB")
    crew.wait(500)
    crew.power_cycle()
    assert crew.rows[0].startswith("1125.000 R3.5")
    assert miss(walk_in(crew, near(true)), on_curve(1125, 3.5)) < 0.01
    assert "No design height" in crew.text
    crew.press("B")
    assert "ends here" in " ".join(crew.rows)
    crew.press("DC")
    crew.choose("Line", "Measure")
    measure(crew, near(on_curve(1090, -4), 0, 0, 0.25))
    assert [float(row.split()[1]) for row in crew.rows[1:4]] == approx([1090, 4, 0.25], abs=0.004)
    assert_recorded("reference", *frames, crew.frame)
    measure(crew, near(STATION, 25, -60))
    assert "off the" in crew.text
    assert len(stored(crew)) == 1
    assert_same_on_micropython(crew, tmp_path)


def test_a_receiver_stakes_and_measures_along_an_alignment(tmp_path):
    crew = with_receiver(tmp_path)
    crew.add_entries(alignment.entries("R", ROAD, PROFILE))
    at = near(on_curve(1100, 0), 3, 2)
    hold(crew, at)
    crew.choose("GNSS", "Stake out", "Line", "Alignment", "R")
    start(crew, Chain=1100.0)
    hold(crew, pole.follow(crew.rows, at))
    assert crew.signal == "target"
    crew.press("C")
    crew.choose("Line", "Measure")
    hold(crew, on_curve(1080, 6))
    crew.wait(600)
    assert [float(row.split()[1]) for row in crew.rows[1:3]] == approx([1080, 6], abs=0.01)


def test_entries_keep_every_digit_and_a_lost_one_is_noticed(crew):
    element = (
        -123_456,
        9_876_543,
        3_239_270_012_345,
        548_905_054_321,
        399 * GON + 1,
        0,
        -7_654_321,
    )
    segment = (-123_456, 9_876_543, 31_200_001, -12_345_678, 1, 1)
    crew.add_entries(alignment.entries("Main road", [element], [segment]))
    road = alignment.Alignment(crew.job, "Main road")
    assert road._run("element", 0) == [element]
    assert road._run("segment", 0) == [segment]
    for lost in (5, 41, 42):
        entries = alignment.entries("Main road", ROAD, PROFILE)
        del entries[lost]
        crew.add_entries(entries)
        with pytest.raises(SurveyError, match="incomplete"):
            alignment.Alignment(crew.job, "Main road")


def test_station_equations_are_staked_as_the_drawing_counts(crew, tmp_path):
    # The chainage jumps from 1030 to 2003, and later from 2043 back to 2025.
    spans = (995, 1030, 0), (2003, 2043, -973), (2025, 2080, -955)
    stretches = [tuple(value * M for value in span) for span in spans]
    crew.add_entries(alignment.entries("Bypass", ROAD, PROFILE, stretches))
    crew.choose("Alignment", "Bypass", "Stake out")
    define(crew, "Chain", 1020.0)
    crew.choose("Start")
    seen = []
    for key in "BBAAA":
        crew.press(key)
        seen.append(float(crew.rows[0].split()[0]))
    assert seen == [1030, 2010, 2003, 1020, 1010]
    crew.press("C")
    crew.choose("Line", "Stake out")
    define(crew, "Chain", 2035.0)
    crew.choose("Start", "Stretch 3")
    crew.wait(500)
    crew.power_cycle()
    true = on_curve(1080, 0)
    assert walk_in(crew, near(true)) == approx(true, abs=0.006)
    crew.press("5")
    assert stakeouts(crew.job)[0].chainage == 2035 * M
    crew.press("C")
    crew.choose("Line", "Measure")
    measure(crew, on_curve(1090, -4))
    assert float(crew.rows[1].split()[1]) == approx(2045, abs=0.004)
    assert_same_on_micropython(crew, tmp_path)
    crew.press("C")
    crew.choose("Line", "Stake out")
    define(crew, "Chain", 1500.0)
    crew.choose("Start")
    assert "outside" in " ".join(crew.rows)
