"""Mistakes in traverses, levelling and GNSS work, and withdrawals that would hide a failure."""

import math
import random

import pytest
from pytest import approx

from faults.effort import seeds
from support import level
from support.field import HI, Crew, on_site, with_two_points
from support.frames import assert_recorded
from support.office import Office
from support.staking import DESIGNS, hold, stake, with_receiver, with_station
from support.traversing import CONNECTED, SIDE, Party, shifted
from support.unix_port import assert_same_on_micropython
from tribrach_host.demo.traverse import ROUTE
from tribrach_host.jobs.summary import within_tolerance
from tribrach_host.sim import site
from tribrach_host.sim.total_station import TotalStation

each_seed = pytest.mark.parametrize("seed", seeds(1, 10))


def standings(crew):
    return {point.id: point.standing for point in crew.assert_host_agrees().points}


def fails(crew):
    return not within_tolerance(crew.assert_host_agrees())


def words(crew):
    return " ".join(crew.text.split())


def withdraw(crew, id):
    crew.home()
    crew.choose("Points", "Search")
    crew.enter(id)
    crew.press("1D")
    crew.choose("Withdraw")
    said = words(crew)
    crew.press("#")
    return said


def failed_traverse(root, seed):
    """Up to its closing shots, with a side shot from T2 and a wrong angle there."""
    party, draw = Party(root), random.Random(seed)
    wrong = {("T2", "T1"): shifted("T2", "T1", across=draw.uniform(0.6, 1.5))}
    party.begin("702", tie="701")
    party.run(CONNECTED[:-1], wrong=wrong, after=lambda id: id == "T2" and party.shoot(SIDE))
    assert "FAIL" in party.rows[0]
    return party


@each_seed
def test_a_traverse_is_unchecked_then_in_doubt_then_overridden(tmp_path, seed):
    party = failed_traverse(tmp_path, seed)
    assert {standings(party)[id] for id in ("T1", "T3", "1")} == {"in doubt"}
    party.press("5#")
    assert {standings(party)[id] for id in ("T1", "T3", "1")} == {"overridden"} and fails(party)


def test_a_traverse_gives_its_ticks_when_it_is_accepted(tmp_path):
    party = Party(tmp_path)
    party.begin("702", tie="701")
    party.round("701", "T1")
    party.shoot(SIDE)
    assert party.rows[-1] == "? 1 stored" and standings(party)["1"] == "unchecked"
    party.press("5")
    party.stand("T1")
    party.run(CONNECTED[1:-1])
    party.tie("T3", "703", "704")
    party.press("5D")
    assert not any(standings(party).values())


@each_seed
def test_a_failed_traverse_whose_end_is_withdrawn_stays_in_doubt(tmp_path, seed):
    party = failed_traverse(tmp_path / "flash", seed)
    assert "needed by the traverse" in withdraw(party, "703")
    assert fails(party) and standings(party)["T3"] == "in doubt" and not party.at("703")
    party.enter_point("703", ROUTE["703"])
    assert party.sheet().verdict == "fail"
    assert_same_on_micropython(party, tmp_path)


@each_seed
def test_a_failed_traverse_whose_closing_shots_are_undone_stays_in_doubt(tmp_path, seed):
    party = failed_traverse(tmp_path, seed)
    party.press("C" + "4D" * 3)
    assert party.sheet().kind == "open" and fails(party)
    party.press("6")
    party.choose("End it open")
    assert party.rows[0] == "‼ IN DOUBT"
    party.press("5D")
    assert "withdrawn" in words(party) and party.sheet().status == "running"


@pytest.mark.parametrize("id", ["701", "702"])
def test_a_traverse_comes_back_with_its_start_or_its_backsight(tmp_path, id):
    party = Party(tmp_path)
    party.connected()
    party.press("5D")
    before = party.at("T2")
    assert "needed by the traverse" in withdraw(party, id)
    assert not party.at("T2") and fails(party)
    party.enter_point(id, ROUTE[id])
    assert party.at("T2") == before and not fails(party)


def test_side_shots_from_the_next_station_are_in_doubt(tmp_path):
    party = Party(tmp_path)
    party.begin("702", tie="701")
    party.round("701", "T1")
    party.instrument.set_up(*ROUTE["T1"], HI, 12.0)
    party.shoot(ROUTE["702"])
    assert "At the next station?" in party.text
    party.press("1")
    party.shoot(SIDE)
    assert "Setup in doubt" in party.text and fails(party)


