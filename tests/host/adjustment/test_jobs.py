"""Adjusting what a job or a log has measured, and storing the result."""

import json
import math
import shutil
from functools import partial

import pytest
from pytest import approx

from support import logs
from support.field import Crew, on_site
from support.level import level_line
from support.office import Office
from support.unix_port import assert_same_on_micropython
from tribrach.store.entry import decode
from tribrach_host import demo
from tribrach_host.demo import traverse
from tribrach_host.sim import site

E, N = 32392000, 5489000
TRUTH = {
    "A": (E, N, 300), "B": (E + 10, N + 200, 305), "C": (E + 400, N + 150, 298),
    "T1": (E + 130, N + 10, 302), "T2": (E + 270, N + 30, 303), "S": (E + 150, N + 170, 299),
    "P": (E + 140, N - 30, 301), "Q": (E + 280, N + 70, 304), "K": (E + 200, N + 100, 320),
}  # fmt: skip
Log = partial(logs.Log, TRUTH)
NOISE = {"sigma_angle": 0.001, "sigma_distance": 0.002}


def braced(log, slip=0):
    e, n, h = TRUTH["S"]
    log.station("A", "B", "T1", "S").station("T1", "A", "T2", "P", ("S", 1, (e, n + slip, h)), "K~")
    return log.station("T2", "T1", "C", "S", "Q", "K~").station(
        "S", "A", "B", "C", "T1", "T2", "K~"
    )


class Desk(Office):
    def load(self, log, control="A B C", job="J"):
        self.log = self.folder / "day.gsi"
        self.log.write_text(log.text, newline="")
        if job == "J":
            self.run("job", "create", job)
        self.add(
            job, "".join(",".join(map(str, (id, *TRUTH[id]))) + "\n" for id in control.split())
        )
        self.run("job", "import", job, self.log, "--as", "shots")
        return self

    def adjust(self, *arguments, code=0):
        found, _ = json.JSONDecoder().raw_decode(
            "{" + self.run("adjust", *arguments, "--json", code=code).partition("{")[2]
        )
        return found | {"at": {p["id"]: (p["e"], p["n"], p["h"]) for p in found["points"]}}

    def page(self, job, code=0):
        self.run("report", job, "-o", self.folder / "page.html", code=code)
        return (self.folder / "page.html").read_text("utf-8")


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path)


def assert_near(points, wanted, within):
    for id in wanted:
        assert points[id] == approx(wanted[id], abs=within), id


def test_a_log_and_its_job_give_the_true_points_on_a_grid(desk):
    scale = ["--set", "projection=fixed", "--set", "scale=0.9996"]
    desk.load(braced(Log(scale=0.9996)))
    found = desk.adjust(desk.log, "--control", desk.folder / "points.csv", *scale)
    assert_near(found["at"], TRUTH, 0.0003)
    assert found["sigma0"] < 0.1 and found["dof"] == 16 * 3 + 3 * 2 - 6 * 3 - 4
    assert desk.adjust("J", code=3)["sigma0"] > 3
    desk.run("job", "set", "J", "projection=fixed", "scale=0.9996")
    assert_near(desk.adjust("J")["at"], found["at"], 0.00002)


def test_what_convert_cannot_place_is_adjusted_and_stored(desk):
    """Hansen's problem: two new stations sight each other and two known points."""
    desk.load(Log().station("T1", "A~", "B~", "S~", "P").station("S", "A~", "B~", "T1~"))
    assert "P" not in desk.points("J")
    assert "No height for" in desk.run("adjust", "J", "--accept")
    for id in ("T1", "S", "P"):
        assert desk.points("J")[id][:2] == approx(TRUTH[id][:2], abs=0.001)
    assert json.loads(desk.run("job", "show", "J", "--json"))["standing"].keys() == {"unchecked"}


def test_with_no_control_the_first_station_is_held_as_given(desk):
    path = desk.file(braced(Log()).text, "day.gsi")
    found = desk.adjust(path)
    assert found["at"]["A"] == (0, 0, 0) and "position of A is held as given" in str(found["notes"])
    reach = math.dist(TRUTH["A"][:2], TRUTH["T2"][:2])
    assert math.hypot(*found["at"]["T2"][:2]) == approx(reach, abs=0.0003)
    assert desk.adjust(path, "--free")["dof"] == found["dof"]


def test_accepting_moves_side_shots_too_and_can_be_undone(desk):
    desk.load(braced(Log(**NOISE)))
    before, found = desk.points("J"), desk.adjust("J")
    assert desk.points("J") == before and "Network adjustment" not in desk.page("J")
    assert "Accepted: 6 point(s) moved" in desk.run("adjust", "J", "--accept")
    assert_near(desk.points("J"), found["at"], 0.00005)
    page = desk.page("J")
    assert "Accepted in line" in page and "Test passed" in page and "<h2>Network</h2>" in page
    assert "Every tolerance is met" in page
    assert_near(desk.adjust("J")["at"], found["at"], 0.00001)
    desk.run("adjust", "J", "--undo")
    assert desk.points("J") == before and "Network adjustment" not in desk.page("J")
    assert "no accepted adjustment" in desk.run("adjust", "J", "--undo", code=1)
    desk.run("adjust", "J", "--accept")
    desk.run("job", "correct", "J", "--undo")
    assert desk.points("J") == before


