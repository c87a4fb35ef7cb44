"""A correction, a sync or another job must not leave a setup that no longer holds with its tick."""

import pytest
from pytest import approx

from support.field import HI, on_site
from support.staking import DESIGNS, stake, with_station
from support.traversing import Party
from support.unix_port import assert_same_on_micropython
from tribrach.core import M, SurveyError
from tribrach.job import corrections
from tribrach_host.demo.traverse import ROUTE
from tribrach_host.sim import site

S1, B1, B2 = site.CONTROL.values()
MARK = site.DETAIL[0]


@pytest.fixture
def crew(tmp_path):
    return with_station(tmp_path / "flash")


def fix(crew, id, *labels):
    crew.home()
    crew.choose("Points", "Search")
    crew.enter(id)
    crew.press("1D")
    crew.choose(*labels)


def type_east(crew, id, east):
    fix(crew, id, "Coordinates", "E")
    crew.enter(east)
    crew.choose("Store")


def shoot(crew, mark=MARK):
    crew.home()
    crew.choose("Measure")
    crew.shoot(mark)


def correct_hi(crew, hi):
    crew.home()
    crew.choose("Setup", "Correct HI")
    crew.enter(hi)


def test_a_mistyped_backsight_takes_the_acceptance_back(crew, tmp_path):
    type_east(crew, "B1", B1[0] + 0.4)
    assert crew.signal == "fail" and "Setup no longer fits" in crew.text
    crew.power_cycle()
    shoot(crew)
    assert "Setup not accepted" in crew.text
    type_east(crew, "B1", B1[0])
    shoot(crew, site.DETAIL[1])
    assert crew.signal == "pass" and crew.at("1") == approx(MARK, abs=0.005)
    crew.assert_host_agrees()
    assert_same_on_micropython(crew, tmp_path)


@pytest.mark.parametrize(
    "change",
    [lambda crew: correct_hi(crew, HI + 0.1), lambda crew: crew.load({}, projection="none")],
    ids=["height", "synced projection"],
)
def test_stake_out_says_that_the_setup_no_longer_fits(crew, change):
    change(crew)
    crew.wait(10)
    assert "Setup no longer fits" in crew.text
    stake(crew, "C1")
    assert "Setup not accepted" in crew.text


def test_a_warning_that_was_accepted_stays_accepted(crew):
    crew.instrument.set_up(*S1, HI + 0.03, 0)
    crew.home()
    crew.choose("Setup", "Known point")
    for text in ("S1", HI, "B1"):
        crew.enter(text)
    crew.shoot(B1)
    crew.press("C5#")
    crew.load({}, tol_face=0.02)
    crew.shoot(MARK)
    crew.press("4D")
    assert crew.job.setup.accepted and crew.job.setup.checks and "withdrawn" in crew.text


def test_a_station_that_is_given_anew_is_reported(crew):
    crew.load({"S1": (S1[0] + 0.1, *S1[1:])})
    crew.wait(10)
    assert "S1 has moved" in crew.text


def test_a_correction_that_fails_an_accepted_traverse_is_reported(tmp_path):
    party = Party(tmp_path)
    party.connected()
    party.press("5D")
    type_east(party, "703", ROUTE["703"][0] + 0.9)
    assert party.signal == "fail" and "Traverse 1 now fails" in party.text


def test_an_adjustment_under_a_setup_and_a_line_is_reported(tmp_path):
    party = Party(tmp_path, tol_position=0.01)
    party.load({"703": (ROUTE["703"][0] + 0.05, *ROUTE["703"][1:])})
    party.connected()
    party.home()
    party.choose("Stake out", "Line", "New line")
    party.enter("T2")
    party.enter("T3")
    party.home()
    party.choose("Setup", "Circle is set")
    party.enter("T3")
    party.press("D")
    party.enter(HI)
    party.home()
    party.choose("Traverse", "No. 1")
    party.press("55")
    party.press("#" if "# Yes" in party.text else "D")
    assert "T3 has moved" in party.text
    party.home()
    party.choose("Stake out", "Line", "Stake out")
    assert "T2 has moved" in party.text
    party.home()
    party.choose("Stake out", "Line", "Measure")
    assert "T2 has moved" in party.text