@each_seed
def test_setups_follow_an_adjustment_on_request(tmp_path, seed):
    party = Party(tmp_path / "flash", tol_position=0.01)
    party.load(
        {"703": (ROUTE["703"][0] + random.Random(seed).uniform(0.03, 0.035), *ROUTE["703"][1:])}
    )
    party.connected()

    def side_shot():
        party.instrument.set_up(*ROUTE["T3"], HI, 33)
        party.home()
        party.choose("Setup", "Known point")
        party.enter("T3")
        party.press("D" * ("Use T3" in party.text))
        party.enter(HI)
        party.enter("T2")
        party.press("D" * ("Use T2" in party.text))
        party.shoot(ROUTE["T2"])
        party.press("5")
        party.shoot(SIDE)

    side_shot()
    assert party.rows[0] == "? 1", party.text
    party.set_up("702", "701", ROUTE)
    party.home()
    party.choose("Traverse", "No. 1")
    party.press("55")
    party.press("#" if "# Yes" in party.text else "D")
    assert "has moved" in party.text and "1 Recompute" in party.text
    assert party.job.points.get("1").standing and standings(party)["1"] == "in doubt"
    party.press("1")
    side_shot()
    assert party.at("1") == approx(party.at("2"), abs=0.005) and standings(party)["1"] != "in doubt"
    assert not party.assert_host_agrees().lags
    assert_same_on_micropython(party, tmp_path)


def level_to(crew, id, off):
    """From S1, by one typed setup whose foresight is misread by `off`."""
    rise = site.CONTROL["B2"][2] - site.CONTROL["S1"][2]
    crew.home()
    crew.choose("Level")
    crew.press("1")
    crew.enter("S1")
    for reading, name in ((1.0, ""), (1.4, "41"), (1.0 - rise + off, id)):
        crew.press({"": "1", "41": "2"}.get(name, "3"))
        if name:
            crew.enter(name)
        crew.enter(reading)
        if name != "41":
            crew.enter(20)


@each_seed
def test_a_level_line_whose_closure_is_undone_takes_an_override(tmp_path, seed):
    crew = on_site(tmp_path)
    level_to(crew, "B2", random.Random(seed).uniform(0.02, 0.2))
    assert "Misclosure" in crew.text
    crew.press("C4D51")
    assert "missed the height of B2" in words(crew)
    crew.press("#")
    assert standings(crew)["41"] == "overridden" and fails(crew)


def test_a_level_line_whose_benchmark_is_withdrawn_stays_in_doubt(tmp_path):
    crew = on_site(tmp_path)
    start, end = site.CONTROL["S1"][2], site.CONTROL["B2"][2]
    setups = [(1.0, 1.4, "9501", 20), (1.0, 0.6 - (end - start) + 0.1, "B2", 20)]
    for line in level.level_line("S1", start, setups) + level.level_line("B1", 315.128, []):
        crew.feed(line)
    assert fails(crew)
    withdraw(crew, "B2")
    assert fails(crew) and standings(crew)["9501"] == "in doubt"


@pytest.mark.parametrize(("id", "standing"), [("B2", ""), ("42", "unchecked")])
def test_levelled_heights_have_the_standing_of_their_line(tmp_path, id, standing):
    crew = on_site(tmp_path)
    level_to(crew, id, 0)
    crew.press("51" + "D" * bool(standing))
    assert crew.rows[-1] == "?✓"[not standing] + " Line ended" and standings(crew)["41"] == standing


def log(crew, mark, keys="D"):
    crew.home()
    crew.choose("GNSS", "Log points")
    hold(crew, mark)
    crew.press(keys)
    crew.wait(1500)


def calibrated(root, slip=0.0):
    """Fixes 1 to 3 are paired with 91 to 93, on a grid whose origin is by S1."""
    crew, (east, north, _) = with_receiver(root), site.CONTROL["S1"]
    for i, (e, n, h) in enumerate(site.CONTROL.values(), 1):
        crew.load({f"9{i}": (e - east + 1000 + slip * (i == 3), n - north + 2000, h)})
        log(crew, (e, n, h))
    crew.add_entries([("W", "", "calibration", "pair", i, "9" + i, "gnss") for i in "123"])
    return crew


@each_seed
def test_a_fix_far_outside_the_calibration_is_in_doubt(tmp_path, seed):
    crew, (e, n, h) = calibrated(tmp_path), site.CONTROL["S1"]
    log(crew, site.DETAIL[0])
    assert crew.rows[-1].startswith("✓ 4")
    turn = random.Random(seed).uniform(0, math.tau)
    log(crew, (e + 2000 * math.sin(turn), n + 2000 * math.cos(turn), h), "")
    assert "Off site" in crew.rows[0] and "✓" not in crew.text
    crew.press("D#")
    crew.wait(1500)
    assert standings(crew)["5"] == "in doubt" and not standings(crew)["4"] and fails(crew)


