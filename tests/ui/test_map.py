"""The map, read from the display's pixels."""

import math

import pytest

from support.field import Crew, on_site
from support.frames import assert_recorded
from support.staking import DESIGNS, STATION, hold, near, stake, with_receiver, with_station
from support.unix_port import assert_same_on_micropython
from tribrach.core import M
from tribrach.job.entries import point_entry
from tribrach.job.point import COMPUTED, CONTROL, DESIGN
from tribrach.workflows.map.rules import linework
from tribrach_host.sim import pixels, site

SQUARE, CROSS, DOT, NOTHING = "###/#.#/###", "#.#/.#./#.#", ".../.#./...", ".../.../..."
TRIANGLE, PLUS, DIAMOND = ".#./#.#/#.#", ".#./###/.#.", "###/###/###"


def at(east, north):
    return STATION[0] + east, STATION[1] + north, STATION[2]


def around(crew, mark, bar=20, middle=STATION):
    """The 3 by 3 pixels at a mark, when 25 of them are `bar` metres."""
    x = 64 + round((mark[0] - middle[0]) * 25 / bar)
    y = 34 - round((mark[1] - middle[1]) * 25 / bar)
    rows = [[pixels.pixel(crew.frame, x + i, y + j) for i in (-1, 0, 1)] for j in (-1, 0, 1)]
    return "/".join("".join(".#"[lit] for lit in row) for row in rows)


def open_map(crew, keys=""):
    crew.home()
    crew.press("56" + keys)
    crew.wait(600)


def code(crew, *points):
    for text, east, north in points:
        crew.add_entries([("M", "code", text)])
        crew.shoot(at(east, north))


@pytest.fixture
def crew(tmp_path):
    return with_station(tmp_path / "flash")


def test_a_site_is_drawn_picked_and_staked(crew, tmp_path):
    crew.load({"K": at(-40, 16)})
    crew.load({"7": at(-24, -12), "8": at(-16, -12)}, DESIGN)
    crew.load({"X": at(-40, -8)}, COMPUTED)
    code(crew, ("BLDG", 16, 4), ("BLDG", 40, 4), ("BLDG", 40, 16), ("BLDG C", 16, 16))
    code(crew, ("KERB", -28, 4), ("KERB A", -20, 12), ("KERB E", -12, 4), ("TREE", 40, -12))
    stake(crew, "7")
    crew.shoot(at(-24, -12))
    crew.press("5")
    crew.shoot(at(8, -16))
    open_map(crew)
    whole = crew.frame
    assert crew.rows[0] == "Map  # Keys       20m"
    marks = (-40, 16), (-16, -12), (-24, -12), (-40, -8), (40, -12), (8, -16)
    shapes = [around(crew, at(*mark)) for mark in marks]
    assert shapes == [TRIANGLE, SQUARE, CROSS, PLUS, DOT, DIAMOND]
    assert around(crew, at(16, 9.6)) == ".#./.#./.#."  # the side that closes the building
    for turn in range(0, 181, 15):
        on_arc = at(-20 + 8 * math.cos(math.radians(turn)), 4 + 8 * math.sin(math.radians(turn)))
        assert "#" in around(crew, on_arc)
    assert around(crew, at(-24, 8)) == NOTHING  # its chord
    crew.press("#")
    keys = crew.frame
    crew.press("C")
    assert crew.frame == whole
    crew.press("48")
    crew.press("B")
    assert crew.rows[0].split() == ["7", "staked"]
    crew.press("BB")
    assert crew.rows[0].split() == ["8", "design"]
    crew.press("3")
    assert_recorded("map", whole, crew.frame, keys)
    crew.press("*")
    assert crew.rows[0] == "8" and f"{at(-16, -12)[0]:.3f}" in crew.text
    crew.press("CD")
    assert len(crew.controller.stack) == 2
    assert crew.controller.top.role == "stakeout point 8"
    open_map(crew, "0")
    assert_same_on_micropython(crew, tmp_path)


def test_panning_and_zooming_keep_every_point_in_its_place(crew):
    open_map(crew, "6")
    assert around(crew, DESIGNS["C1"], 20, at(25.6, 0)) == SQUARE
    crew.press("83")
    assert around(crew, DESIGNS["C1"], 10, at(25.6, -12.8)) == SQUARE
    crew.press("24")
    panned = crew.frame
    crew.press("13")
    assert crew.frame == panned
    crew.press("0")
    assert crew.rows[0].endswith("200m")
    found = set()
    for _ in range(6):
        crew.press("A")
        found.add(crew.rows[0].split()[0])
    assert found == {*DESIGNS, *site.CONTROL}


def test_a_point_that_was_moved_renamed_or_withdrawn_leaves_no_trace(crew):
    crew.load({"1": at(-20, 8), "2": at(-12, 8)}, DESIGN)
    crew.shoot(at(20, 8))
    crew.press("4D")
    crew.controller.book.mark()
    crew.load({"1": at(-20, -8)}, DESIGN)
    crew.add_entries([("R", "", "2", "22")])
    for _ in range(2):  # with the new records in RAM, and in flash
        open_map(crew)
        assert [around(crew, at(*mark)) for mark in ((-20, 8), (20, 8))] == [NOTHING] * 2
        assert around(crew, at(-20, -8)) == SQUARE
        assert [id for _, id in crew.controller.top.plot.near] == ["S1", "C3", "22", "1", "C1"]
        crew.controller.book.mark()


