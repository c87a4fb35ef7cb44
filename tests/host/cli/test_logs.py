"""Traverses and intersections in a log. Each case goes through convert, job import and report."""

import json
import re
from functools import partial
from html import unescape

import pytest
from click.testing import CliRunner
from pytest import approx

from support import logs
from tribrach_host.cli import cli

TRUTH = {
    "A": (1000, 1000, 100), "B": (1000, 1200, 103), "C": (1200, 1190, 99), "E": (1400, 1050, 104),
    "F": (1500, 1300, 100), "T1": (1130, 1010, 101), "T2": (1270, 1030, 102), "T3": (1150, 880, 98),
    "U1": (1290, 1140, 103), "P": (1150, 1120, 107), "Q": (1280, 960, 101), "S": (1080, 1090, 99),
}  # fmt: skip
Log = partial(logs.Log, TRUTH)


@pytest.fixture
def compute(tmp_path):
    def run(*arguments, codes=(0,)):
        result = CliRunner().invoke(cli, map(str, arguments), env={"TRIBRACH_JOBS": str(tmp_path)})
        assert result.exit_code in codes, result.output + repr(result.exception)
        return result

    def compute(log, control="A B C E F", report=0):
        path, known, page = tmp_path / "day.gsi", tmp_path / "control.csv", tmp_path / "page.html"
        path.write_text(log.text, newline="")
        rows = [",".join(map(str, (id, *TRUTH[id]))) for id in control.split()]
        known.write_text("\n".join(["id,e,n,h", *rows]))
        given = ["--control", known] * bool(rows)
        converted = run("convert", path, *given, "--to", "json")
        found = json.loads(converted.stdout)

        run("job", "create", "J")
        if rows:
            run("job", "import", "J", known, "--as", "control")
        assert run("job", "import", "J", path, "--as", "shots").stderr.splitlines() == [
            line for line in converted.stderr.splitlines() if ", line " in line
        ]
        held = json.loads(run("job", "export", "J", "--to", "json").stdout)
        assert all(point in held["points"] for point in found["points"])
        assert held["observations"] == found["observations"]
        assert run("job", "export", "J", "--to", "raw").stdout_bytes == path.read_bytes()

        run("report", path, *given, "-o", page, codes=(report,))
        text = re.sub(r"\s+", " ", unescape(page.read_text("utf-8")))
        for problem in found["problems"]:
            assert problem["message"] in text or "in doubt for" in problem["message"]
        found["by_id"], found["page"] = {p["id"]: p for p in found["points"]}, text
        found["said"] = " ".join(problem["message"] for problem in found["problems"])
        return found

    return compute


def assert_true(found, ids, standing=None, within=0.0005):
    for id in ids.split():
        point = found["by_id"][id]
        assert [point[key] for key in "enh"] == approx(TRUTH[id], abs=within), id
        assert point.get("standing") == standing, id


def middle(log):
    return log.station("T1", "A", "T2", "P").station("T2", "Q", "T1", "E")


