"""Stake-out from a total station, by following only what the screen says."""

import math

import pytest
from pytest import approx

from support.field import HI, Crew, on_site
from support.frames import assert_recorded
from support.staking import (
    DESIGNS,
    STATION,
    measure,
    miss,
    near,
    stake,
    stored,
    walk_in,
    with_station,
)
from support.unix_port import assert_same_on_micropython
from tribrach.core import MM, M
from tribrach.job import corrections
from tribrach.job.entries import point_entry
from tribrach.job.point import DESIGN, STAKED
from tribrach_host.demo import stakeout
from tribrach_host.demo.stage import Stage
from tribrach_host.pegs import stakeouts
from tribrach_host.sim import pole, site

C1, C2, C3 = DESIGNS.values()


@pytest.fixture
def crew(tmp_path):
    return with_station(tmp_path / "flash")


def number(row):
    return float(row.split()[-1].lstrip("←→"))


def ticked(crew, id):
    return bool(crew.job.points.get(id).flags & STAKED)


@pytest.mark.parametrize("viewpoint", ["instrument", "pole"])
@pytest.mark.parametrize("protocol", ["push", "online", "geocom"])
def test_the_screen_walks_the_pole_to_its_target(tmp_path, protocol, viewpoint):
    crew = with_station(tmp_path, protocol, viewpoint=viewpoint)
    for id, start in (("C1", near(C1)), ("C2", near(C2, -7, 4, -1)), ("C3", near(C3, -2, -3))):
        stake(crew, id)
        at = walk_in(crew, start)
        assert miss(at, DESIGNS[id]) < 0.01 and at[2] == approx(DESIGNS[id][2], abs=0.01)
        assert crew.at(id + "S") is None
        crew.press("5")
        assert ticked(crew, id) and crew.at(id + "S") == approx(at, abs=0.005)
    assert list(stored(crew)) == ["C1S", "C2S", "C3S"]


def test_the_angle_and_ground_distance_lead_to_the_point(crew):
    stake(crew, "C2")
    hz, distance = number(crew.rows[1]), number(crew.rows[2])
    assert hz == approx((pole.bearing(STATION, C2) * 200 / math.pi - 137.25) % 400, abs=0.003)
    assert distance == approx(miss(STATION, C2) / site.scale(*C2), abs=0.001)
    assert abs(distance - miss(STATION, C2)) > 0.03


@pytest.mark.parametrize(
    ("protocol", "zenith"), [("online", 100), ("geocom", 100), ("online", 300)]
)
def test_live_angles_count_down_to_the_prism_and_stay_out_of_flash(tmp_path, protocol, zenith):
    crew = with_station(tmp_path, protocol)
    stake(crew, "C2")
    crew.instrument.hold_pole(*C2, 1.5)
    crew.instrument.point(10, zenith)
    size = crew.journal.stat().st_size
    crew.wait(1500)
    turn = number(crew.rows[1]) * (1 if "→" in crew.rows[1] else -1)
    down = number(crew.rows[3]) * (1 if "↓" in crew.rows[3] else -1)
    crew.instrument.point(10 + turn, zenith + down * (1 if zenith < 200 else -1))
    crew.wait(1000)
    assert number(crew.rows[1]) < 0.003 and crew.journal.stat().st_size == size
    crew.instrument.wire.connected = False
    crew.wait(2000)
    assert crew.rows[1].startswith("Hz")
    crew.instrument.wire.connected = True
    crew.press("D")
    crew.wait(6000)
    assert crew.signal == "target"


def test_a_motorised_instrument_turns_to_the_point(tmp_path):
    crew = with_station(tmp_path, "geocom")
    stake(crew, "C2")
    crew.instrument.hold_pole(*C2, 1.5)
    crew.press("2")
    assert crew.rows[-1].startswith("Turning")
    crew.wait(6000)
    crew.press("D")
    crew.wait(3000)
    assert crew.signal == "target"


