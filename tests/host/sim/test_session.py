import os
import re
import select
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from tribrach_host.cli import cli
from tribrach_host.record import Record
from tribrach_host.sim import site
from tribrach_host.sim.makes import MAKES
from tribrach_host.sim.session import Session


def job_in(flash):
    return Record(flash / "jobs" / "JOB1" / "journal")


def test_a_setup_and_a_shot_from_the_keyboard(tmp_path):
    keys = "21bad" + "1.55\n" + "bd" + " 5" + "tt p"
    result = CliRunner().invoke(cli, ["sim", "--flash", str(tmp_path)], input=keys)
    assert result.exit_code == 0 and "Last signal: pass" in result.output
    point = job_in(tmp_path).job.points.get("1")
    assert (point.e / 1e5, point.n / 1e5) == pytest.approx(site.DETAIL[0][:2], abs=0.004)


@pytest.mark.parametrize(
    ("walk", "last_but_one", "last"),
    [
        ("Free station", "Faulty sight D3", "At FS1"),
        ("Traverse", "PASS", "✓accepted"),
        ("Stake-out", "↓IN", "Stored for D1"),
    ],
)
def test_the_manuals_walks(tmp_path, walk, last_but_one, last):
    manual = (Path(__file__).parents[3] / "docs" / "simulator.md").read_text(encoding="utf-8")
    steps = re.findall(r"^\| `(.+?)`", manual.split(f"## {walk}")[1].split("\n## ")[0], re.M)
    session, screens = Session(tmp_path), []
    for keys in steps:
        for key in keys.replace(" ", "").replace("_", " "):
            session.handle(key)
        screens.append(session.pilot.text)
    session.close()
    assert last_but_one in screens[-2] and last in screens[-1], "\n\n".join(screens)


@pytest.mark.parametrize("make", MAKES)
def test_each_make_can_be_chosen(tmp_path, make):
    arguments = ["sim", "--flash", str(tmp_path), "--instrument", make]
    result = CliRunner().invoke(cli, arguments, input="21bad1.55\nbd 5tt ")
    assert result.exit_code == 0 and "Last signal: pass" in result.output
    point = job_in(tmp_path).job.points.get("1")
    assert (point.e / 1e5, point.n / 1e5) == pytest.approx(site.DETAIL[0][:2], abs=0.004)


def test_a_file_is_replayed(tmp_path):
    (tmp_path / "day.gsi").write_bytes(b"110001+000000P1 81..00+00001000 82..00+00002000 \r")
    arguments = ["sim", str(tmp_path / "day.gsi"), "--flash", str(tmp_path)]
    assert "0 lines to go" in CliRunner().invoke(cli, arguments).output
    assert job_in(tmp_path).job.points.get("P1").n == 200_000


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_it_draws_and_quits_in_a_terminal():
    ours, theirs = os.openpty()
    command = [sys.executable, "-m", "tribrach_host", "sim"]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs) as process:
        shown = b""
        while b"q quit" not in shown and select.select([ours], [], [], 60)[0]:
            shown += os.read(ours, 65536)
        os.write(ours, b"q")
        assert process.wait(60) == 0
    assert "⣿" in shown.decode() or "⣉" in shown.decode()
    os.close(ours)
    os.close(theirs)
