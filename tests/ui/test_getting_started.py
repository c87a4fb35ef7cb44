"""How few keys it takes to begin."""

from pytest import approx

from support.field import HI, Crew, on_site
from support.frames import assert_recorded
from support.unix_port import assert_same_on_micropython
from tribrach.job.point import DESIGN
from tribrach_host.sim import site
from tribrach_host.sim.total_station import TotalStation


def keys(crew):
    return len([what for _, what in crew.script if isinstance(what, str)])


def test_from_a_new_job_to_the_first_shot_in_15_keys(tmp_path):
    crew = Crew(tmp_path / "flash", TotalStation())
    crew.instrument.set_up(1000, 5000, 100, HI, 0)
    crew.press("91D25")
    assert_recorded("assumed", crew.frame)
    crew.press("1" + "1*55D" + "1*6D")
    crew.shoot((1030, 5040, 101), 1.6)
    assert keys(crew) == 15 and crew.controller.name == "JOB2"
    assert crew.at("1") == approx((1030, 5040, 101), abs=0.005)
    assert crew.rows[0] == "? 1" and crew.signal == "pass"
    crew.assert_host_agrees()
    assert_same_on_micropython(crew, tmp_path)


def test_assumed_values_are_in_the_jobs_unit_and_can_be_changed(tmp_path):
    crew = Crew(tmp_path / "flash")
    crew.load({}, length="ft", order="NE")
    crew.choose("Setup", "Assumed", "Id")
    crew.enter("9")
    crew.press("3")
    crew.enter("2000")
    crew.press("1DD")
    assert crew.at("9") == approx((304.8, 609.6, 30.48))


def test_assuming_beside_other_points_takes_a_deliberate_key(tmp_path):
    crew = on_site(tmp_path / "flash")
    crew.set_up()
    crew.home()
    crew.press("291D")
    assert crew.rows[0] == "Assume anyway?"
    crew.press("#")
    crew.shoot(site.DETAIL[0])
    assert "Shot not used" in crew.text and not crew.at("1")
    crew.press("DDD")
    assert crew.job.setup.station == "S2" and crew.at("S1") == site.CONTROL["S1"]


def test_a_setup_on_two_imported_points_in_15_keys(tmp_path):
    crew = on_site(tmp_path / "flash")
    crew.load({str(i): site.DETAIL[0] for i in range(100, 140)}, DESIGN)
    crew.instrument.set_up(*site.CONTROL["S1"], HI, 137.25)
    crew.press("26")
    assert crew.rows[1:5] == ["1 B1", "2 B2", "3 S1", "4 Another point"]
    crew.press("3" + "1*55D")
    assert [row.split() for row in crew.rows[1:3]] == [["1", "B1", "134m"], ["2", "B2", "140m"]]
    crew.press("1" + "31*5D")
    crew.shoot(site.CONTROL["B1"])
    crew.press("5")
    assert keys(crew) == 15
    crew.shoot(site.DETAIL[0])
    assert crew.rows[0] == "✓ 1" and crew.at("1") == approx(site.DETAIL[0], abs=0.005)
    assert_same_on_micropython(crew, tmp_path)


def test_the_list_leaves_the_old_setup_and_gives_way_to_typing(tmp_path):
    crew = on_site(tmp_path / "flash")
    crew.set_up()
    crew.load({"B2": site.DETAIL[1]}, DESIGN)
    crew.home()
    crew.press("20")
    assert crew.rows[1:4] == ["1 S1", "2 B1", "3 Another point"]
    crew.shoot(site.DETAIL[0])
    assert "Shot not used" in crew.text
    crew.press("D3")
    crew.enter("B2")
    assert crew.rows[0] == "Use B2?" and crew.job.setup.trust.doubt
