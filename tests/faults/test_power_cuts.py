import pytest

from faults.effort import SOAK
from tribrach_host import build


@pytest.mark.parametrize("progsize", [256, 32], ids=["rp2", "esp32"])
def test_no_cut_loses_what_was_confirmed(day, unix, tmp_path, progsize):
    pack = build.device_files("pico")["tribrach.pack"]
    (tmp_path / "old.pack").write_bytes(pack)
    (tmp_path / "new.pack").write_bytes(pack[::-1] + b"next")
    (tmp_path / "script.py").write_text(f"SCRIPT = {day.script!r}\n")
    # The soak tears each of a Pico's operations in all five ways.
    every = ({256: 1, 32: 21} if SOAK else {256: 151, 32: 1501})[progsize]
    arguments = day.board.now, ("old.pack", "new.pack"), progsize, every
    code = f"import faults.unix.cuts as cuts, script; cuts.run(script.SCRIPT, *{arguments})"
    printed = unix(code)
    operations, cuts = map(int, printed.split())
    print(f"{cuts} cuts in {operations} writes and erases")
    assert operations > 1500 and cuts >= 5 * operations // every