def test_dropping_a_pair_from_three_that_do_not_fit_proves_nothing(tmp_path):
    crew = calibrated(tmp_path, 0.3)
    log(crew, site.DETAIL[0], "D#")
    crew.add_entries([("W", "", "calibration", "drop", "1")])
    assert standings(crew)["4"] == "in doubt" and fails(crew)


def test_a_float_fix_stays_marked(tmp_path):
    crew = with_receiver(tmp_path)
    crew.receiver.quality = "float"
    log(crew, site.DETAIL[0], "D#")
    assert standings(crew)["1"] == "overridden"


def test_exports_say_which_grid_a_point_is_in(tmp_path):
    crew, office = calibrated(tmp_path / "flash"), Office(tmp_path)
    log(crew, site.DETAIL[0])
    exported = office.run("job", "export", crew.journal, "--to", "csv")
    remarks = {row.split(",")[0]: row.split(",")[-1] for row in exported.splitlines()}
    assert [remarks[id] for id in ("1", "S1", "4", "91")] == ["national grid"] * 2 + [
        "site grid"
    ] * 2
    for name in ("dxf", "landxml"):
        assert (
            "site grid" in office.run("job", "export", crew.journal, "--to", name).split("\n", 1)[1]
        )


def test_a_site_grid_takes_no_utm_scale(tmp_path):
    crew = calibrated(tmp_path)
    marks = {id: crew.at(id) for id in ("91", "92")}
    crew.instrument.scale = 1.0
    crew.connect(crew.instrument)
    crew.set_up("91", "92", marks)
    crew.shoot((1100, 2000, 312.0))
    assert crew.rows[0] == "✓ 4" and crew.at("4") == approx((1100, 2000, 312), abs=0.004)


def test_a_local_job_after_a_utm_job_takes_no_utm_scale(tmp_path):
    crew, marks = on_site(tmp_path / "flash"), {"1": (1000, 2000, 50), "2": (1000, 2080, 50)}
    crew.choose("Jobs", "New job")
    crew.enter("2")
    crew.load(marks)
    crew.instrument.scale = 1.0
    crew.instrument.set_up(*marks["1"], HI, 0)
    crew.choose("Setup", "Known point")
    for text in ("1", HI, "2"):
        crew.enter(text)
    crew.shoot(marks["2"])
    assert crew.rows[0] == "✓ 1" and "no UTM" in crew.rows[-1]
    crew.press("5")
    crew.shoot((1100, 2000, 50))
    assert crew.at("3") == approx((1100, 2000, 50), abs=0.004)
    office = Office(tmp_path)
    assert "Reduction refused" in office.run("job", "show", crew.journal)
    assert "cannot be GK" in office.run("job", "set", crew.journal, "projection=gk", code=1)
    crew.set("Projection", "Reduction", "gk")
    assert crew.job.settings["projection"] == "utm"


def test_one_backsight_by_angle_is_unchecked_until_a_point_agrees(tmp_path):
    crew = on_site(tmp_path)
    crew.instrument.set_up(*site.CONTROL["S1"], HI, 10)
    crew.choose("Setup", "Known point")
    for text in ("S1", HI, "B1"):
        crew.enter(text)
    crew.shoot(site.CONTROL["B1"], distance=False)
    assert crew.rows[0] == "? S1"
    crew.press("5")
    crew.shoot(site.DETAIL[0])
    assert crew.rows[0] == "? 1" and crew.signal == "pass" and not fails(crew)
    crew.press("1")
    crew.enter("B2")
    crew.press("D")
    crew.shoot(site.CONTROL["B2"])
    assert crew.rows[0] == "✓ B2" and not any(standings(crew).values())


def test_a_doubt_is_overridden_deliberately_and_stays_visible(tmp_path):
    crew = with_station(tmp_path / "flash")
    crew.power_cycle(confirm=False)
    frames = [crew.frame]
    crew.press("D")
    crew.shoot(site.DETAIL[0])
    crew.press("1")
    crew.enter("B2")
    crew.press("D")
    e, n, h = site.CONTROL["B2"]
    crew.shoot((e, n + 0.47, h))
    crew.press("D")
    frames.append(crew.frame)
    crew.press("3")
    frames.append(crew.frame)
    crew.choose("Override")
    crew.press("D")
    assert "Override?" in crew.text
    crew.press("#")
    crew.shoot(site.DETAIL[1])
    assert crew.rows[0] == "‼ 2" and crew.signal == "noted"
    frames.append(crew.frame)
    stake(crew, "C1")
    crew.shoot(DESIGNS["C1"])
    assert crew.signal == "target" and crew.rows[0].startswith("‼C1")
    crew.press("5")
    assert {standings(crew)[id] for id in ("1", "2", "C1S")} == {"overridden"}
    crew.home()
    crew.choose("Points", "Field book")
    crew.press("AA")
    frames.append(crew.frame)
    crew.press("D")
    assert_recorded("standing", *frames, crew.frame)
    assert_same_on_micropython(crew, tmp_path)


