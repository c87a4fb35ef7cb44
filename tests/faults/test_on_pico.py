"""The shipped build on the emulated Pico confirms the model of test_wire.py."""

import pytest

from faults.effort import SOAK
from tribrach.store.entry import decode, unpack_line
from tribrach_host import build
from tribrach_host.sim import pixels, site

pytestmark = [pytest.mark.pico, pytest.mark.skipif(not SOAK, reason="make soak runs it")]


def test_a_dump_longer_than_the_ring_survives_400_ms_erases():
    from support.pico import Pico

    instrument, lines = site.instrument(), []
    instrument.set_up(*site.CONTROL["S1"], 1.55, 0)
    for id in range(1, 31):
        instrument.aim(*site.DETAIL[id % 4], 1.5)
        lines.append(instrument.record(id))
    pico = Pico(build.device_files("pico"))
    pico.run_until(lambda: "Measure" in str(pixels.read(pico.panel.frame)))
    pico.run(50)
    pico.erase_ms, erases = 400, pico.erases
    pico.feed(b"".join(lines), 19200)
    pico.run(1500)
    entries = map(decode, pico.files()["jobs/JOB1/journal"].splitlines())
    assert [unpack_line(e[7]) + b"\r\n" for e in entries if e[0] == "L"] == lines
    assert len(b"".join(lines)) > 4096 and pico.erases - erases >= 4 and not pico.uart.lost
