"""The repairs of docs/mistakes.md, from the command line."""

import json

import pytest
from pytest import approx

from mistakes.day import Day
from support.office import Office


class Desk:
    def __init__(self, folder, day):
        self.office, self.day = Office(folder), day

    def run(self, command, *arguments, code=0):
        return self.office.run("job", command, self.day.journal, *map(str, arguments), code=code)

    def show(self, code=0):
        return json.loads(self.run("show", "--json", code=code))

    def line(self, target, code=0, part="shots"):
        return [row["line"] for row in self.show(code)[part] if target in row.values()][-1]

    def assert_true(self, *ids):
        points = {point["id"]: point for point in self.show()["points"]}
        for id in ids:
            assert [points[id][axis] for axis in "enh"] == approx(self.day.truth[id], abs=0.008)
            assert "standing" not in points[id]


@pytest.fixture
def day(tmp_path):
    day = Day(tmp_path / "flash", 2)
    day.known_station("901", "902")
    day.topo(2)
    return day


@pytest.fixture
def desk(tmp_path, day):
    return Desk(tmp_path, day)


def test_a_forgotten_setup_is_inserted_and_undone(desk, day):
    day.carry_unseen("903")
    day.power_cycle(confirm=False)
    ids = day.topo(2)
    back = day.measure(day.truth["901"])
    assert "3 in doubt" in desk.run("show", code=3)
    assert "in doubt: 3, 4, 5" in desk.run("export", "--to", "gsi16")
    assert desk.run("export", "--to", "csv").count(",in doubt") == 3
    first, sight = desk.line(ids[0], 3), desk.line(back, 3)
    desk.run("correct", "--line", first, "--insert-setup", 903, code=2)
    desk.run(
        "correct",
        "--line",
        first,
        "--insert-setup",
        903,
        "--hi",
        day.hi,
        "--backsight",
        f"{sight}=901",
    )
    desk.assert_true("1", *ids)
    assert "9O3" in desk.run("correct", "--line", first, "--station", "9O3", code=1)
    desk.run("correct", "--undo")
    assert desk.show(3)["standing"] == {"in doubt": [*ids, back]}
    desk.run("correct", "--line", desk.line("insert", 3, "corrections"), "--undo")
    desk.assert_true(*ids)
    desk.office.run("report", day.journal, "-o", desk.office.folder / "page.html")
    assert "made again" in (desk.office.folder / "page.html").read_text("utf-8")


def test_a_forgotten_free_station_takes_several_backsights(desk, day):
    day.truth["50"] = day.somewhere()
    day.carry_unseen("50")
    ids = day.topo(2)
    sights = {id: day.measure(day.truth[id]) for id in ("901", "903", "904")}
    pairs = [
        part for id, shot in sights.items() for part in ("--backsight", f"{desk.line(shot)}={id}")
    ]
    desk.run("correct", "--line", desk.line(ids[0]), "--insert-setup", 50, "--hi", day.hi, *pairs)
    desk.assert_true("50", *ids)


def test_a_station_is_corrected(desk, day):
    day.carry_to("903")
    day.ask_setup("904", day.hi, "902")
    day.shoot(day.truth["902"])
    day.open("Measure")
    ids = day.topo(2)
    assert "999 has no coordinates" in desk.run("correct", 904, "--station", 999, code=1)
    desk.run("correct", 904, "--station", 903)
    desk.assert_true(*ids)


def test_runs_of_shots_take_a_height_a_prism_constant_and_a_code(desk, day):
    day.instrument.constant = 34
    ids = []
    for mark in [day.somewhere() for _ in range(3)]:
        day.shoot((*mark[:2], mark[2] + 0.5))
        ids.append(day.job.last.id)
        day.truth[ids[-1]] = mark
    run = "--line", desk.line(ids[0], 3), "--to-line", desk.line(ids[-1], 3)
    desk.run("correct", *run, "--ht", 2, "--prism", "0mm", "--code", "KERB")
    desk.assert_true("2", *ids)
    assert "Nothing changes" in desk.run("correct", "--line", desk.line("1"), "--prism", 0)
    assert [p["id"] for p in desk.show()["points"] if p["code"] == "KERB"] == ids
    assert "Nothing changes" in desk.run("correct", *run, "--ht", 2, "--code", "KERB")
    desk.run("correct", ids[1], "--code", "GULLY")
    assert [p["code"] for p in desk.show()["points"] if p["id"] in ids] == ["KERB", "GULLY", "KERB"]


def test_trials_become_points(desk, day):
    day.stake("701")
    for id in ("60", "61"):
        day.truth[id] = day.somewhere()
        day.shoot(day.truth[id])
    first, last = (row["line"] for row in desk.show()["logged"])
    desk.run("correct", "--line", first, "--to-line", last, "--make-point", 60)
    desk.assert_true("60", "61")
    assert "a point already" in desk.run("correct", "--line", first, "--make-point", 62, code=1)


def test_a_withdrawal_names_what_depends_on_it_and_is_restored(desk, tmp_path):
    said = desk.run("correct", 902, "--withdraw")
    assert "needed by the setup on 901" in said and "go with it: 1, 2" in said
    desk.run("correct", 902, "--restore")
    desk.assert_true("1", "2")
    desk.run("correct", 902, "--withdraw")
    (tmp_path / "again.csv").write_text("id,e,n,h\n902,{},{},{}\n".format(*desk.day.truth["902"]))
    desk.run("import", tmp_path / "again.csv", "--as", "control")
    desk.assert_true("1", "2")


def test_all_axes_of_a_correction_are_undone_together(desk, day):
    e, n, _ = day.truth["902"]
    desk.run("correct", 902, "--east", e + 1, "--north", n + 1)
    desk.run("correct", "--undo")
    desk.assert_true("902", "1")
    assert "no correction to undo" in desk.run("correct", "--undo", code=1)
    assert "Nothing changes" in desk.run("correct", 902, "--east", e)


def test_setups_are_recomputed_on_a_point_that_was_given_anew(desk, day):
    day.known_station("903", "904")
    e, n, h = day.truth["901"]
    day.load({"901": (e, n, h + 0.1), "902": (*day.truth["902"][:2], day.truth["902"][2] + 0.1)})
    assert desk.show(3)["standing"] == {"in doubt": ["1", "2"]}
    assert "--recompute" in desk.run("correct", "1", "--code", "X")
    assert "0.1000" in desk.run("correct", "--recompute") and not desk.show()["standing"]
    assert "Nothing changes" in desk.run("correct", "--recompute")