def test_next_keeps_the_journals_order_and_skips_what_is_staked(crew):
    crew.load({"A9": near(C1, 5)}, DESIGN)
    stake(crew, "C2")
    measure(crew, C2)
    crew.press("5")
    seen = []
    for key in "BBBBA":
        crew.press(key)
        seen.append(crew.rows[0].split()[0])
    assert seen == ["C3", "A9", "C1", "C3", "C1"]


def test_nearest_is_to_the_instrument_and_then_to_the_pole(crew):
    crew.home()
    crew.choose("Stake out", "Nearest")
    for id, pole_at in (("C3", C3), ("C1", C1), ("C2", C2)):
        assert crew.rows[0].startswith(id)
        measure(crew, pole_at)
        crew.press("5C")
        crew.choose("Nearest")
    assert "design point is left" in " ".join(crew.rows)


def test_out_of_tolerance_is_stored_only_on_request_and_can_be_undone(crew):
    stake(crew, "C1")
    crew.press("5")
    assert "Measure the pole" in crew.text
    crew.press("D")
    measure(crew, near(C1, 0.02, 0, 0))
    assert crew.signal == "noted"
    crew.press("5")
    assert "Out of tolerance" in crew.text and "max 0.010" in crew.text
    crew.press("D")
    assert stored(crew) == {}
    crew.press("51")
    assert stored(crew) == {}
    crew.press("#")
    assert stored(crew)["C1S"] == approx((0.02, 0, 0), abs=0.003)
    assert any("Out of tolerance" in p.message for p in crew.assert_host_agrees().problems())
    crew.press("B4D")
    assert crew.rows[0].startswith("C1") and not ticked(crew, "C1") and stored(crew) == {}


def test_deviations_follow_corrections(crew):
    stake(crew, "C1")
    measure(crew, C1)
    crew.press("5")
    book = crew.controller.book
    corrections.set_target_height(book, "C1S", 160_000)
    corrections.set_coordinates(book, "C1", [round(v * M) for v in near(C1, 0.05, 0, 0)])
    corrections.rename(book, "C1S", "PEG")
    assert stored(crew)["PEG"] == approx((-0.05, 0, -0.1), abs=0.003)
    corrections.withdraw(book, "PEG")
    assert stored(crew) == {} and not ticked(crew, "C1")


def test_a_failed_shot_takes_the_old_guidance_away(crew):
    stake(crew, "C1")
    for spoil in (
        lambda: crew.shoot(C1, distance=False),
        lambda: crew.feed(crew.instrument.record(1)[:40] + b"\r\n"),
    ):
        measure(crew, C1)
        spoil()
        crew.press("D5")
        assert "Measure the pole" in crew.text and stored(crew) == {}
        crew.press("D")


def test_a_trial_for_one_point_is_never_stored_for_another(crew):
    stake(crew, "C1")
    measure(crew, C1)
    crew.press("BA5")
    assert "Measure the pole" in crew.text and stored(crew) == {}


def test_there_is_no_guidance_without_an_oriented_setup(tmp_path):
    crew = on_site(tmp_path)
    crew.load(DESIGNS, DESIGN)
    stake(crew, "C1")
    assert crew.rows[0] == "No guide"
    crew.instrument.set_up(*STATION, HI, 0)
    crew.home()
    crew.choose("Setup", "Known point")
    for text in ("S1", HI, "B1"):
        crew.enter(text)
    stake(crew, "C1")
    assert crew.rows[0] == "No guide"
    crew.home()
    crew.choose("Setup", "This setup")
    crew.press("1")
    crew.enter("B1")
    crew.shoot(near(site.CONTROL["B1"], 0, 0.05, 0))
    stake(crew, "C1")
    assert "Setup not accepted" in crew.text
    stake(crew, "S1")
    assert "itself" in crew.text


def test_a_tolerance_tighter_than_the_point_is_known_is_said(crew):
    at = [round(v * M) for v in C1]
    crew.add_entries([point_entry(DESIGN, "P1", at, "", 150 * MM)])
    stake(crew, "P1")
    assert "Point is uncertain" in crew.text and "0.150m" in crew.text