def test_a_correction_under_it_makes_it_lapse_but_one_of_a_side_shot_does_not(desk):
    desk.load(braced(Log(**NOISE))).run("adjust", "J", "--accept")
    adjusted = desk.points("J")
    desk.run("job", "correct", "J", "P", "--ht", "1.4")
    assert desk.points("J") == adjusted | {
        "P": approx((*adjusted["P"][:2], adjusted["P"][2] - 0.1))
    }
    assert "lapsed" in desk.run("job", "correct", "J", "C", "--north", N + 150.01)
    assert "Adjustment lapsed" in desk.run("job", "show", "J")
    assert "Accepted in line" not in desk.page("J")
    desk.run("adjust", "J", "--accept")
    assert "lapsed" not in desk.run("job", "show", "J")


def chain(log):
    log.station("A", "B", "T1").station("T1", "A", "T2", "P")
    return log.station("T2", "T1", "C", "Q").station("C", "T2", "B")


def test_a_wrong_instrument_height_is_not_blamed_on_the_other_ends(desk):
    log = chain(Log())
    log.lines[3] = log.lines[3].replace(b"1600", b"1700")
    found = desk.load(log).adjust("J", "--without-suspects", code=3)
    named = {(m["from"], m["to"]) for s in found["suspects"] for m in (s, *s["alike"])}
    assert {("T1", "A"), ("T1", "T2")} <= named


def test_a_log_s_traverse_is_adjusted_once_its_control_is_put_right(desk):
    desk.load(chain(Log(scale=1 - 9e-5)))
    adjusted = desk.points("J")
    desk.run("job", "correct", "J", "C", "--east", E + 401)
    assert "Traverse 1, misclosure" in desk.run("job", "show", "J", code=3)
    desk.run("job", "correct", "J", "C", "--east", E + 400)
    assert desk.points("J") == adjusted


def test_the_setups_after_a_withdrawn_foresight_are_not_lost(desk):
    desk.load(chain(Log()))
    shots = json.loads(desk.run("job", "show", "J", "--json"))["shots"]
    line = next(s["line"] for s in shots if (s["station"], s["target"]) == ("T1", "T2"))
    desk.run("job", "correct", "J", "--line", line, "--withdraw")
    for points in (desk.points("J"), desk.adjust("J")["at"]):
        assert_near(points, {id: TRUTH[id] for id in ("T1", "T2", "P", "Q")}, 0.0005)


def test_a_resection_gets_its_height_from_the_zenith_angles(desk):
    found = desk.load(Log().station("T1", "A~", "B~", "C~", "P")).adjust("J")
    assert_near(found["at"], {id: TRUTH[id] for id in ("T1", "P")}, 0.0005)


def test_a_suspect_is_not_accepted_unless_it_is_left_out_or_overridden(desk):
    desk.load(braced(Log(**NOISE), slip=0.06))
    found = desk.adjust(desk.log, "--control", desk.folder / "points.csv", code=3)
    assert [(s["line"], s["kind"]) for s in found["suspects"]] == [(9, "distance")]
    before = desk.points("J")
    assert "Not accepted: a measurement is suspect" in desk.run("adjust", "J", "--accept", code=3)
    assert desk.points("J") == before
    desk.run("adjust", "J", "--accept", "--without-suspects")
    assert_near(desk.points("J"), TRUTH, 0.006)
    assert "Left out: the distance from T1 to S" in desk.page("J", code=3)
    desk.run("adjust", "J", "--accept", "--override", code=3)
    assert "overridden" in desk.run("job", "show", "J", code=3)


def test_a_sync_takes_it_to_a_controller_that_has_measured_meanwhile(desk, tmp_path):
    crew = Crew(tmp_path / "flash")
    desk.load(braced(Log(**NOISE)), job="J")
    desk.sync(crew, "--send", "J")
    crew.home()
    crew.choose("Jobs", "2 J")
    crew.load(site.CONTROL)
    crew.set_up()
    desk.run("adjust", "J", "--accept")
    adjusted = desk.points("J")
    crew.shoot(site.DETAIL[0])
    desk.sync(crew)
    crew.power_cycle()
    for id, at in adjusted.items():
        assert crew.at(id) == approx(at, abs=0.00002)
    assert crew.at("1") == approx(site.DETAIL[0], abs=0.005)
    assert "Accepted in line" in desk.page("J")


def test_the_controller_computes_an_imported_and_adjusted_log_with_its_own_arithmetic(
    desk, tmp_path
):
    desk.load(braced(Log(**NOISE))).run("adjust", "J", "--accept")
    crew, job = Crew(tmp_path / "flash"), desk.store.find("J")
    waiting = job.outbox.layout(crew.journal.read_bytes()).data
    crew.add_entries([decode(line) for line in waiting.splitlines()])
    assert crew.at("P") == approx(desk.points("J")["P"], abs=0.00002)
    assert_same_on_micropython(crew, tmp_path)


