"""The wheel, away from the checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

_FROM_THE_WHEEL = """
import sys
from tribrach_host import boards, build, resources
from tribrach_host.cli import main

assert resources.MAIN.is_relative_to(sys.argv[1]), resources.MAIN
assert "pico" in boards.names() and build.device_files("pico")["main.py"]
sys.argv[1:] = ["demo"]
main()
"""
ROOT = Path(__file__).resolve().parents[2]


def test_the_wheel_holds_firmware_and_boards_and_runs_the_demo_anywhere(tmp_path):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    done = subprocess.run(
        [sys.executable, "-c", _FROM_THE_WHEEL, str(tmp_path / "site")],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site"), "PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "tribrach-demo" / "points.csv").is_file()


def test_the_host_imports_nothing_posix_only_when_a_module_loads():
    posix = ("termios", "tty", "fcntl", "pty", "pwd", "grp", "resource")
    for path in (ROOT / "host").rglob("*.py"):
        for line in path.read_text(encoding="utf-8").splitlines():
            assert not (line.startswith(("import ", "from ")) and line.split()[1] in posix), path
