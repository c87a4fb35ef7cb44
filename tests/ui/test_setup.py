import math

import pytest

from support.field import HI, on_site
from support.frames import assert_recorded
from support.unix_port import assert_same_on_micropython
from tribrach_host.sim import pixels
from tribrach_host.sim.site import CONTROL, DETAIL

E, N, H = HERE = (32392700.0, 5489050.0, 311.5)


def around(bearing, distance, centre=HERE):
    angle = bearing * math.pi / 200
    return centre[0] + distance * math.sin(angle), centre[1] + distance * math.cos(angle), H + 2


RING = {f"C{i}": around(5 + i * 66, 80 + 15 * i) for i in range(6)}


@pytest.fixture
def crew(tmp_path):
    return on_site(tmp_path / "flash")


def start(crew, kind, mark, *answers):
    crew.instrument.set_up(*mark, HI, 391.5)
    crew.choose("Setup", kind)
    for answer in answers:
        crew.enter(answer)


def sight(crew, id, mark, **options):
    while "D OK" in crew.rows[-1] or "D more" in crew.rows[-1]:
        crew.press("D")
    crew.press("1")
    crew.enter(id)
    crew.shoot(mark, **options)


def free(crew, marks, truth=None, **options):
    crew.load(marks)
    start(crew, "Free station", HERE, "FS", HI, next(iter(marks)))
    for id, mark in (marks | (truth or {})).items():
        sight(crew, id, mark, **options)


def assert_measures_true(crew):
    crew.shoot(DETAIL[0])
    assert crew.signal == "pass"
    assert crew.at("1") == pytest.approx(DETAIL[0], abs=0.004)
    crew.assert_host_agrees()


def test_two_backsights_across_a_power_cut(crew):
    start(crew, "Known point", CONTROL["S1"], "S1", HI, "B1")
    waiting = crew.frame
    crew.power_cycle()
    assert crew.frame == waiting
    crew.shoot(CONTROL["B1"])
    sight(crew, "B2", CONTROL["B2"], distance=False)
    assert crew.rows[0] == "✓ S1" and "2 sights" in crew.text
    assert_recorded("setup", waiting, crew.frame)
    crew.press("5")
    assert_measures_true(crew)


@pytest.mark.parametrize(
    ("shift", "title", "signal"),
    [((0.02, 0.025, 0), "Backsight distance", "warn"), ((0, 0, 0.1), "Backsight height", "fail")],
)
def test_a_backsight_that_disagrees(crew, shift, title, signal):
    start(crew, "Known point", CONTROL["S1"], "S1", HI, "B1")
    crew.shoot([a + b for a, b in zip(CONTROL["B1"], shift)])
    assert (crew.rows[1], crew.signal) == (title, signal) and "max 0.020m" in crew.text
    crew.press("D5D")
    assert "Accept this setup?" in crew.text, "D must not accept a warning"
    crew.press("C")
    crew.home()
    crew.shoot(DETAIL[0])
    assert "Setup not accepted" in crew.text


def test_the_wrong_backsight_gives_no_orientation_until_it_is_renamed(crew):
    start(crew, "Known point", CONTROL["S1"], "S1", HI, "B1")
    crew.shoot(CONTROL["B2"])
    assert crew.signal == "fail" and crew.job.setup.place(crew.job.settings) is None
    crew.press("2")
    crew.enter("B2")
    crew.press("5")
    assert_measures_true(crew)


def test_orientation_by_a_typed_bearing(crew):
    start(crew, "Known + bearing", CONTROL["S1"], "S1", HI, "50")
    crew.shoot(around(50, 900, CONTROL["S1"]), distance=False)
    crew.press("5")
    assert_measures_true(crew)


def test_a_circle_that_reads_bearings_and_a_corrected_instrument_height(crew):
    start(crew, "Circle is set", CONTROL["S1"], "S1", 1.25)
    crew.instrument.zero_bearing = 0
    crew.shoot(DETAIL[0])
    crew.home()
    crew.choose("Setup", "Correct HI")
    crew.enter(HI)
    assert crew.at("1") == pytest.approx(DETAIL[0], abs=0.004)


@pytest.mark.parametrize("method", ["adjust", "helmert"])
def test_a_free_station_by_either_method(crew, method):
    free(crew, dict(list(RING.items())[:4]))
    crew.shoot(RING["C3"], face=2)
    if method == "helmert":
        crew.press("4")
        crew.choose("Method")
        assert "Helmert" in crew.text
        crew.press("C")
    crew.power_cycle()
    assert crew.job.setup.method == method and crew.rows[0] == "✓ FS"
    crew.press("5")
    assert crew.at("FS") == pytest.approx(HERE, abs=0.002)
    assert_measures_true(crew)