def test_a_shot_is_recorded_and_drawn_and_shots_can_be_hidden(crew):
    open_map(crew)
    for mark in at(-20, 8), at(24, 8):
        crew.shoot(mark)
        assert around(crew, mark) == DIAMOND
    assert crew.at("2") and around(crew, at(-20, 8)) == DOT
    crew.press("9")
    assert around(crew, at(-20, 8)) == NOTHING
    crew.press("5")
    assert around(crew, DESIGNS["C3"], 20, at(24, 8)) == SQUARE
    crew.press("5")
    assert around(crew, DESIGNS["C3"]) == SQUARE


def test_lines_keep_their_order_across_batches(crew, monkeypatch):
    code(crew, ("KERB1", -40, 8), ("KERB2", -40, -8), ("KERB1", -24, 8), ("KERB2 E", -24, -8))
    code(crew, ("KERB1 B", 16, 8), ("KERB1", 40, 8), ("KERB2", 16, -8), ("TREE", 40, -8))
    open_map(crew)
    whole, level = crew.frame, ".../###/..."
    marks = (-32, 8), (-32, -8), (28, 8), (-12, 8), (-12, -8), (28, -8)
    assert [around(crew, at(*mark)) for mark in marks] == [level] * 3 + [NOTHING] * 3
    monkeypatch.setattr(linework, "BATCH", 2)
    open_map(crew)
    assert crew.frame == whole


def test_design_lines_keep_apart_and_a_peg_or_a_point_with_no_position_joins_nothing(crew):
    for id, east in ("7", -40), ("8", -24):
        mark = [round(value * M) for value in at(east, -8)]
        crew.add_entries([point_entry(DESIGN, id, mark, "WALL")])
    code(crew, ("WALL", -40, 8), ("WALL", -24, 8))
    crew.add_entries([point_entry(COMPUTED, "9", (None, None, 0), "WALL")])
    code(crew, ("WALL", -12, 8))
    stake(crew, "8")
    crew.shoot(at(-24, -8))
    crew.press("5")
    assert crew.job.points.get("8S").code == "WALL"
    open_map(crew)
    marks = (-32, -8), (-32, 8), (-32, 0), (-18, 8), (-18, 0)
    assert [around(crew, at(*mark)) for mark in marks] == [".../###/..."] * 2 + [NOTHING] * 3


def test_arcs_in_a_row_follow_their_circle(crew):
    def on_circle(turn):
        return -24 + 14 * math.cos(math.radians(turn)), 14 * math.sin(math.radians(turn))

    texts = "EDGE", "EDGE A", "EDGE A", "EDGE"
    code(crew, *[(text, *on_circle(20 + 95 * i)) for i, text in enumerate(texts)])
    open_map(crew)
    assert all("#" in around(crew, at(*on_circle(turn))) for turn in range(20, 306, 15))
    assert around(crew, at(*on_circle(345))) == NOTHING


def test_the_pole_of_a_trial(crew):
    stake(crew, "C1")
    crew.shoot(at(16, -8))
    crew.press("C")
    crew.choose("Map")
    assert around(crew, at(16, -8)) == DIAMOND


def test_the_rover_moves_and_goes_when_its_fix_is_stale(tmp_path):
    crew = with_receiver(tmp_path / "flash")
    hold(crew, near(DESIGNS["C1"]))
    open_map(crew, "7")
    crew.enter("C1")
    crew.press("C")
    assert crew.rows[0].endswith("200m")
    for east in 160, -240:
        hold(crew, near(DESIGNS["C1"], east, 0))
        crew.wait(600)
        assert around(crew, near(DESIGNS["C1"], east, 0), 200, DESIGNS["C1"]) == DIAMOND
    crew.connect()
    crew.wait(2500)
    assert crew.rows[0].startswith("Stale fix")
    assert around(crew, near(DESIGNS["C1"], -240, 0), 200, DESIGNS["C1"]) == NOTHING
    crew.connect(crew.receiver)
    crew.press("DD")
    assert crew.controller.top.live and crew.controller.top.label == "C1"
    crew.connect()
    crew.wait(10_000)
    open_map(crew, "DD")
    assert not crew.controller.top.live


def test_a_large_job_is_drawn_in_steps_that_a_key_interrupts(tmp_path):
    crew = on_site(tmp_path / "flash")
    marks = {str(i): at(i % 40 * 4 - 80, i // 40 * 4 - 30) for i in range(600)}
    crew.load(marks, DESIGN)
    crew.set_up()
    crew.home()
    crew.press("5")
    for key in "61":
        crew.board.keys.append(key)
        crew.wait(10)
        assert crew.rows[-1].startswith("Drawing points")
    assert crew.rows[0].endswith("50m")
    crew.wait(1000)
    assert "Drawing" not in crew.text
    near = crew.controller.top.plot.near
    assert len(near) == 12 and {"S1", "300", "340"} <= {id for _, id in near}


def test_an_empty_job_and_one_in_feet(tmp_path):
    crew = Crew(tmp_path / "flash")
    crew.choose("Map")
    crew.press("0D")
    assert crew.rows[-1] == "No point in view"
    crew.press("5" + "1" * 25 + "2" + "3" * 25)
    crew.load({}, length="usft")
    crew.add_entries([point_entry(CONTROL, str(i), (i * 100 * M, 0, None)) for i in range(2)])
    open_map(crew)
    assert crew.rows[0].endswith(" 100ft")
    assert around(crew, (100, 0), 30.48, (50, 0)) == TRIANGLE
