"""Expected values come from plain floating-point geometry on the site's true positions."""

import math

import pytest

from support.field import Crew, on_site
from support.frames import assert_recorded
from support.unix_port import assert_same_on_micropython
from tribrach.job.point import COMPUTED, DESIGN
from tribrach_host.sim import site

E, N, H = site.CONTROL["S1"]
SCALE = site.scale(E, N, H)
SQUARE = {
    "11": (0, 0, 0),
    "12": (100, 0, 2),
    "13": (100, 80, 0),
    "14": (0, 80, 0),
    "15": (50, 81, 0),
}


@pytest.fixture
def crew(tmp_path):
    crew = on_site(tmp_path / "flash")
    crew.load({id: (E + e, N + n, H + h) for id, (e, n, h) in SQUARE.items()})
    return crew


def fill(crew, tool, *values):
    """Type each field in turn; None skips one."""
    crew.home()
    crew.choose("Geometry", tool)
    for value in values:
        crew.press("B" if value is None else "D")
        if value is not None:
            crew.enter(value)


def solve(crew, tool, *values):
    fill(crew, tool, *values)
    crew.choose("Result")


def store(crew, id="90", key="1"):
    """The stored point, from the corner 11."""
    crew.press(key)
    crew.enter(id)
    e, n, h = crew.at(id)
    return (e - E, n - N) if h is None else (e - E, n - N, h - H)


def shown(crew, label):
    row = next(row for row in crew.rows if row.startswith(label))
    return float(row.split()[-1].removesuffix("m2").rstrip("%"))


def near(value, mm=0.2):
    return pytest.approx(value, abs=mm / 1000)


def test_inverse_shows_grid_and_ground_only_where_they_differ(crew):
    solve(crew, "Inverse", "11", "12")
    assert [shown(crew, s) for s in ("Brg", "Grid", "dH")] == [100, 100, 2]
    assert shown(crew, "Ground") == near(100 / SCALE, 0.6)
    crew.load({}, projection="none", angle="dms", length="ft")
    solve(crew, "Inverse", "11", "14")
    assert "0°00'00\"" in crew.text and shown(crew, "Distance") == 262.467


@pytest.mark.parametrize(
    ("tool", "values", "wanted"),
    [
        ("Bearing", ("11", "300", "200"), (-200 * SCALE, 0)),
        ("Line-line", ("11", "13", "12", "14"), (50, 40)),
        ("Line-circle", ("11", "12", "14", "100"), (-math.sqrt((100 * SCALE) ** 2 - 6400), 0)),
        ("Foot", ("11", "12", "15"), (50, 0)),
        ("Chainage", ("11", "12", None, "40", "-5"), (40 * SCALE, 5 * SCALE)),
        ("Chainage", ("11", "12", "100.04", "50.02", None), (50, 0)),
        ("Intersect bear", ("11", "50", "12", "350"), (50, 50)),
    ],
)
def test_result_is_stored(crew, tool, values, wanted):
    solve(crew, tool, *values)
    assert store(crew) == near(wanted)
    assert crew.job.points.get("90").kind == COMPUTED
    crew.assert_host_agrees()


def test_second_solution_survives_power_cuts_as_a_design_point(crew, tmp_path):
    fill(crew, "Circle-circle", "11", "70", "12")
    crew.wait(400)
    crew.power_cycle()
    crew.press("4")
    crew.enter("70")
    form = crew.frame
    crew.press("D")
    left = crew.frame
    crew.press("3")
    crew.wait(400)
    crew.power_cycle()
    assert_recorded("geometry", form, left, crew.frame)
    assert store(crew, key="2") == near((50, -math.sqrt((70 * SCALE) ** 2 - 2500)))
    assert crew.job.points.get("90").kind == DESIGN
    assert_same_on_micropython(crew, tmp_path)


