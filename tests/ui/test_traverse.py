"""Each kind of traverse, from its first shot to its acceptance."""

import math

import pytest

from support.frames import assert_recorded
from support.traversing import CONNECTED, SIDE, Party
from support.unix_port import assert_same_on_micropython
from tribrach.core import M
from tribrach.job.point import ADJUSTED, STATION
from tribrach_host import results
from tribrach_host.demo.traverse import ROUTE
from tribrach_host.traverse_sheet import sheets

NEW = ("T1", "T2", "T3")
LOOP = ["701", "702", *NEW, "702"]


@pytest.fixture
def party(tmp_path):
    return Party(tmp_path / "flash")


def side_shot_at_t2(party):
    def after(id):
        if id == "T2":
            party.shoot(SIDE)
            party.press("C" * party.controller.top.modal)

    return after


def accept(party):
    party.press("5D")
    assert party.sheet().accepted
    for id in NEW:
        assert party.job.points.get(id).kind == ADJUSTED
        assert party.miss(id) < 0.006
    party.assert_host_agrees()


def test_the_screen_leads_through_a_round(party):
    party.begin("702", tie="701")
    frames = []
    for id, what, face in (
        ("701", "Back", 1),
        ("T1", "Fore", 1),
        ("T1", "Fore", 2),
        ("701", "Back", 2),
    ):
        assert party.rows[1] == "→ " + id
        assert party.rows[2].startswith(what) and party.rows[2].endswith("face " + "I" * face)
        frames.append(party.frame)
        party.shoot(ROUTE[id], face=face)
        assert party.signal == "pass"
    frames[1:] = [frames[2], party.frame]
    party.press("5")
    party.stand("T1")
    assert "Error so far" in party.text
    assert party.miss("T1") < 0.005
    assert_recorded("traverse-station", *frames, party.frame)


def test_connected_traverse_closes_at_the_shot_and_carries_side_shots(party, tmp_path):
    party.begin("702", tie="701")
    party.run(CONNECTED[:-2], after=side_shot_at_t2(party))
    party.press("5")
    party.stand("T3")
    party.name("703")
    party.round("T2", "703", faces=False)
    assert "PASS" in party.rows[0] and "Error at middle" in party.text
    assert party.rows[-1].startswith("→ 703 II")
    frames = [party.frame]
    party.shoot(ROUTE["703"], face=2)
    party.shoot(ROUTE["T2"], face=2)
    assert party.sheet().kind == "one bearing tie"
    party.tie("T3", "703", "704")
    assert [row.split()[0] for row in party.rows[1:6]] == [
        "Angle",
        "Along",
        "Across",
        "Linear",
        "Height",
    ]
    frames.append(party.frame)
    before, raw = party.at("1"), party.journal.read_bytes()
    party.press("5")
    assert_recorded("traverse-closure", *frames, party.frame)
    party.press("C")
    accept(party)
    assert party.journal.read_bytes().startswith(raw)
    assert party.at("1") != before and party.miss("1", SIDE) < 0.006
    party.home()
    party.choose("Measure")
    party.shoot(ROUTE["T3"])
    assert party.miss("2", ROUTE["T3"]) < 0.006
    assert_same_on_micropython(party, tmp_path)


@pytest.mark.parametrize(
    "start, route, reference, kind, checks",
    [
        ("No bearing", CONNECTED[:-1], None, "coordinates only", "along linear"),
        ("No bearing", CONNECTED[:-1], "704", "one bearing tie", "along across linear"),
        ("Backsight bearing", CONNECTED[:-1], "704", "connected", "angular along across linear"),
        ("First leg bearing", CONNECTED[:-1], None, "one bearing tie", "along across linear"),
        ("Known backsight", LOOP, None, "loop", "linear"),
        ("Known backsight", LOOP, "701", "loop", "angular linear"),
        ("Known backsight", LOOP, "T1", "loop", "angular linear"),
        ("First leg bearing", LOOP, "T1", "loop", "angular linear"),
        ("No bearing", LOOP, "701", "loop", "linear"),
    ],
)
def test_every_kind(party, start, route, reference, kind, checks):
    ties = {
        "Known backsight": "701",
        "Backsight bearing": party.bearing("702", "701"),
        "First leg bearing": party.bearing("702", "T1"),
    }
    party.begin("702", start, ties.get(start))
    back = "701" if "acksight" in start else None
    party.run([back, *route[1:]], after=side_shot_at_t2(party))
    if reference:
        party.tie("T3", route[-1], reference)
    sheet = party.sheet()
    assert (sheet.kind, sheet.verdict) == (kind, "pass")
    assert [row[0] for row in sheet.misclosures] == [*checks.split(), "height"]
    assert (party.at("1") is None) == (start == "No bearing")
    accept(party)
    assert party.miss("1", SIDE) < 0.008


def test_a_loop_with_no_bearing_closes_but_cannot_be_accepted(party):
    party.begin("702", "No bearing")
    party.run([None, *LOOP[1:]])
    party.tie("T3", "702", "T1")
    assert "PASS" in party.rows[0]
    party.press("5")
    assert "No bearing" in party.text and party.at("T2") is None


def test_an_open_traverse_is_not_called_adjusted(party):
    party.begin("702", tie="701")
    party.run(CONNECTED[:-2])
    party.press("6")
    party.choose("End it open")
    assert "OPEN" in party.rows[0] and "Error at end" in party.text
    party.press("5D")
    sheet = party.sheet()
    assert (sheet.kind, sheet.verdict, sheet.accepted) == ("open", "open", True)
    assert party.job.points.get("T3").kind == STATION
    sigmas = [station.sigma for station in sheet.stations]
    assert sigmas == sorted(set(sigmas)) and sigmas[-1] == pytest.approx(sheet.end_error, abs=2)


