"""Prism constants and the air: applied once, by the instrument or by the controller."""

import math

import pytest

from support.field import Crew, on_site
from support.frames import assert_recorded
from support.office import Office
from support.unix_port import assert_same_on_micropython
from tribrach.core import M
from tribrach.job import repairs
from tribrach_host.report import distances
from tribrach_host.sim import site

NEAR = site.DETAIL[0]
FAR = (site.CONTROL["S1"][0] + 600, site.CONTROL["S1"][1] + 800, 340.0)
HOT = {"air_by": "controller", "temperature": 30, "pressure": 950}
HOT_PPM = 33.4


def exact(crew, **settings):
    crew.instrument.sigma_angle = crew.instrument.sigma_distance = 0.0
    crew.set_up()
    crew.load({}, **settings)
    crew.press("3")
    crew.enter(1.5)
    return crew


def ready(root, **settings):
    return exact(on_site(root), **settings)


def take_mini(crew):
    crew.instrument.true_constant = 17.5
    crew.press("02")
    crew.enter("17.5")
    crew.press("D")


def miss(crew, mark, ht=1.5):
    """Of a new shot, in mm."""
    crew.shoot(mark, ht)
    return math.dist(crew.at(crew.job.last.id), mark) * 1000


@pytest.mark.parametrize(
    ("by", "keyed"), [("controller", 0), ("controller", 17.5), ("instrument", 17.5)]
)
def test_the_constant_is_applied_once(tmp_path, by, keyed):
    crew = ready(tmp_path, prism_by=by)
    take_mini(crew)
    crew.instrument.constant = keyed
    assert miss(crew, NEAR) < 0.5 and crew.signal == "pass"
    assert crew.rows[-2].endswith("MINI 1.500")
    crew.controller.book.mark()
    crew.power_cycle()
    assert math.dist(crew.at("1"), NEAR) < 0.0005
    crew.assert_host_agrees()


@pytest.mark.parametrize(("by", "keyed"), [("instrument", 0), ("controller", 34.4)])
def test_another_constant_in_the_instrument_is_a_doubt_until_it_is_answered(tmp_path, by, keyed):
    crew = ready(tmp_path, prism_by=by)
    take_mini(crew)
    crew.instrument.constant = keyed
    assert miss(crew, NEAR) > 16
    assert "Other prism constant" in crew.text and crew.assert_host_agrees().tally()["in doubt"]
    crew.press("3")
    crew.choose("Prism +18 is right")
    assert math.dist(crew.at("1"), NEAR) < 0.0012
    assert not crew.assert_host_agrees().tally()


def test_a_make_that_does_not_send_its_constant(tmp_path):
    crew = Crew(tmp_path, site.instrument(protocol="m5"))
    crew.load(site.CONTROL, projection="utm", protocol="m5")
    exact(crew)
    crew.home()
    crew.choose("Settings", "Prisms and air", "Constant", "controller")
    assert "applied twice" in " ".join(crew.rows) and crew.job.settings["prism_by"] == "instrument"
    crew.press("D")
    crew.home()
    crew.press("1")
    take_mini(crew)
    assert miss(crew, NEAR) < 1
    crew.assert_host_agrees()


def test_a_controller_that_has_no_constant_or_no_air_says_so(tmp_path):
    crew = ready(tmp_path, prism_by="controller", air_by="controller")
    crew.shoot(NEAR)
    assert [c.title for c in crew.job.last.checks] == ["No prism constant", "No air correction"]
    assert crew.assert_host_agrees().tally() == {"in doubt": ["1"]}


def test_reflectorless_gets_no_constant_and_no_height_and_the_pole_gets_its_own_back(tmp_path):
    crew = ready(tmp_path, prism_by="controller")
    crew.press("05D")
    crew.instrument.true_constant = crew.instrument.constant = 34.4
    crew.instrument.aim(*NEAR, 0.0)
    crew.instrument.ht = 1.5  # as it was keyed in there
    crew.feed(crew.instrument.record(1))
    assert math.dist(crew.at("1"), NEAR) < 0.0005 and crew.signal == "pass"
    assert crew.rows[-2].endswith("RL 0.000")
    take_mini(crew)
    assert crew.rows[-2].endswith("MINI 1.500")


