import csv
import socket

import ezdxf
import pytest
from click.testing import CliRunner

from support.frames import assert_recorded
from support.unix_port import assert_same_on_micropython
from tribrach_host import demo
from tribrach_host.cli import cli
from tribrach_host.demo import drawing, free_station, outputs, stakeout, traverse
from tribrach_host.jobs.store import Store
from tribrach_host.sim import site

FILES = {"DEMO/journal": b"one", "points.csv": b"two"}


def run(out):
    result = CliRunner().invoke(cli, ["demo", "--out", str(out)])
    assert result.exit_code == 0, result.output
    return result.output


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_command_leaves_the_job_and_its_true_points(tmp_path):
    output = run(tmp_path)
    assert "✓ 1003" in output and "DEMO: fetched" in output
    assert "global test passes" in output and "T2" in (tmp_path / "adjustment.txt").read_text(
        "utf-8"
    )
    assert "Every tolerance is met" in (tmp_path / "report.html").read_text("utf-8")
    assert str(tmp_path / "report.html") in output.partition("Open next")[2]
    with open(tmp_path / "points.csv", encoding="utf-8") as file:
        points = {row["id"]: row for row in csv.DictReader(file)}
    marks = {str(number): mark for number, mark in enumerate(site.DETAIL, 1001)}
    marks |= {"600": free_station.STATION, "T2": traverse.ROUTE["T2"]}
    for id, mark in (marks | {"C1S": stakeout.CORNERS["C1"]}).items():
        assert [float(points[id][c]) for c in "enh"] == pytest.approx(mark, abs=0.004)
    assert points["SOFFIT"]["h"] and points["T2"]["code"] == ""
    assert len(ezdxf.readfile(tmp_path / "points.dxf").query("POINT")) == len(points) - 1
    kerb, building = ezdxf.readfile(tmp_path / "points.dxf").query("LWPOLYLINE")[-2:]
    assert (kerb.dxf.layer, building.dxf.layer, building.closed) == ("KERB", "BUILDING", True)
    assert [bulge for (bulge,) in kerb.get_points("b")] == pytest.approx(
        [0, 0.199, 0.199, 0, 0], abs=0.005
    )
    for line, coded in ((kerb, drawing.KERB), (building, drawing.BUILDING)):
        for at, (_, mark) in zip(line.get_points("xy"), coded, strict=True):
            assert at == pytest.approx(mark[:2], abs=0.006)
    assert 'class="line feature"' in (tmp_path / "report.html").read_text("utf-8")
    assert (tmp_path / "screens.png").read_bytes().startswith(b"\x89PNG")
    assert CliRunner().invoke(cli, ["job", "show", str(tmp_path / "DEMO")]).exit_code == 0


def test_without_a_socket_it_finishes_and_leaves_the_users_jobs_alone(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(socket, "create_server", refuse)
    Store(tmp_path).create("DEMO")
    before = contents(tmp_path)
    output = run(tmp_path)
    assert "loopback socket" in output and str(tmp_path / "run-2" / "points.csv") in output
    assert before.items() < contents(tmp_path).items()
    assert Store(tmp_path / "run-2").open("DEMO").job.points.get("1001")


def test_a_second_run_replaces_the_first(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    for data in (b"old", b"new"):
        assert outputs.leave(tmp_path, dict.fromkeys(FILES, data)) == tmp_path
    assert [(tmp_path / n).read_bytes() for n in (*FILES, "notes.txt")] == [b"new", b"new", b"mine"]


@pytest.mark.parametrize(
    "name", ["points.csv", "DEMO/journal", "DEMO/journal.outbox/1", "demo/journal", outputs.LEDGER]
)
def test_what_the_user_has_changed_or_added_stays(tmp_path, name):
    outputs.leave(tmp_path, FILES)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    for _ in range(2):
        assert outputs.leave(tmp_path, FILES) == tmp_path / "run-2"
    assert before.items() < contents(tmp_path).items()


def test_it_runs_on_the_unix_port_on_littlefs(tmp_path):
    frames = []
    stage = demo.play(tmp_path / "flash", lambda caption, frame: frames.append(frame))
    assert_recorded("overview", frames[1], frames[3], frames[5])
    assert_same_on_micropython(stage, tmp_path)