def test_it_resumes_after_a_power_cut_at_every_step(party):
    shoot, stand = party.shoot, party.stand

    def cut():
        party.wait(500)
        rows = party.rows
        party.power_cycle()
        party.wait(100)
        assert party.rows == rows

    party.shoot = lambda *args, **options: (shoot(*args, **options), cut())
    party.stand = lambda id: (stand(id), id in NEW and cut())
    party.connected()
    accept(party)


def test_the_sheet_adds_up(party):
    party.connected()
    accept(party)
    (sheet,) = sheets(party.assert_host_agrees().job)
    stations, values = sheet.stations, {row[0]: row[1] for row in sheet.misclosures}
    assert [sheet.backsight, *(s.id for s in stations), sheet.reference] == CONNECTED
    assert sum(s.angle_correction for s in stations) == values["angular"]
    assert sum(s.leg for s in stations[:-1]) == sheet.total
    shift = [sum(s.shift[i] for s in stations[:-1]) for i in range(3)]
    assert math.hypot(*shift[:2]) == pytest.approx(values["linear"], abs=3)
    assert shift[2] == pytest.approx(values["height"], abs=2)
    for station, ahead in zip(stations, stations[1:], strict=False):
        assert tuple(v / M for v in station.position) == party.at(station.id)
        true = math.dist(ROUTE[station.id][:2], ROUTE[ahead.id][:2])
        assert station.leg / M == pytest.approx(true, abs=0.002)
        assert station.fore / M - true > 0.02  # the ground is longer than the grid
    assert max(s.sigma for s in stations) == pytest.approx(sheet.middle_error, abs=2)


@pytest.mark.parametrize("rule", ["bw1", "salonen", "own"])
@pytest.mark.parametrize("units", [{"angle": "dms", "length": "usft"}, {"angle": "mil"}])
def test_limits_and_units_fit_the_screen(tmp_path, rule, units):
    party = Party(tmp_path, traverse_rule=rule)
    party.connected()
    party.load({}, **units)
    party.press("C5")
    text = party.text
    party.press("B")
    text += party.text
    assert "PASS" in text and "<" not in text and "Error at middle" in text
    assert ("/1:" in text) == (rule != "bw1")


def test_side_shots_wait_quietly_for_a_traverse_without_a_bearing(party):
    party.begin("702", "No bearing")
    party.round(None, "T1")
    party.shoot(SIDE)
    assert party.signal == "pass" and "1 stored" in party.text and party.at("1") is None
    (problem,) = party.assert_host_agrees().problems()
    assert "1: No coordinates. Its traverse has no bearing" in problem.message
    party.press("5")
    party.stand("T1")
    party.run(CONNECTED[1:-1])
    party.press("5D")
    assert party.miss("1", SIDE) < 0.015
    assert not party.assert_host_agrees().problems()


def test_measuring_at_the_next_station_without_moving_on_warns(party):
    party.begin("702", tie="701")
    party.round("701", "T1")
    party.shoot(ROUTE["T1"])
    assert party.signal == "pass"
    party.instrument.set_up(*ROUTE["T1"], 1.5, 12.0)
    party.shoot(ROUTE["702"])
    assert "At the next station?" in party.text
    party.press("1")
    assert party.at("1") and party.at("2") is None


def test_a_new_target_height_shows_at_once(party):
    party.begin("702", tie="701")
    party.press("3")
    party.enter(1.8)
    assert party.rows[0].endswith("HT 1.800")


def test_a_known_end_can_be_named_after_moving_on(party):
    party.begin("702", tie="701")
    party.run(CONNECTED[:-2])
    party.press("5")
    party.stand("T3")
    party.round("T2", "703")
    party.press("5")
    party.stand("703")
    party.press("4D")
    party.name("703")
    assert "PASS" in party.text


def test_stake_out_from_a_station_says_whether_it_is_adjusted(party):
    party.connected()
    for keys, note in (("", "? Traverse unadjusted"), ("155D", "Target height")):
        party.home()
        party.choose("Traverse")
        party.press(keys)
        party.home()
        party.choose("Stake out", "By id")
        party.enter("704")
        assert note in party.text


def test_the_foresight_comes_from_the_list(party):
    party.begin("702", tie="701")
    party.press("1B")
    party.choose("703")
    assert party.controller.top.fore == "703"


def test_moving_on_to_a_control_point_under_another_id_offers_to_close(party, tmp_path):
    party.begin("702", tie="701")
    for id, face in (("701", 1), ("703", 1), ("703", 2), ("701", 2)):
        party.shoot(ROUTE[id], face=face)
    party.press("5")
    assert "On a known point?" in party.text and "703" in party.text
    party.press("2")
    assert party.rows[0].startswith("HI on T1")
    party.press("C51D")
    assert "PASS" in party.rows[0]
    assert_same_on_micropython(party, tmp_path)


def test_a_shot_during_the_question_on_the_next_station_is_only_logged(party):
    party.begin("702", tie="701")
    for id, face in (("701", 1), ("T1", 1), ("T1", 2), ("701", 2)):
        party.shoot(ROUTE[id], face=face)
    party.press("5")
    known = results.point_ids(party.assert_host_agrees().job)
    party.shoot(ROUTE["T2"])
    assert party.signal == "warn" and "Shot not used" in party.text
    assert results.point_ids(party.assert_host_agrees().job) == known
    party.press("D")
    assert party.rows[0].startswith("HI on T1")