def test_weak_cut_gives_value_and_limit_and_needs_the_deliberate_key(crew):
    solve(crew, "Line-line", "11", "12", "14", "15")
    assert crew.signal == "fail" and "51x" in crew.text and "max 3x" in crew.text
    crew.press("D1D")
    assert "Store anyway" in crew.text
    assert store(crew, key="#") == near((-4000, 0))


@pytest.mark.parametrize(
    ("tool", "values", "message"),
    [
        ("Line-line", ("11", "12", "14", "13"), "parallel"),
        ("Circle-circle", ("11", "10", "12", "10"), "not meet"),
        ("Chainage", ("11", "12", "101", "5"), "max 0.020m"),
        ("Inverse", ("11",), "Give To"),
        ("Intersect sights", (), "Give Target"),
    ],
)
def test_no_answer_leaves_the_form(crew, tool, values, message):
    solve(crew, tool, *values)
    assert message in " ".join(crew.text.split())
    assert [screen.route for screen in crew.controller.stack if screen.route][-1].endswith("Form")


def test_area(crew):
    fill(crew, "Area", "11")
    crew.press("DDDD")
    crew.press("C2C")
    crew.choose("Result")
    assert (shown(crew, "Grid "), shown(crew, "Grid perim")) == (8000, 360)
    assert shown(crew, "Ground ") == pytest.approx(8000 / SCALE**2, abs=0.01)


def test_tie_starts_with_the_last_two_shots_and_takes_another(crew, tmp_path):
    crew.set_up()
    for mark in site.DETAIL[:3]:
        crew.shoot(mark)
    solve(crew, "Tie")
    assert shown(crew, "Ground") == near(math.dist(site.DETAIL[1][:2], site.DETAIL[2][:2]), 10)
    crew.press("C2")
    crew.wait(400)
    crew.power_cycle()
    crew.shoot(site.DETAIL[3])
    crew.press("D")
    assert shown(crew, "dH") == near(site.DETAIL[3][2] - site.DETAIL[1][2], 3)
    assert_same_on_micropython(crew, tmp_path)


def test_remote_height(crew):
    crew.set_up()
    crew.shoot((E + 30, N, H + 1))
    fill(crew, "Remote")
    crew.press("2")
    waiting = crew.frame
    crew.shoot((E + 30, N, H + 13), 0, face=2, distance=False)
    crew.press("D")
    assert shown(crew, "Above mark") == near(12, 5)
    assert_recorded("geometry-remote", waiting, crew.frame)
    assert store(crew) == near((30, 0, 13), 5)
    crew.press("C2")
    crew.shoot((E + 30, N + 0.5, H + 13), 0, distance=False)
    crew.press("D")
    assert "Beside the prism" in crew.text and "max 0.200m" in crew.text


def test_hidden_point_by_offsets(crew):
    crew.set_up()
    crew.shoot((E + 30, N, H))
    solve(crew, "Hidden by offsets", None, "2", "0.5", "-1")
    assert store(crew) == near((30.5, -2, -1), 5)


def test_hidden_point_by_rod(crew):
    crew.set_up()
    fill(crew, "Hidden by rod", "1", "0.5")
    for mark in ((E + 20, N, H + 2), (E + 20, N + 0.6, H + 1.2)):
        crew.press("D")
        crew.shoot(mark, 0)
    crew.press("D")
    assert store(crew) == near((20, 0.9, 0.8), 8)
    crew.press("C4")
    crew.shoot((E + 20, N + 0.7, H + 1.2), 0)
    crew.press("D")
    assert "Prism spacing" in crew.text


