import pytest

from support.field import on_site
from support.frames import assert_recorded
from support.unix_port import assert_same_on_micropython
from tribrach_host.sim.site import CONTROL, DETAIL


@pytest.fixture
def crew(tmp_path):
    return on_site(tmp_path / "flash")


def show(crew, id):
    crew.home()
    crew.choose("Points", "Search")
    crew.enter(id)
    crew.choose(id)


def test_a_typed_point_is_exact_and_never_overwrites(crew):
    crew.enter_point("a-1/X", (99999999.999, -5489079.886, -2.45))
    assert crew.at("a-1/X") == (99999999.999, -5489079.886, -2.45)
    crew.choose("Points", "Enter", "Id")
    crew.enter("S1")
    assert "There is a point S1" in crew.text


def test_a_half_typed_point_survives_a_power_cut(crew):
    crew.choose("Points", "Enter", "E")
    crew.enter(12.5)
    crew.power_cycle()
    assert crew.rows[2].endswith("12.500")


def test_browsing_walks_both_ways_past_withdrawn_and_renamed_points(crew, tmp_path):
    crew.set_up()
    for mark in DETAIL:
        crew.shoot(mark)
    show(crew, "2")
    crew.press("D")
    crew.choose("Withdraw")
    crew.press("#")
    show(crew, "1")
    crew.press("D")
    crew.choose("Rename")
    crew.enter("NEW")
    assert crew.rows[0] == "NEW" and crew.at("NEW") == pytest.approx(DETAIL[0], abs=0.004)
    crew.home()
    crew.choose("Points", "Browse")
    seen = []
    for key in "AAAAAABBB":
        seen.append(crew.rows[0])
        crew.press(key)
    assert seen == ["NEW", "4", "3", "B2", "B1", "S1", "S1", "B1", "B2"]
    assert "NEW" in [seen.target for seen in crew.assert_host_agrees().observations()]
    assert_same_on_micropython(crew, tmp_path)


def test_search_is_in_natural_order_among_many(crew):
    crew.load({f"K{i}": (i, i, None) for i in range(500, 0, -1)})
    crew.choose("Points", "Search")
    crew.enter("K4")
    assert [row[2:] for row in crew.rows[1:4]] == ["K4", "K40", "K41"]
    listed = crew.frame
    crew.press("2")
    assert crew.rows[1].split() == ["E", "40.000"]
    assert_recorded("points", listed, crew.frame)


def test_a_station_can_be_picked_from_the_list(crew):
    crew.choose("Setup", "Known point")
    crew.press("B")
    crew.choose("B2")
    assert crew.rows[0].startswith("Instr. height")


def test_correcting_the_station_moves_its_shots(crew):
    crew.set_up()
    crew.shoot(DETAIL[0])
    show(crew, "S1")
    crew.press("D")
    crew.choose("Coordinates", "H")
    crew.enter(CONTROL["S1"][2] + 1)
    crew.choose("Store")
    assert crew.at("1")[2] == pytest.approx(DETAIL[0][2] + 1, abs=0.003)
    crew.assert_host_agrees()


def test_withdrawing_the_station_takes_the_coordinates_of_its_shots(crew):
    crew.set_up()
    crew.shoot(DETAIL[0])
    show(crew, "S1")
    crew.press("D")
    crew.choose("Withdraw")
    crew.press("#")
    assert crew.at("1") is None
