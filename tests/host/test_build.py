import json

import pytest

from support import micropython
from tribrach_host import build
from tribrach_host.errors import FileError

SOURCE = """TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import OnlyForAnnotations
def fail():
    raise ValueError
"""
needs_micropython = pytest.mark.skipif(bool(micropython.MISSING), reason=str(micropython.MISSING))


def compiled(folder, text):
    (folder / "source.py").write_text(text)
    return build.compile_files({"tribrach/part.py": folder / "source.py"})["tribrach/part.mpy"]


def test_device_files():
    files = build.device_files("esp32")
    assert files.keys() == {"main.py", "tribrach.pack", "board.json"}
    assert json.loads(files["board.json"])["chip"] == "esp32"
    assert b"tribrach/core/units.py" in files["tribrach.pack"]
    assert b"tribrach/hal.py" not in files["tribrach.pack"]


def test_typing_costs_nothing(tmp_path):
    code = compiled(tmp_path, SOURCE)
    assert b"OnlyForAnnotations" not in code
    assert b"TYPE_CHECKING" not in code


def test_syntax_error_names_file_and_line(tmp_path):
    with pytest.raises(FileError, match="source.py, line 2: SyntaxError"):
        compiled(tmp_path, "a = 1\nb = = 2\n")


def test_cache_is_used_only_when_whole_and_current(tmp_path, monkeypatch):
    monkeypatch.setattr(build.platformdirs, "user_cache_path", lambda name: tmp_path)
    code = compiled(tmp_path, SOURCE)
    (kept,) = (tmp_path / "mpy").iterdir()
    kept.write_bytes(kept.read_bytes()[:-3])
    assert compiled(tmp_path, SOURCE) == code != compiled(tmp_path, SOURCE + "x = 1")
    monkeypatch.setattr(build.mpy_cross, "run", None)
    assert compiled(tmp_path, SOURCE) == code


@needs_micropython
def test_main_imports_from_the_pack_and_tracebacks_keep_their_lines(tmp_path):
    members = build.modules() | {"tribrach/part.mpy": compiled(tmp_path, SOURCE)}
    (tmp_path / "tribrach.pack").write_bytes(build.pack(members))
    (tmp_path / "main.py").write_bytes(build.device_files("pico")["main.py"])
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