def test_a_moved_mark_is_named_and_left_out(crew, tmp_path):
    e, n, h = RING["C5"]
    free(crew, RING, {"C5": (e + 0.05, n, h)})
    found = crew.frame
    assert crew.signal == "fail" and "Faulty sight C5" in crew.text
    crew.press("12")
    listed = crew.frame
    assert crew.rows[6].endswith("off")
    crew.press("C4")
    assert_recorded("free-station", found, listed, crew.frame)
    crew.press("C5")
    assert crew.at("FS") == pytest.approx(HERE, abs=0.002)
    assert_same_on_micropython(crew, tmp_path)


@pytest.mark.parametrize(("slip", "early"), [(0, False), (0.05, False), (3, True), (80, True)])
def test_a_sight_that_is_far_out_fails_before_it_is_named(crew, monkeypatch, slip, early):
    shown, show = [], crew.board.display.show
    monkeypatch.setattr(
        crew.board.display, "show", lambda *page: (show(*page), shown.append(crew.frame))
    )
    e, n, h = RING["C5"]
    free(crew, RING, {"C5": (e + slip, n, h)})
    first = [frame for frame in shown if "Finding the cause." in pixels.read(frame)]
    assert bool(first) == early and ("Faulty sight C5" in crew.text) == bool(slip)
    if slip == 3:
        assert_recorded("far-out", first[0], crew.frame)


@pytest.mark.parametrize("remedy", ["Measure again", "Other id"])
def test_a_sight_to_the_wrong_mark_is_put_right(crew, remedy):
    crew.load(RING)
    free(crew, dict(list(RING.items())[:5]), {"C1": RING["C5"]})
    assert "Faulty sight C1" in crew.text
    crew.press("C2")
    crew.choose("C1", remedy)
    if remedy == "Other id":
        crew.enter("C5")
    else:
        crew.shoot(RING["C1"])
    assert crew.rows[0] == "✓ FS" and "5 sights" in crew.text
    crew.press("5")
    assert_measures_true(crew)


def test_two_sights_cannot_tell_which_is_wrong(crew):
    e, n, h = RING["C3"]
    free(crew, {id: RING[id] for id in ("C0", "C3")}, {"C3": (e, n + 0.2, h)})
    assert "Sights disagree" in crew.text and "Too few" in crew.text


def test_helmert_checks_its_scale(crew):
    crew.load({}, projection="none")
    free(crew, dict(list(RING.items())[:3]))
    crew.press("C4")
    crew.choose("Method")
    assert any(c.title == "Scale is off" and c.value < -250 for c in crew.job.setup.checks)


def test_near_the_danger_circle_it_solves_warns_and_suggests_a_point(crew):
    centre = around(0, 198)
    crew.load({"GOOD": around(150, 120), "POOR": around(3, 2500)})
    free(
        crew, {f"D{i}": around(b, 200, centre) for i, b in enumerate((330, 10, 80))}, distance=False
    )
    assert "Near danger circle" in crew.text and "Collins" in crew.text
    assert crew.at("FS")[:2] == pytest.approx(HERE[:2], abs=1.5)
    crew.press("C4")
    crew.choose("Best next point")
    best = crew.rows[0].split()[-1]
    assert best != "POOR"
    crew.press("D")
    crew.shoot(crew.at(best), distance=False)
    assert crew.at("FS") == pytest.approx(HERE, abs=0.02)


def test_on_the_danger_circle_it_refuses(crew):
    crew.instrument.sigma_angle = crew.instrument.collimation = 0
    centre = around(0, 200)
    free(
        crew, {f"D{i}": around(b, 200, centre) for i, b in enumerate((330, 10, 80))}, distance=False
    )
    assert "No solution" in crew.text and crew.at("FS") is None
    crew.press("C5")
    assert not crew.job.setup.accepted


def test_the_sight_list_shows_a_miss_in_height(crew):
    east, north, height = RING["C2"]
    free(crew, RING, {"C2": (east, north, height + 0.3)})
    while "5 Accept" not in crew.rows[-1]:
        crew.press("C")
    crew.press("2")
    (row,) = [row for row in crew.rows if " H " in row]
    assert "C2" in row and float(row.split()[-1]) == pytest.approx(0.3, abs=0.005)


def test_two_sights_say_that_swapped_ids_would_not_show(crew):
    free(crew, {"C0": RING["C0"], "C1": RING["C1"]}, {"C0": RING["C1"], "C1": RING["C0"]})
    assert "Ids cannot be checked" in crew.text
