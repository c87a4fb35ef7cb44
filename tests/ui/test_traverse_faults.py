"""Traverses that go wrong, and how they are put right."""

import pytest

from support.frames import assert_recorded
from support.traversing import CONNECTED, SIDE, Party, shifted
from support.unix_port import assert_same_on_micropython
from tribrach.core import M
from tribrach.job import corrections
from tribrach.job.point import ADJUSTED, STATION
from tribrach_host.demo.traverse import ROUTE
from tribrach_host.traverse_sheet import sheets

BAD_ANGLE = {("T2", "T3"): shifted("T2", "T3", across=0.4)}


@pytest.fixture
def party(tmp_path):
    return Party(tmp_path / "flash")


def dismiss(party):
    while "WARN" in party.rows[0] or "D OK" in party.rows[-1] or "D more" in party.rows[-1]:
        party.press("C")


def careless(party, wrong, start="Known backsight"):
    """Up to the closing shot, past every warning."""
    party.begin("702", start, "701" if start != "No bearing" else None)

    def after(id):
        dismiss(party)
        if id == "T2":
            party.shoot(SIDE)
            dismiss(party)

    party.run([None if start == "No bearing" else "701", *CONNECTED[1:-1]], wrong, after)


def test_a_wrong_angle_is_named_and_measured_again(party, tmp_path):
    careless(party, BAD_ANGLE)
    party.tie("T3", "703", "704")
    assert party.signal == "fail"
    frames = [party.frame]
    party.press("1")
    assert party.rows[:2] == ["Wrong angle at", "T2"]
    assert party.sheet().suspects[0][:2] == ("angle", ["T2"])
    frames.append(party.frame)
    party.press("1")
    party.stand("T2")
    party.shoot(ROUTE["T1"])
    frames.append(party.frame)
    party.power_cycle()
    for id, face in (("T3", 1), ("T3", 2), ("T1", 2)):
        party.shoot(ROUTE[id], face=face)
    party.shoot(SIDE)
    assert "Its traverse is in doubt" in " ".join(party.rows)
    party.press("D5")
    assert "Side shots in doubt" in party.text
    party.press("C")
    assert "PASS" in party.rows[0] and party.miss("T3") < 0.01
    assert_recorded("traverse-blunder", *frames, party.frame)
    party.press("5D")
    assert max(party.miss("1", SIDE), party.miss("2", SIDE), party.miss("T3")) < 0.006
    party.assert_host_agrees()
    assert_same_on_micropython(party, tmp_path)


def test_side_shots_from_a_wrong_backsight_are_turned_to_fit(party):
    careless(party, {("T2", "T1"): shifted("T2", "T1", along=0.1, across=1.5)})
    assert party.miss("1", SIDE) > 0.3
    party.press("12BB1")
    party.stand("T2")
    party.round("T1", "T3")
    party.press("5C5D")
    assert party.sheet().verdict == "pass" and party.miss("1", SIDE) < 0.006


@pytest.mark.parametrize("start", ["Known backsight", "No bearing"])
@pytest.mark.parametrize("at, to", [("T1", "T2"), ("T2", "T1")])
def test_a_wrong_distance_from_either_end_is_named_and_replaced(party, start, at, to):
    careless(party, {(at, to): shifted(at, to, along=0.6)}, start)
    party.press("1")
    assert party.rows[:2] == ["Wrong distance", "T1-T2"]
    party.press("1")
    party.stand("T1")
    party.round("702", "T2")
    dismiss(party)
    party.press("5")
    assert "PASS" in party.rows[0]
    party.press("5D")
    assert party.miss("T2") < 0.006


def test_nothing_is_claimed_where_nothing_can_be_told(party):
    careless(party, {("T2", "T3"): shifted("T2", "T3", across=2.0)}, "No bearing")
    party.press("1")
    assert party.rows[1] == "Can't tell" and party.sheet().suspects == []


def test_a_wrong_target_height_is_named_and_corrected(party):
    careless(party, {("T1", "T2"): shifted("T1", "T2", up=0.3)})
    party.press("1")
    assert party.rows[:2] == ["Wrong height", "T1-T2"]
    party.press("2B4")
    party.enter(1.8)
    party.press("CC")
    assert "PASS" in party.rows[0]
    party.press("5D")
    assert party.miss("T2") < 0.006
    party.assert_host_agrees()


def test_a_wrong_instrument_height_closes_but_is_not_accepted_unseen(party):
    stand = party.stand
    party.stand = lambda id: stand(id, 1.85 if id == "T2" else 1.58)
    careless(party, {})
    assert "PASS" in party.rows[0]
    party.press("5")
    assert "T1-T2" in party.text and "# Yes" in party.text
    party.press("C1BB2")
    party.enter(1.58)
    party.press("C5D")
    assert party.sheet().accepted and party.miss("T2") < 0.006 and party.miss("1", SIDE) < 0.006


def test_accepting_a_failure_is_deliberate_recorded_and_can_be_undone(party):
    careless(party, BAD_ANGLE)
    before = [party.at(id) for id in ("T2", "1")]
    party.press("5D")
    assert not party.sheet().accepted
    party.press("#")
    sheet = party.sheet()
    assert (sheet.accepted, sheet.overridden, sheet.verdict) == (True, True, "fail")
    assert any("Misclosure" in p.message for p in party.assert_host_agrees().problems())
    party.choose("No. 1")
    party.press("4D")
    assert [party.at(id) for id in ("T2", "1")] == before
    assert party.job.points.get("T2").kind == STATION and "FAIL" in party.rows[0]


