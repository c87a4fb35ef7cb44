import csv

import pytest
from click.testing import CliRunner

from support.frames import assert_recorded
from support.unix_port import assert_same_on_micropython
from tribrach_host import demo
from tribrach_host.cli import cli
from tribrach_host.sim import site


def test_the_command_leaves_the_job_and_its_true_points(tmp_path):
    result = CliRunner().invoke(cli, ["demo", "--out", str(tmp_path / "out")])
    assert result.exit_code == 0, result.output
    assert "✓ 1003" in result.output
    with open(tmp_path / "out" / "points.csv", encoding="utf-8") as file:
        points = {row["id"]: row for row in csv.DictReader(file)}
    for number, mark in enumerate(site.DETAIL, 1001):
        assert [float(points[str(number)][c]) for c in "enh"] == pytest.approx(mark, abs=0.004)
    assert (tmp_path / "out" / "screens.png").read_bytes().startswith(b"\x89PNG")


def test_it_runs_on_the_unix_port_on_littlefs(tmp_path):
    frames = []
    stage = demo.play(tmp_path / "flash", lambda caption, frame: frames.append(frame))
    assert_recorded("overview", frames[1], frames[3], frames[5])
    assert_same_on_micropython(stage, tmp_path)