def test_an_unadjusted_station_is_questioned(tmp_path):
    party = Party(tmp_path)
    party.connected()
    party.home()
    party.choose("Setup", "Known point")
    party.enter("T2")
    assert "not adjusted" in " ".join(party.rows)


def test_a_job_that_is_opened_again_names_its_setup(crew):
    crew.home()
    crew.choose("Jobs", "New job")
    crew.enter("2")
    assert crew.rows[0].startswith("Job 2")
    crew.choose("Jobs", "JOB1")
    assert crew.signal == "warn" and "Still on S1?" in crew.text


def test_a_design_point_is_questioned_as_station_and_as_backsight(crew):
    crew.instrument.set_up(*DESIGNS["C1"], HI, 0)
    crew.home()
    crew.choose("Setup", "Known point")
    crew.enter("C1")
    assert "design point" in " ".join(crew.rows)
    crew.press("D")
    crew.enter(HI)
    crew.enter("B1")
    crew.press("1")
    crew.enter("C2")
    assert "design point" in " ".join(crew.rows)


def test_the_instrument_height_is_corrected_after_orienting_anew(tmp_path):
    crew = on_site(tmp_path)
    crew.load({"B3": (*B2[:2], None)})
    crew.set_up(backsight="B3", marks={"S1": S1, "B3": B2})
    crew.shoot(MARK)
    crew.home()
    crew.choose("Stake out", "Check backsight")
    crew.shoot(B2)
    crew.press("5#")
    shoot(crew, site.DETAIL[1])
    crew.power_cycle()
    correct_hi(crew, HI + 0.1)
    for id, mark in zip("12", site.DETAIL, strict=False):
        assert crew.at(id)[2] == approx(mark[2] + 0.1, abs=0.003)
    crew.assert_host_agrees()


def test_an_instrument_height_that_cannot_be_corrected_says_so(tmp_path):
    crew = on_site(tmp_path)
    crew.feed(masked(1, 100))
    correct_hi(crew, 1.6)
    assert "Not corrected" in crew.text


def masked(id, east, north=200):
    """A shot 10 m to the east, with its station's coordinates."""
    words = b"110002+%08d 21.322+10000000 22.322+10000000 31..00+00010000 " % id
    station = b"84..10+%05d000 85..10+%05d000 86..10+00010000 " % (east, north)
    return words + station + b"87..10+00001500 88..10+00001500 \r\n"


def test_guidance_follows_a_station_that_comes_with_the_trial(tmp_path):
    crew = on_site(tmp_path)
    crew.load({"9": (111, 200, 10)}, "d", projection="none")
    crew.feed(masked(1, 110, 100))
    stake(crew, "9")
    crew.feed(masked(2, 100))
    assert "OUT" in crew.rows[2] and crew.rows[2].endswith("1.000")


def test_a_target_height_is_corrected_for_one_setup_only(crew):
    crew.shoot(MARK)
    crew.set_up("B2", "B1")
    crew.press("1")
    crew.enter("1")
    crew.press("D")
    crew.shoot(MARK, ht=2.0)
    with pytest.raises(SurveyError, match="choose one"):
        corrections.set_target_height(crew.controller.book, "1", 2 * M)
    fix(crew, "1")
    crew.press("C")
    assert "Setups disagree" in crew.text
    fix(crew, "1", "Target height", "Shot 2")
    crew.enter(2.0)
    assert "Mean of 2 shots" in crew.text and crew.at("1") == approx(MARK, abs=0.005)
    crew.assert_host_agrees()


def test_a_shot_that_replaced_one_point_does_not_replace_the_next(crew):
    crew.shoot(MARK)
    crew.press("1")
    crew.enter("1")
    crew.press("D")
    crew.shoot(site.DETAIL[1])
    crew.press("2")
    crew.choose("Replace point")
    crew.press("D5")
    crew.choose("Other id")
    crew.enter("B2")
    assert crew.at("B2") == B2 and "Off the control" in crew.text