@pytest.mark.parametrize("zero", [137.25, 137.30])
def test_a_backsight_check_is_recorded_and_changes_nothing_unless_asked(crew, zero):
    crew.shoot(C3)
    before, place = crew.at("1"), crew.job.setup.place(crew.job.settings)
    crew.instrument.zero_bearing = zero
    crew.home()
    crew.choose("Stake out", "Check backsight")
    crew.shoot(site.CONTROL["B1"])
    drifted = zero != 137.25
    assert ("Orientation drifted" in crew.text) == drifted
    crew.press("D" * drifted)
    crew.power_cycle()
    assert number(crew.rows[1]) == approx(137.25 - zero, abs=0.002)
    assert crew.job.setup.place(crew.job.settings) == place
    problems = [problem.message for problem in crew.assert_host_agrees().problems()]
    assert len(problems) == 2 * drifted and ("in doubt for 1." in str(problems)) == drifted
    crew.press("5#")
    stake(crew, "C2")
    measure(crew, C2)
    assert crew.signal == "target" and crew.at("1") == before and "‼" not in crew.text
    crew.assert_host_agrees()


def test_feet_dms_and_long_ids_lose_no_digit(crew):
    id = "BLOCK-A.GRIDLINE.17.CORNER.NE.01"
    crew.load({id: near(STATION, 900, 500, 40)}, DESIGN, length="usft", angle="dms", tol_stake=0.03)
    crew.load({}, tol_stake_h=0)
    crew.home()
    crew.choose("Stake out", "Next")
    crew.press("A")
    assert "NE.01" in crew.rows[0] and crew.rows[1].endswith('"')
    at = walk_in(crew, near(STATION, 30, -20), 1200 / 3937)
    assert miss(at, near(STATION, 900, 500)) < 0.04
    crew.press("5")
    assert list(stored(crew)) == [id[:31] + "S"]


def test_every_step_survives_a_power_cut_and_runs_on_micropython(tmp_path):
    crew = with_station(tmp_path / "flash")
    stake(crew, "C1")
    frames = []
    for step in (
        lambda: None,
        lambda: measure(crew, near(C1)),
        lambda: crew.press("1"),
        lambda: measure(crew, C1),
        lambda: crew.press("5"),
    ):
        step()
        crew.wait(500)
        frames.append(crew.frame)
        crew.power_cycle()
        assert crew.frame == frames[-1]
    crew.press("BC")
    crew.choose("Check backsight")
    crew.shoot(site.CONTROL["B1"])
    assert_recorded("stakeout", *frames, crew.frame)
    crew.press("5#C")
    crew.choose("Nearest")
    assert_same_on_micropython(crew, tmp_path)


def test_the_demo_stakes_a_buildings_corners(tmp_path):
    stage = Stage(tmp_path, lambda caption, frame: None)
    Crew.load(stage, site.CONTROL, projection="utm", epsg=site.EPSG)
    for scene in stakeout.SCENES:
        scene(stage)
    staked = stakeouts(stage.controller.book.job)
    assert [each.design_id for each in staked] == list(stakeout.CORNERS)
    assert not any(each.checks for each in staked)


def test_a_new_target_height_shows_at_once_and_needs_a_new_shot(crew):
    stake(crew, "C1")
    before = number(crew.rows[3])
    measure(crew, C1)
    crew.press("3")
    crew.enter(2.0)
    assert "Target height   2.000" in crew.text
    rise = 0.5 / math.dist(STATION[:2], C1[:2]) * 200 / math.pi
    assert number(crew.rows[3]) == approx(before - rise, abs=0.02)
    crew.press("5")
    assert "Measure the pole" in crew.text and stored(crew) == {}
    crew.shoot(C1, 2.0)
    assert crew.rows[0].startswith("✓C1")
    crew.press("55")
    assert "Stored for C1" in crew.text and stored(crew) == {"C1S": approx((0, 0, 0), abs=0.004)}


def test_after_the_last_point_all_are_done(crew):
    for id, mark in DESIGNS.items():
        stake(crew, id)
        walk_in(crew, near(mark))
        crew.press("5")
    for keys in ("B", "DC1", "D3"):
        crew.press(keys)
        assert "DONE" in crew.rows[0] and "All staked" in crew.text and crew.signal == "pass"