def test_corrected_control_changes_the_adjustment(party):
    party.connected()
    party.press("5D")
    before, (e, n, h) = party.at("T2"), ROUTE["703"]
    at = [round(v * M) for v in (e + 0.02, n, h)]
    corrections.set_coordinates(party.controller.book, "703", at)
    assert party.at("T2")[0] - before[0] == pytest.approx(0.01, abs=0.002)
    party.assert_host_agrees()


def test_checks_at_a_station(party):
    party.begin("702", tie="701")
    party.shoot(ROUTE["704"])
    assert "Reference distance" in party.text
    party.press("1")
    party.round("701", "T1", faces=False)
    party.shoot(shifted("702", "T1", across=0.03), face=2)
    assert "Face I/II Hz" in party.text
    party.press("1")
    assert party.rows[1] == "→ T1"
    party.shoot(ROUTE["701"], face=2)  # out of order
    party.shoot(ROUTE["T1"], face=2)
    assert "Done" in party.text and party.miss("T1") < 0.005
    party.press("5")
    party.stand("T1")
    party.shoot(shifted("T1", "702", along=0.05))
    assert "Fore/back distance" in party.text
    party.press("C5")
    assert "Not measured yet" in party.text


def test_undo_goes_back_through_shots_and_setups(party):
    party.begin("702", tie="701")
    party.run(CONNECTED[:4])
    party.press("4D" * 4)
    assert party.at("T2") is None and party.rows[1] == "→ 702"
    party.press("4D")
    assert party.rows[0].startswith("At 702") and "Done" in party.text
    party.assert_host_agrees()


def test_a_foresight_needs_a_distance(party):
    party.begin("702", tie="701")
    for id, face in (("701", 1), ("T1", 1), ("T1", 2), ("701", 2)):
        party.shoot(ROUTE[id], face=face, distance=False)
    assert party.rows[2].endswith("distance") and party.at("T1") is None
    party.shoot(ROUTE["T1"])
    assert party.miss("T1") < 0.005


def test_a_known_point_shot_under_a_new_id_closes_once_it_is_named(party):
    party.begin("702", tie="701")
    party.run([*CONNECTED[:-2], "T4"], {("T3", "T4"): ROUTE["703"]})
    party.name("703")
    assert "PASS" in party.rows[0] and party.job.points.get("T4") is None


def test_ids_that_are_taken_are_refused_or_skipped(party):
    party.begin("702", tie="701")
    party.round("701", "T1")
    party.shoot(SIDE)
    party.press("5")
    party.stand("T1")
    party.press("21")
    party.enter("T2")
    party.shoot(SIDE)
    party.press("CC")
    assert party.controller.top.fore == "T3"
    party.name("1")
    assert "is taken" in party.text


def test_side_trips_and_a_renamed_station(party):
    party.begin("702", tie="701")
    party.run(CONNECTED[:4])
    party.press("5")
    party.stand("T2")
    party.shoot(ROUTE["T1"])
    party.shoot(ROUTE["T1"], face=2)
    party.press("2")
    party.shoot(SIDE)
    party.set_up("703", "704", ROUTE)
    corrections.rename(party.controller.book, "T1", "NAIL")
    party.load({"T1": SIDE})
    party.controller.book.mark()
    party.home()
    party.press("41")
    assert "Not set up" in party.text
    party.press("5")
    party.stand("T2")
    assert party.rows[1] == "→ NAIL"
    party.run(CONNECTED[2:-1])
    party.press("5D")
    assert party.job.points.get("NAIL").kind == ADJUSTED and party.at("T1") == SIDE
    assert party.miss("NAIL", ROUTE["T1"]) < 0.006 and party.miss("1", SIDE) < 0.006
    assert party.sheet().stations[1].id == "NAIL"
    party.assert_host_agrees()


def test_measuring_again_can_be_called_off(party):
    party.connected()
    before = party.sheet().misclosures
    party.press("1B1")
    party.stand("T1")
    party.shoot(ROUTE["702"])
    party.press("6")
    party.choose("Keep the old")
    party.press("5")
    assert "PASS" in party.rows[0] and party.sheet().misclosures == before


def test_several_traverses(party):
    party.begin("702", tie="701")
    party.run(CONNECTED[:4])
    party.begin("703", tie="704")
    party.round("704", SIDE)
    party.press("6")
    party.choose("Abandon")
    party.press("D")
    party.choose("No. 1")
    party.press("5")
    party.stand("T2")
    party.marks = {**ROUTE, "T4": ROUTE["T3"]}
    party.run(["T1", "T2", "T4", "703"])
    party.press("5D")
    party.power_cycle()
    found = sheets(party.assert_host_agrees().job)
    assert [(s.status, s.verdict) for s in found] == [("accepted", "pass"), ("abandoned", "open")]
    assert party.miss("T4") < 0.006 and party.miss("T3", SIDE) < 0.006


def test_a_station_in_the_index_is_measured_again(tmp_path):
    ids = ["701", "702", *(f"T{i}" for i in range(1, 20)), "703", "704"]
    marks = {id: (32390000.0 + 80 * i, 5489000.0 + 45 * (i % 2), 300.0) for i, id in enumerate(ids)}
    party = Party(tmp_path, marks)
    party.begin("702", tie="701")
    e, n, h = marks["T7"]
    party.run(ids[:-1], {("T6", "T7"): (e + 2.25, n + 4, h)}, lambda id: dismiss(party))
    party.tie("T19", "703", "704")
    party.press("12" + "B" * 6 + "1")
    party.stand("T6")
    party.round("T5", "T7")
    party.press("5")
    assert "PASS" in party.rows[0] and party.miss("T19") < 0.05
    party.press("5D")
    assert max(party.miss(id) for id in ids) < 0.015
    party.assert_host_agrees()
