"""The shipped build on the stock image, through its pins."""

import pytest

from support.field import HI, on_site
from tribrach.core import M
from tribrach_host import build
from tribrach_host.record import Record
from tribrach_host.sim import pixels, site

STATION = (32392674.84, 5489079.886, 312.45)


@pytest.mark.pico
def test_a_shot_goes_from_the_uart_to_the_display_and_into_flash(tmp_path):
    from support.pico import Pico

    crew = on_site(tmp_path / "flash")
    crew.load({"7": STATION, "8": site.CONTROL["B1"]})
    files = build.device_files("pico") | {"jobs/JOB1/journal": crew.journal.read_bytes()}
    pico = Pico(files, erase_ms=45)

    def wait_for(text):
        pico.run_until(
            lambda: pico.now % 20 < 1 and text in "\n".join(pixels.read(pico.panel.frame))
        )
        return pixels.read(pico.panel.frame)

    def shoot(mark):
        instrument.aim(*mark, 1.5)
        pico.feed(instrument.record(1))

    instrument = site.instrument()
    instrument.sigma_angle = instrument.sigma_distance = 0
    instrument.set_up(*STATION, HI, 137.25)
    wait_for("Job JOB1")
    pico.press("217D1*55D8D")
    wait_for("Aim and measure")
    shoot(site.CONTROL["B1"])
    wait_for("✓ 7")
    pico.press("5")
    wait_for("1Id")
    pico.press("2#666D")
    assert wait_for("1Id")[4].endswith(" O")
    tones = len(pico.tones)
    shoot(site.DETAIL[0])
    shown = [float(row[1:]) for row in wait_for("✓ 1")[1:4]]
    assert shown == pytest.approx(site.DETAIL[0], abs=0.001) and len(pico.tones) > tones

    # The power goes the moment that the shot is confirmed.
    pico.power_cycle()
    (tmp_path / "journal").write_bytes(pico.files()["jobs/JOB1/journal"])
    point = Record(tmp_path / "journal").job.points.get("1")
    assert [point.e / M, point.n / M, point.h / M] == pytest.approx(site.DETAIL[0], abs=0.0006)
    wait_for("Still on 7")
    pico.press("D")
    assert [float(row[1:]) for row in wait_for("✓ 1")[1:4]] == shown
    assert "errors.log" not in pico.files()


@pytest.mark.pico
@pytest.mark.parametrize("protocol", ["online", "geocom"])
def test_the_key_has_the_instrument_measure(tmp_path, protocol):
    from support.pico import Pico

    crew = on_site(tmp_path)
    crew.set_up()
    crew.load({}, protocol=protocol)
    flash = {"jobs/JOB1/journal": crew.journal, "state": tmp_path / "state"}
    pico = Pico(build.device_files("pico") | {n: path.read_bytes() for n, path in flash.items()})
    instrument = crew.instrument
    instrument.aim(*site.DETAIL[0], 1.5)
    pico.run_until(lambda: "Still on" in pixels.read(pico.panel.frame)[0])
    pico.press("D")
    pico.run_until(lambda: "1Id" in pixels.read(pico.panel.frame)[-1])
    pico.run(100)
    pico.press("D")
    while not (rows := pixels.read(pico.panel.frame))[0].startswith("✓ 1"):
        assert pico.now < 8000, rows
        now = crew.board.now + round(pico.now)
        instrument.receive(bytes(pico.uart.sent), now)
        pico.uart.sent.clear()
        pico.feed(instrument.transmit(now))
        pico.run(20)
    pico.run(20)  # the other rows follow the first
    rows = pixels.read(pico.panel.frame)
    assert [float(row[1:]) for row in rows[1:4]] == pytest.approx(site.DETAIL[0], abs=0.004)
