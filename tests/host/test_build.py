import ast
import json
import os
import re
import subprocess
import sys

import pytest

from support import micropython
from support.unix_port import run_linked
from tribrach.app import upgrade
from tribrach_host import build, resources
from tribrach_host.build import cache, compiler
from tribrach_host.errors import FileError

SOURCE = """TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import OnlyForAnnotations
def fail():
    raise ValueError
"""


def compiled(folder, text):
    (folder / "source.py").write_text(text)
    return build.compile_files({"tribrach/part.py": folder / "source.py"})["tribrach/part.mpy"]


def test_device_files():
    files = build.device_files("esp32")
    assert files.keys() == {"main.py", "tribrach.pack", "board.json"}
    assert json.loads(files["board.json"])["chip"] == "esp32"
    members = build.linked().members
    assert files["tribrach.pack"] == build.pack(members)
    assert b"read_uv" in b"".join(members.values())  # which only the ESP32 has
    assert b"format_length" not in b"".join(members.values())


def test_typing_costs_nothing(tmp_path):
    code = compiled(tmp_path, SOURCE)
    assert b"OnlyForAnnotations" not in code
    assert b"TYPE_CHECKING" not in code


def test_syntax_error_names_file_and_line(tmp_path):
    with pytest.raises(FileError, match="source.py, line 2: SyntaxError"):
        compiled(tmp_path, "a = 1\nb = = 2\n")


def test_cache_is_used_only_when_whole_and_current(tmp_path, monkeypatch):
    monkeypatch.setattr(cache.platformdirs, "user_cache_path", lambda name: tmp_path)
    code = compiled(tmp_path, SOURCE)
    (kept,) = (tmp_path / "mpy").iterdir()
    kept.write_bytes(kept.read_bytes()[:-3])
    assert compiled(tmp_path, SOURCE) == code != compiled(tmp_path, SOURCE + "x = 1")
    monkeypatch.setattr(compiler.mpy_cross, "run", None)
    assert compiled(tmp_path, SOURCE) == code


def test_another_process_with_no_cache_makes_the_same_pack(tmp_path):
    code = (
        "import sys; from tribrach_host import build\n"
        "build.firmware.cached = lambda inputs, make: make()\n"
        "sys.stdout.buffer.write(build.device_files('pico')['tribrach.pack'])"
    )
    env = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "PYTHONHASHSEED": "7"}
    made = subprocess.run([sys.executable, "-c", code], env=env, capture_output=True, check=True)
    assert made.stdout == build.device_files("pico")["tribrach.pack"]


def test_every_unit_loads_and_every_route_leads_to_its_screen(tmp_path):
    firmware = build.linked()
    units = [name for name in firmware.members if "/" not in name and ".drivers" not in name]
    routes = {
        node.value
        for path in resources.PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Constant) and re.fullmatch(r"([a-z_]+\.)+[A-Z]\w+", str(node.value))
    } - (set(upgrade.ROUTES) - set(upgrade.ROUTES.values()))
    code = f"""
from tribrach.app.workflows import WORKFLOWS
from tribrach.linked import find
for unit in {units}: find(unit)
for route in {routes}: print(WORKFLOWS.screen(route).view)
for workflow in WORKFLOWS.table:
    assert not workflow.rules or WORKFLOWS.rules(workflow.name)
"""
    assert run_linked(tmp_path, code).count("<function") == len(routes) > 25


def test_a_log_names_the_functions_of_its_own_build_only(tmp_path):
    firmware = build.linked()
    code = (
        "import sys\nfrom tribrach.core import units\n"
        "try: units.parse_length(5)\n"
        "except Exception as error: sys.print_exception(error)"
    )
    traceback = run_linked(tmp_path, code)
    assert "parse_length" not in traceback
    older = "Build 00000000\n" + traceback
    log = firmware.explain_log(f"{older}Build {firmware.stamp}\n{traceback}")
    assert log.startswith(older) and "tribrach.core.units:parse_length" in log


@pytest.mark.skipif(bool(micropython.MISSING), reason=str(micropython.MISSING))
def test_a_pack_can_hold_modules_as_they_are_written(tmp_path):
    members = build.modules() | {"tribrach/part.mpy": compiled(tmp_path, SOURCE)}
    (tmp_path / "tribrach.pack").write_bytes(build.pack(members))
    (tmp_path / "main.py").write_bytes(resources.MAIN.read_bytes())
    output = micropython.run(
        "import main, sys\n"
        "main.PACK = 'tribrach.pack'; main.mount()\n"
        "from tribrach.core import units\n"
        "print(units.parse_length('1.5'))\n"
        "try: import tribrach.core.unit\n"
        "except ImportError: print('absent')\n"
        "import tribrach.part\n"
        "try: tribrach.part.fail()\n"
        "except ValueError as error: sys.print_exception(error)",
        path=[tmp_path],
        cwd=tmp_path,
    )
    assert output.split()[:2] == ["150000", "absent"]
    assert '"tribrach/part.py", line 5' in output