@pytest.mark.parametrize("undone", [False, True])
def test_points_from_before_a_failed_check_are_overridden_later_and_the_job_fails(tmp_path, undone):
    crew = with_two_points(tmp_path)
    for turn in (0.1, -0.1):
        crew.instrument.zero_bearing += turn
        crew.press("1")
        crew.enter("B1")
        crew.press("D")
        crew.shoot(site.CONTROL["B1"])
        crew.press(("1" if undone else "C") * (turn > 0))
    assert standings(crew)["2"] == "in doubt"
    crew.press("6")
    crew.choose("Override")
    crew.press("#")
    assert standings(crew)["2"] == "overridden" and fails(crew)


def test_a_bad_check_shot_that_is_undone_and_made_again_leaves_no_doubt(tmp_path):
    crew, (e, n, h) = with_two_points(tmp_path), site.CONTROL["B1"]
    for off in (0.3, 0):
        crew.press("1")
        crew.enter("B1")
        crew.press("D")
        crew.shoot((e, n + off, h))
        crew.press("1" * bool(off))
        assert fails(crew) == bool(off)
    assert not any(standings(crew).values())


def test_shots_before_the_power_on_question_is_answered_are_cleared_by_it(tmp_path):
    crew = with_two_points(tmp_path)
    crew.power_cycle(confirm=False)
    crew.shoot(site.DETAIL[2])
    assert crew.signal == "warn" and standings(crew)["3"] == "in doubt"
    crew.press("DDD")
    assert standings(crew)["3"] == "in doubt"
    crew.press("#")
    assert crew.rows[0] == "✓ 3" and not any(standings(crew).values())


def test_a_peg_from_a_setup_in_doubt_takes_an_override(tmp_path):
    crew = with_station(tmp_path)
    crew.power_cycle(confirm=False)
    crew.press("C")
    stake(crew, "C1")
    crew.shoot(DESIGNS["C1"])
    crew.press("D5D")
    assert not crew.at("C1S")
    crew.press("5#")
    assert crew.rows[0] == "‼ C1S" and standings(crew)["C1S"] == "in doubt"


def test_three_faulty_lines_at_once_are_each_seen(tmp_path):
    crew = with_two_points(tmp_path)
    lines = []
    for mark in site.DETAIL[2:] + site.DETAIL[2:]:
        crew.instrument.aim(*mark, 1.5)
        lines.append(crew.instrument.record(1))
    crew.feed(
        lines[0][:60] + b"\r\n" + lines[1].replace(b"22.", b"21.") + b"\0" + lines[2] + lines[3]
    )
    seen = []
    while "FAIL" in crew.rows[0]:
        seen.append(words(crew))
        crew.press("C")
    assert [
        cause in text for cause, text in zip(("missing", "twice", "lost"), seen, strict=True)
    ] == [True] * 3


def test_a_flood_of_faulty_lines_is_counted(tmp_path):
    crew, count = Crew(tmp_path, TotalStation()), 0
    crew.feed(b"110001+00000001 21.322+1000000\r\n" * 30)
    while "FAIL" in crew.rows[0]:
        others = crew.controller.top.others
        count += 1 + others
        crew.press("C")
    assert count == 30


def test_a_point_computed_from_one_in_doubt_is_in_doubt(tmp_path):
    crew = with_two_points(tmp_path)
    crew.power_cycle(confirm=False)
    crew.shoot(site.DETAIL[2])
    crew.home()
    crew.choose("Geometry", "Bearing")
    crew.press("D")
    for text in ("3", 50, 10):
        crew.enter(text)
        crew.press("D")
    assert "A point is in doubt" in crew.text
    crew.press("D1D")
    assert standings(crew)["4"] == "in doubt"


def test_a_correction_that_changes_nothing_says_so(tmp_path):
    crew = with_two_points(tmp_path)
    size = crew.journal.stat().st_size
    crew.press("52D")
    assert crew.rows[-1] == "Nothing changes" and crew.journal.stat().st_size == size
