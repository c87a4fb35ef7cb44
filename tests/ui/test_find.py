"""Finding an instrument of which nothing is known."""

import re

import pytest
from pytest import approx

from support.frames import assert_recorded
from support.makes import Owner
from support.unix_port import assert_same_on_micropython
from tribrach.core import GON
from tribrach.core.units import format_angle
from tribrach.instruments.finder import Finder
from tribrach.job import options
from tribrach_host.sim import site, uart
from tribrach_host.sim.dini import Dini
from tribrach_host.sim.receiver import Receiver

MARK = site.DETAIL[0]


def searching(root, protocol, baud, framing, units="dms/m"):
    instrument = site.instrument(protocol=protocol, baud=baud, framing=framing, line_units=units)
    instrument.sigma_angle = instrument.sigma_distance = 0
    instrument.set_up(*site.CONTROL["S1"], 1.55, 137.25)
    instrument.aim(*MARK, 1.5)
    crew = Owner(root, instrument)
    crew.load(site.CONTROL, projection="utm")
    crew.choose("Settings", "Port", "Find instrument")
    return crew


def wait_for(crew, text, seconds=90):
    for _ in range(seconds * 2):
        if text in crew.words:
            return
        crew.wait(500)
    raise AssertionError(crew.text)


def compare_and_keep(crew, protocol, units="dms/m"):
    """Then the settings are good for a setup and a shot."""
    instrument = crew.instrument
    assert crew.rows[0].split() == [protocol, str(instrument.wire.baud), instrument.framing]
    for _ in range(6):
        crew.press("1" * (units not in crew.rows[-2]))
    if "Measure" in crew.rows[-2]:
        crew.press("2")
        wait_for(crew, "D Keep", 15)
    seen = instrument.observe()
    assert format_angle(round(seen.hz * GON), units[:3])[:-2] in crew.rows[1]
    assert float(crew.rows[3][2:]) == approx(seen.slope, abs=0.001)
    frame = crew.frame
    crew.press("D")
    crew.wait(4000)
    assert crew.job.settings["protocol"] == protocol and not crew.lines
    assert instrument.observe() == seen and instrument.zero_bearing == 137.25
    crew.add_entries([("M", "ht", "1.5")])
    crew.set_up()
    crew.shoot(MARK)
    assert crew.at("1") == approx(MARK, abs=0.003)
    return frame


@pytest.mark.parametrize(
    ("protocol", "baud", "framing", "units"),
    [
        ("topcon", 1200, "7E1", "dms/m"),
        ("sokkia", 2400, "8N1", "gon/m"),
        ("kolida", 9600, "8N1", "dms/m"),
        ("geodimeter", 4800, "7O1", "deg/m"),
        ("online", 2400, "7E1", "gon/m"),
        ("geocom", 38400, "8E1", "gon/m"),
    ],
)
def test_an_instrument_that_answers(tmp_path, protocol, baud, framing, units):
    crew = searching(tmp_path / "flash", protocol, baud, framing, units)
    wait_for(crew, "D Keep")
    assert not [line for line in crew.instrument.wire.heard if line[:1] in b"ZJ"]
    compare_and_keep(crew, protocol, units)
    if protocol in ("topcon", "geodimeter"):
        assert_same_on_micropython(crew, tmp_path)


@pytest.mark.parametrize(
    ("protocol", "baud", "framing"),
    [("m5", 9600, "7O1"), ("nikon", 4800, "8N1"), ("push", 2400, "7E1"), ("m5", 1200, "8O1")],
)
def test_one_that_only_pushes(tmp_path, protocol, baud, framing):
    crew = searching(tmp_path, protocol, baud, framing)
    wait_for(crew, "Press the record key")
    for _ in range(7):
        if "Find instrument" in crew.text:
            crew.shoot(MARK)
    compare_and_keep(crew, protocol)


def test_a_level_and_a_receiver(tmp_path):
    crew = searching(tmp_path, "m5", 19200, "8N1")
    crew.press("1")
    crew.send(Dini().reading("R", "7", 1.23456, 21.5))
    crew.wait(500)
    assert "m5 19200 8N1 Staff 1.2346 HD 21.500" in crew.words
    receiver = Receiver(crs=site.EPSG)
    receiver.hold_pole(*MARK)
    crew.connect(receiver)
    crew.press("CD")
    wait_for(crew, "A GNSS receiver", 5)


def test_units_must_be_chosen_and_the_screens(tmp_path):
    crew = searching(tmp_path, "sokkia", 2400, "8N1")
    crew.wait(3000)
    asking = crew.frame
    wait_for(crew, "D Keep")
    unitless = crew.frame
    crew.press("D")
    assert crew.job.settings["protocol"] == "push" and "choose units" in crew.text
    found = compare_and_keep(crew, "sokkia")
    crew.home()
    crew.choose("Settings", "Port", "Find instrument")
    crew.press("1")
    assert_recorded("find", asking, crew.frame, unitless, found)


def test_settings_that_give_no_usable_reading_are_not_kept(tmp_path):
    crew = searching(tmp_path, "sokkia", 2400, "8N1")
    wait_for(crew, "D Keep")
    for _ in range(6):
        crew.press("1" * ("deg/m" not in crew.rows[-2]))
    assert "Not usable" in crew.text
    crew.press("D")
    assert crew.job.settings["protocol"] == "push" and "not kept" in crew.text


@pytest.mark.parametrize("how", ["key", "power cut", "other screen"])
def test_leaving_puts_the_port_back_and_recording_goes_on(tmp_path, how):
    crew = searching(tmp_path, "push", 19200, "8N1")
    crew.wait(3000)
    assert crew.board.port.settings != (19200, "8N1")
    if how == "power cut":
        crew.power_cycle()
    elif how == "other screen":
        crew.controller.switch("measure.Measure")
    crew.press("C")
    crew.shoot(MARK)
    assert crew.board.port.settings == (19200, "8N1") and len(crew.lines) == 1


def test_no_instrument_hears_a_command_that_turns_it_or_sets_anything():
    """Not even in what another baud rate or framing makes of the questions."""
    finder, sent = Finder("19200", "8N1"), []
    for now in range(0, 200_000, 2000):
        if command := finder.tick(now):
            sent.append((command, (int(finder.port[0]), finder.port[1])))
    assert len(sent) == 48
    harmful = re.compile(
        rb"%R1Q,(?!2107,)\d+[,:]|SET/|PUT/|[abc]$"  # Leica
        rb"|[ZJ][-+\d]{4}"  # Topcon
        rb"|X[a-zLO]$|/[A-D]"  # Sokkia
        rb"|W[GS]|[KL][*IMUD]"  # Geodimeter
    )
    for baud in options.find("baud").allowed:
        for framing in options.find("framing").allowed[:6]:
            for command, port in sent:
                heard = uart.carry(command, port, (int(baud), framing), mark=b"\xff")
                assert not any(map(harmful.match, re.split(rb"[\r\n\x03]", heard)[:-1])), heard