@pytest.mark.parametrize("keyed", [0, 33, -12])
def test_the_air_is_applied_once_and_reaches_the_grid_distance(tmp_path, keyed):
    crew = ready(tmp_path, **HOT)
    crew.instrument.true_ppm, crew.instrument.ppm = HOT_PPM, keyed
    crew.shoot(FAR)
    assert math.dist(crew.at("1")[:2], FAR[:2]) < 0.002 and crew.signal == "pass"
    seen = crew.assert_host_agrees().observations()[-1]
    assert seen.grid_distance / M == pytest.approx(1000, abs=0.002)


def test_a_withdrawn_check_that_had_passed_leaves_no_doubt(tmp_path):
    crew = ready(tmp_path, prism_by="controller", target="tape", prism_tape=34.4)
    crew.instrument.true_constant = 34.4
    crew.press("1")
    crew.enter("B2")
    crew.press("D")
    crew.shoot(site.CONTROL["B2"])
    crew.press("4D")
    assert miss(crew, NEAR) < 0.5 and crew.signal == "pass"


def test_a_wrong_target_and_forgotten_air_are_corrected_on_the_keypad(tmp_path):
    crew = ready(tmp_path, prism_by="controller")
    take_mini(crew)
    crew.instrument.true_constant, crew.instrument.true_ppm = 0, HOT_PPM
    crew.shoot(FAR)
    for repair, value, off in (("Prism from here", "0", 0.0334), ("Air from here", "33.4", 0)):
        crew.home()
        crew.choose("Points", "Field book")
        crew.press("A" * ("Correction" in crew.rows[0]) + "D")
        crew.choose(repair)
        crew.enter(value)
        crew.press("D")
        assert math.dist(crew.at("1")[:2], FAR[:2]) == pytest.approx(off, abs=0.002)
    facts = distances.facts(crew.assert_host_agrees())
    assert ("Mini", "+0.0 mm, by a correction: 1 shot") in facts
    assert ("Air", "+33.4 ppm, by a correction: 1 shot") in facts
    with pytest.raises(ValueError, match="at most 250 ppm"):
        repairs.ppm_field("950")


def test_the_office_corrects_the_air_and_the_report_says_who_applied_what(tmp_path):
    crew = ready(tmp_path, prism_by="controller", **HOT)
    take_mini(crew)
    crew.shoot(NEAR)
    crew.shoot(FAR)
    line = crew.assert_host_agrees().events[-1].line
    run = Office(tmp_path).run
    moved = run("job", "correct", "JOB1", "--line", str(line), "--ppm", "-16.6")
    assert "-0.030" in moved and "-0.040" in moved  # 50 ppm of 600 m east and 800 m north
    run("report", "JOB1", "-o", str(tmp_path / "report.html"))
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "+17.5 mm, applied by the controller: 2 shots" in page
    assert "+33.4 ppm for 30 °C and 950 hPa, applied by the controller: 1 shot" in page
    assert "-16.6 ppm, by a correction: 1 shot" in page


def test_a_job_that_names_no_target_journals_its_shots_as_before(tmp_path):
    crew = ready(tmp_path)
    crew.shoot(NEAR)
    record = crew.assert_host_agrees()
    assert "0" not in record.events[-1].entry and distances.facts(record) == []


def test_the_screens_and_the_linked_firmware(tmp_path):
    crew = ready(tmp_path / "flash", prism_by="controller", prism_std=0, **HOT)
    crew.instrument.true_constant, crew.instrument.true_ppm = 17.5, HOT_PPM
    frames = []
    for keys in ("02", "17*5D", "1*3D0", "7", "CC9"):
        crew.press(keys)
        frames.append(crew.frame)
    crew.press("1824#1*1")
    assert miss(crew, NEAR) < 0.5
    frames.append(crew.frame)
    crew.press("71")
    crew.shoot(FAR)
    crew.press("4D")
    crew.power_cycle()
    assert_recorded("targets", *frames)
    assert_same_on_micropython(crew, tmp_path)