KINDS = {
    "connected": lambda log: middle(log.station("A", "B~", "T1")).station("E", "T2", "F~"),
    "one bearing tie": lambda log: middle(log.station("A", "B", "T1")),
    "coordinates only": lambda log: middle(log.station("A", "T1")),
    "ends not set up on": middle,
    "tied at the far end": lambda log: middle(log).station("E", "T2", "F~"),
    "several backsights": lambda log: middle(log.station("A", "B~", "C~", "T1")),
    "out of order": lambda log: middle(log.station("E", "F~", "T2")).station("A", "T1", "B~"),
    "distances backwards": lambda log: (
        log.station("A", "B~", "T1~").station("T1", "A", "T2~", "P").station("T2", "T1", "Q", "E~")
    ).station("E", "T2", "F~"),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_traverse_that_passes_is_adjusted_with_its_side_shots(compute, kind):
    """Every distance is 12 mm in 130 m too long."""
    found = compute(KINDS[kind](Log(scale=1 - 9e-5)))
    assert found["problems"] == [] and "Passed and adjusted" in found["page"]
    standing = "unchecked" if kind in ("coordinates only", "ends not set up on") else None
    assert_true(found, "T1 T2", standing, 0.002)
    assert_true(found, "P Q", standing, 0.012)


@pytest.mark.parametrize("again", [False, True])
def test_a_loop_closes_with_or_without_a_second_setup_on_its_start(compute, again):
    log = Log().station("A", "B~", "T1", *["T3"] * (not again)).station("T1", "A", "T2", "T3")
    log.station("T2", "T1", "T3", "Q").station("T3", "T2", "A")
    found = compute(log.station("A", "T3", "B~") if again else log)
    assert found["problems"] == [] and "Loop" in found["page"]
    assert_true(found, "T1 T2 T3 Q", "unchecked")
    assert len(found["observations"]) == len(log.lines) - 4 - again


@pytest.mark.parametrize(("first", "last"), [("B", "B~"), ("B~", "B"), ("B~", "C~")])
def test_a_loop_is_checked_only_if_a_wrong_backsight_would_show(compute, first, last):
    log = Log().station("A", first, "T1").station("T1", "A", "T3").station("T3", "T1", "A")
    assert_true(compute(log.station("A", "T3", last)), "T1 T3")


def test_a_forgotten_utm_scale_is_named_before_any_leg(compute, monkeypatch):
    for id, (e, n, h) in TRUTH.items():
        monkeypatch.setitem(TRUTH, id, (e + 499_000, n + 5_400_000, h))
    found = compute(KINDS["connected"](Log(scale=0.9996)), report=3)
    assert (
        "Suspect: the UTM scale, which is not applied (projection=utm gives -416 ppm)"
        in found["said"]
    )


def test_local_coordinates_draw_no_word_of_utm(compute):
    assert "UTM" not in compute(KINDS["connected"](Log(scale=0.9996)), report=3)["said"]


def test_a_loop_is_judged_in_a_local_frame_too(compute):
    log = Log().station("A", "T1", "T3~", zero=0).station("T1", "A").turn(0.2).shots("T3")
    found = compute(log.station("T3", "T1", "A"), "", report=3)
    assert "local frame" in found["said"] and "misclosure, angular: -0.2" in found["said"]


def test_traverses_go_on_from_a_known_point_and_branch_off_each_other(compute):
    log = Log().station("A", "B", "T1").station("T1", "A", "T2").station("T2", "T1", "U1", "E")
    log.station("E", "T2", "Q").station("Q", "E", "T3").station("T3", "Q", "A")
    found = compute(log.station("U1", "T2", "C", "P"))
    assert found["problems"] == [] and found["page"].count("Passed and adjusted") == 2
    assert_true(found, "T1 T2 T3 Q U1 P")


def test_coordinates_that_the_instrument_carried_along_hide_no_misclosure(compute):
    log = Log().station("A", "B", "T1", zero=0, record=TRUTH["A"])
    log.station("T1", "A", "T2", zero=0, record=TRUTH["T1"])
    log.station("T2", "T1", ("E", 1, (1400.3, 1050, 104)), zero=0, record=TRUTH["T2"])
    assert "misclosure, along" in compute(log, report=3)["said"]


def test_a_wrong_angle_is_named_and_nothing_is_adjusted(compute):
    log = Log().station("A", "B~", "T1").station("T1", "A").turn(0.1).shots("T2")
    found = compute(log.station("T2", "T1", "E", "Q").station("E", "T2", "F~"), report=3)
    assert "angular: -0.1000gon" in found["said"] and "It closes on E." in found["said"]
    assert "Suspect: the angle at T1 (-0.1000gon would close it)." in found["said"]
    assert_true(found, "T1", "in doubt")
    assert_true(found, "T2 Q", "in doubt", within=0.3)


def test_a_wrong_leg_is_named(compute):
    log = Log().station("A", "B~", "T1").station("T1", "A~", ("T3", 1, (1150.076, 879.506, 98)))
    log.station("T3", "T1~", "T2").station("T2", "T3~", "E").station("E", "T2~", "F~")
    assert "Suspect: the leg from T1 to T3 (-0.500m" in compute(log, report=3)["said"]


def test_a_failed_traverse_without_a_bearing_places_nothing_and_says_so(compute):
    log = Log().station("T1", "A", "T2", "P").station("T2", "T1", ("E", 1, (1401, 1050, 104)))
    found = compute(log, report=3)
    assert "misclosure, along" in found["said"] and "No coordinates for T1, T2, P" in found["said"]
    assert sorted(found["by_id"]) == ["A", "E"]


@pytest.mark.parametrize(
    ("shot", "title"),
    [
        (("C", 1, (1200.1, 1190, 99)), "C: Off the control"),
        (("C~", 1, (1200.2, 1190, 99)), "C: Direction misses"),
        (("Q", 1, (1280, 960.1, 101)), "Q: Point moved"),
    ],
)
def test_a_redundant_shot_from_a_traverse_is_checked(compute, shot, title):
    log = Log().station("A", "B~", "T1").station("T1", "A", "T2", "P", shot)
    found = compute(log.station("T2", "T1", "E", "Q"), report=3)
    assert title in found["said"]
    assert found["by_id"]["P" if "C" in title else "Q"]["standing"] == "in doubt"


@pytest.mark.parametrize("turn", [0, 0.1])
def test_an_open_chain_that_misses_its_control_is_in_doubt_all_the_way(compute, turn):
    log = Log().station("A", "B", "T1").station("T1", "A").turn(turn).shots("T2", "P")
    found = compute(log.station("T2", "T1", "F~", "Q"), report=3 if turn else 0)
    assert ("The fault may be at any of A, T1, T2" in found["said"]) == bool(turn)
    assert_true(found, "T1 T2 P Q", "in doubt" if turn else None, 0.3)


def test_a_shot_to_the_station_itself_shows_that_a_record_was_forgotten(compute):
    log = Log().station("A", "B", "T1", "P").station("T1", "A", "Q")
    del log.lines[4]
    found = compute(log)
    assert_true(found, "T1 P Q")
    assert "It is taken from T1" in found["said"]


def test_a_direction_to_a_measured_point_is_checked(compute):
    log = Log().station("A", "B", "P").station("E", "F", ("P~", 1, (1150, 1120.2, 107)))
    assert "P: Direction misses" in compute(log, report=3)["said"]


def test_directions_alone_place_a_point_and_a_station_on_it(compute):
    log = Log().station("A", "B", "P~", "Q~", "S~").station("B", "A", "P~", "S~")
    found = compute(log.station("E", "F", "P~").station("S", "A", "T1"))
    assert_true(found, "P")
    assert_true(found, "S T1", "unchecked")
    assert [(p["line"], p["message"][:20]) for p in found["problems"]] == [
        (4, "No coordinates for Q")
    ]


@pytest.mark.parametrize(
    ("third", "title"),
    [((1150, 1120.3, 107), "Directions miss"), ((1150, 1120, 108), "Heights differ")],
)
def test_an_intersection_is_checked_by_a_third_direction_and_its_heights(compute, third, title):
    log = Log().station("A", "B", "P~").station("B", "A", "P~").station("E", "F", ("P~", 1, third))
    found = compute(log, report=3)
    assert f"P: {title}" in found["said"] and found["by_id"]["P"]["standing"] == "in doubt"


def test_zeros_and_left_over_coordinates_in_a_station_record_are_not_used(compute):
    log = Log().station("S", "A", "B", "C", "T1", record=(0, 0, 0))
    log.station("E", "F", "T2", record=TRUTH["E"]).station("T2", "E", "Q", record=TRUTH["E"])
    found = compute(log)
    for id in ("S", "T1", "T2", "Q"):
        assert [found["by_id"][id][key] for key in "en"] == approx(TRUTH[id][:2], abs=0.0005)
    assert "those of the station before" in found["said"]