def test_intersected_peg_shows_its_shift_to_the_design(crew, tmp_path):
    peg = (E + 70, N + 20, H)
    crew.load({"50": (peg[0] - 0.04, peg[1] + 0.03, None)}, DESIGN)
    crew.set_up()
    fill(crew, "Intersect sights", "50")
    crew.shoot(peg, distance=False)
    assert "Sight not used" in crew.text
    for station, backsight in (("S1", "B1"), ("B1", "S1")):
        crew.set_up(station, backsight)
        fill(crew, "Intersect sights", "150")
        crew.shoot(peg, distance=False)
        if station == "S1":
            crew.choose("Result")
            assert "1 of the 2" in " ".join(crew.text.split())
    crew.press("D")
    crew.enter("50")
    crew.press("D")
    assert (shown(crew, "Move west"), shown(crew, "Move north")) == near((0.04, 0.03), 5)
    first = crew.frame
    crew.press("B")
    assert_recorded("geometry-shift", first, crew.frame)
    assert store(crew) == near((70, 20), 5)
    assert_same_on_micropython(crew, tmp_path)


def paper(crew, in_mm, *axes):
    fill(crew, "Paper plan", "500" if in_mm else "1000", "50" if in_mm else "100")
    crew.press("D" if in_mm else "B")
    for line, far, *lists in axes:
        crew.press("D")
        crew.enter(line)
        crew.press("D" if far else "B")
        for readings in lists:
            crew.press("D")
            for reading in readings.split():
                crew.enter(reading)
            crew.press("CC")


def test_paper_point_keeps_its_uncertainty(tmp_path):
    crew = Crew(tmp_path / "flash")
    east = "68400", True, "44.72 44.76", "99.84 99.86"
    paper(crew, False, east, ("26500", False, "44.11 44.12", "99.77 99.77"))
    crew.wait(400)
    form = crew.frame
    crew.power_cycle()
    crew.choose("Result")
    assert_recorded("geometry-paper", form, crew.frame)
    store(crew, key="2")
    assert crew.at("90")[:2] == near((68400 - 4474 / 99.85, 26500 + 4411.5 / 99.77))
    sigma = math.hypot(0.047, 0.047, 0.4474 * 0.083, 0.44115 * 0.083)
    assert crew.job.points.get("90").sigma / 1e5 == near(sigma)
    assert_same_on_micropython(crew, tmp_path)


def test_paper_readings_in_millimetres_that_disagree(tmp_path):
    crew = Crew(tmp_path)
    paper(crew, True, ("0", False, "20 21", "100 100"), ("0", False, "10 10", "99.5 99.5"))
    crew.choose("Result")
    assert "East offsets differ" in crew.text and "0.500m" in crew.text and "0.094m" in crew.text
    crew.press("D")
    assert (shown(crew, "E "), shown(crew, "N ")) == (10.25, 5.025)


def test_feet_dms_and_long_ids_keep_labels_and_digits(crew):
    long = "1234567890123456789012"
    crew.load({long: (E, N, H)}, length="usft", angle="dms")
    fill(crew, "Bearing", long, "270.0000", "12345.678")
    assert [row.split()[1:] for row in crew.rows[1:4]] == [
        ["From", "<0123456789012"], ["Bearing", "270°00'00\""], ["Distance", "12345.678"],
    ]  # fmt: skip
    crew.press("D")
    ground = 12345.678 * 1200 / 3937
    wanted = E - ground * site.scale(E - ground / 2, N, H)
    assert shown(crew, "E ") * 1200 / 3937 == near(wanted, 1)


def test_a_remote_sight_is_not_taken_for_the_point_with_its_record_number(crew):
    crew.set_up()
    crew.shoot((E + 30, N, H + 1))
    fill(crew, "Remote")
    crew.press("2")
    crew.instrument.aim(E + 30, N, H + 13, 0)
    crew.feed(crew.instrument.record("12", False))
    fill(crew, "Hidden by offsets")
    assert crew.rows[1].split() == ["1", "Prism", "1"]
    assert crew.assert_host_agrees().survey().observations[-1].target == "#3"


def test_a_form_resumes_at_its_first_open_field(crew):
    fill(crew, "Hidden by rod", "0.5", "1")
    crew.wait(500)
    frame = crew.frame
    crew.power_cycle()
    assert crew.frame == frame