def test_the_open_setup_goes_on_from_its_adjusted_place(desk, tmp_path):
    crew = on_site(tmp_path / "flash")
    crew.set_up()
    crew.shoot(site.DETAIL[0])
    desk.sync(crew)
    desk.run("adjust", "JOB1", "--accept")
    desk.sync(crew)
    crew.shoot(site.DETAIL[1])
    assert crew.rows[0] == "✓ 2" and crew.at("2") == approx(site.DETAIL[1], abs=0.005)
    crew.assert_host_agrees()


def test_a_typed_bearing_orients_a_network_with_one_control_point(desk, tmp_path):
    crew = on_site(tmp_path / "flash")
    (e, n, _), (to_e, to_n, _) = site.CONTROL["S1"], site.CONTROL["B1"]
    bearing = math.atan2(to_e - e, to_n - n) * 200 / math.pi
    crew.instrument.set_up(*site.CONTROL["S1"], 1.55, 33)
    crew.add_entries([("S", "", "known", "S1", "1.55", f"{bearing:.5f}")])
    setup = f"{crew.job.setup.ref:x}"
    for role, id, mark in (("b", "SPIRE", site.CONTROL["B1"]), ("m", "1", site.DETAIL[0])):
        crew.instrument.aim(*mark, 1.5)
        line = crew.instrument.record(1).decode().rstrip("\r\n")
        crew.add_entries([("L", "", setup, role, id, "", "", line)])
    found = desk.adjust(crew.journal)
    assert found["at"]["1"] == approx(crew.at("1"), abs=0.0001) and found["at"].keys() == {
        "S1",
        "1",
    }


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    stage = demo.play(tmp_path_factory.mktemp("day"), lambda *_: None)
    return stage.controller.book.journal.path


def test_a_whole_day_adjusts_with_its_fix_and_its_levels(desk, day, tmp_path):
    journal = shutil.copy(day, tmp_path / "journal")
    before, found = desk.points(journal), desk.adjust(journal)
    assert found["at"]["T2"] == approx(traverse.ROUTE["T2"], abs=0.003) and not found["suspects"]
    assert found["at"]["C4S"] == approx(before["C4S"], abs=0.00001)
    assert found["at"]["SOFFIT"] == (None, None, approx(before["SOFFIT"][2], abs=0.002))
    desk.run("adjust", journal, "--accept")
    assert_near(desk.points(journal), found["at"], 0.00005)
    assert "Every tolerance is met" in desk.page(journal)


def test_a_station_that_was_measured_again_counts_once_in_every_export(desk, day):
    shots = json.loads(desk.run("job", "export", day, "--to", "json"))["observations"]
    idle = {(s["station"], s["target"]) for s in shots if len(s.get("unused", ())) == 3}
    assert idle == {("T2", "T1"), ("T2", "T3"), ("600", "606")}
    desk.run("job", "export", day, "--to", "gama", "-o", desk.folder / "day.gkf")
    found = desk.adjust(desk.folder / "day.gkf", code=None)
    assert found["at"]["T2"] == approx(traverse.ROUTE["T2"], abs=0.003)


def test_level_lines_that_share_points_are_one_net(desk):
    """Three lines of 200 m lead to J, and give it 50.500, 50.503 and 50.506."""
    lines = []
    for start, height, rise in (("BM1", 50, 0.5), ("BM2", 51, -0.497), ("BM3", 49, 1.506)):
        lines += level_line(start, height, [(2, 2, "1", 50), (2, 2 - rise, "J", 50)])
    (desk.folder / "levels.gsi").write_bytes(b"".join(lines))
    known = desk.file("id,e,n,h\nBM1,,,50\nBM2,5,5,51\n")
    found = desk.adjust(
        desk.folder / "levels.gsi",
        "--control",
        known,
        "--known",
        "BM3=49",
        "--set",
        "sigma_level=0.006",
    )
    assert found["at"]["J"] == (None, None, approx(50.503)) and found["dof"] == 2
    assert [p["sh"] for p in found["points"] if p["id"] == "J"] == approx(
        [0.006 * (0.2 / 3) ** 0.5], abs=1e-6
    )
    book = desk.file("point,back,fore,known\nBM1,1.5,,50\nX,1.2,1.0,\nBM2,,0.701,51\n", "book.csv")
    assert desk.adjust(book)["at"]["X"][2] == approx(50.5005)


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["J"], 1, "J: there is no measurement"),
        (["nothing.gsi"], 1, "no job or file nothing.gsi"),
        (["J", "--accept", "--free"], 2, "neither --free"),
        (["J", "--set", "sigma_ppm=3"], 1, "has its own control points and settings"),
        (["J", "--omit", 99], 1, "line 99 has no measurement"),
    ],
)
def test_what_makes_no_sense_is_refused(desk, arguments, code, message):
    desk.run("job", "create", "J")
    assert message in desk.run("adjust", *arguments, code=code)
