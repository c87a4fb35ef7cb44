"""The shipped build on the emulated Pico: with slow erases, a Topcon, and a small heap."""

import pytest

from faults.effort import SOAK
from support.field import HI, on_site
from tribrach.core import M
from tribrach.job.point import DESIGN
from tribrach.store.entry import decode, unpack_line
from tribrach_host import build
from tribrach_host.record import Record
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


def test_a_traverse_and_a_stake_out_with_a_topcon(tmp_path):
    """The foresights are pushed, and D measures the rest. Each screen must be the simulator's."""
    from bench.chip import Chip
    from bench.script import Rehearsal

    station, new, peg = site.CONTROL["S1"], site.DETAIL[0], site.DETAIL[2]
    office = on_site(tmp_path / "office")
    office.load({"1": station, "2": site.CONTROL["B1"], "3": site.CONTROL["B2"]})
    office.load({"4": peg}, DESIGN, protocol="topcon")
    office.add_entries([("M", "ht", "1.5")])
    crew = Rehearsal(office.root, tmp_path / "flash")
    instrument = crew.instrument = site.instrument(protocol="topcon")
    crew.connect(instrument)

    def push(mark):
        instrument.aim(*mark, 1.5)
        crew.feed(instrument.record(1))

    crew.power_on()
    instrument.set_up(*station, HI, 137.25)
    crew.press("4111D1*55D2D")
    crew.shoot(site.CONTROL["B1"])
    push(new)
    instrument.set_up(*new, HI, 12.5)
    crew.press("5D1*55D1")
    crew.enter("3")
    crew.shoot(station)
    push(site.CONTROL["B2"])
    assert crew.rows[0] == "✓ PASS", crew.text
    crew.press("5D")
    crew.home()
    crew.press("324D")
    crew.shoot(peg)
    crew.press("5")

    chip = Chip(build.device_files("pico") | crew.flash, watch_heap=False)
    chip.boot(crew.first_rows)
    chip.play(crew.steps)
    assert "errors.log" not in chip.files()
    (tmp_path / "journal").write_bytes(chip.files()["jobs/JOB1/journal"])
    job = Record(tmp_path / "journal").job
    assert job.shots == 5
    for id, mark in (("T1", new), ("4S", peg)):
        assert [value / M for value in job.points.get(id).at] == pytest.approx(mark, abs=0.005)


def test_an_undo_and_a_free_station_fit_the_heap_of_the_smallest_chip(tmp_path):
    """A classic ESP32 has about 163 KB. That is enough only if it does not break into pieces."""
    from bench import job, scenes
    from bench.chip import Chip
    from bench.script import Rehearsal

    job.build(tmp_path / "job")
    for scene in (scenes.measure_keys, scenes.free_station):
        crew = Rehearsal(tmp_path / "job", tmp_path / scene.__name__)
        scene(crew)
        chip = Chip(build.device_files("pico") | crew.flash, watch_heap=False, heap_kb=163)
        chip.boot(crew.first_rows)
        chip.play(crew.steps)
        assert "errors.log" not in chip.files()
