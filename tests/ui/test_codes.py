"""The code typed in Measure belongs to the points that are measured there."""

import pytest

from support.staking import DESIGNS, hold, stake, with_receiver, with_station
from support.traversing import CONNECTED, SIDE, Party
from tribrach.job import corrections
from tribrach_host.sim import site


def code(crew, id):
    return crew.job.points.get(id).code


@pytest.mark.parametrize("designed", ["PIER", ""])
def test_an_as_staked_point_takes_the_code_of_its_design_point(tmp_path, designed):
    crew = with_station(tmp_path)
    if designed:
        corrections.set_code(crew.controller.book, "C1", designed)
    crew.press("2")
    crew.enter("KERB")
    stake(crew, "C1")
    crew.shoot(DESIGNS["C1"])
    crew.press("5")
    crew.home()
    crew.choose("Measure")
    crew.shoot(site.DETAIL[0])
    assert (code(crew, "C1S"), code(crew, "1")) == (designed, "KERB")
    corrections.set_code(crew.controller.book, "C1S", "NAIL")
    assert code(crew, "C1S") == "NAIL"
    crew.assert_host_agrees()


def test_so_does_one_staked_with_a_receiver(tmp_path):
    crew = with_receiver(tmp_path)
    corrections.set_code(crew.controller.book, "C1", "PIER")
    crew.add_entries([("M", "code", "KERB")])
    stake(crew, "C1")
    hold(crew, DESIGNS["C1"])
    crew.press("D")
    crew.wait(3000)
    assert code(crew, "C1S") == "PIER"
    crew.assert_host_agrees()


def test_traverse_stations_get_no_code_but_side_shots_do(tmp_path):
    party = Party(tmp_path)
    party.add_entries([("M", "code", "KERB")])
    party.begin("702", tie="701")
    party.run(CONNECTED[:3])
    party.press("2")
    party.shoot(SIDE)
    assert (code(party, "T1"), code(party, "1")) == ("", "KERB")
    party.assert_host_agrees()
