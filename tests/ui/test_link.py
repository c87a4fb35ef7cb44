"""Key D commands the instrument; whatever goes wrong, no reading reaches the wrong point."""

import pytest
from pytest import approx

from support.field import HI
from support.frames import assert_recorded
from support.staking import DESIGNS, measure, stake, stored, with_station
from support.unix_port import assert_same_on_micropython
from tribrach_host.sim import site
from tribrach_host.sim.receiver import sentence

C1, C2, C3 = DESIGNS.values()


@pytest.fixture(params=["online", "geocom"])
def crew(tmp_path, request):
    return with_station(tmp_path / "flash", request.param, timeout=6)


def test_d_measures_backsights_and_points_and_the_instruments_key_still_does(crew, tmp_path):
    crew.home()
    crew.choose("Setup", "Known point")
    for text in ("S1", HI, "B2"):
        crew.enter(text)
    measure(crew, site.CONTROL["B2"])
    crew.press("5")
    measure(crew, C1)
    crew.shoot(C2)
    assert crew.at("1") == approx(C1, abs=0.004) and crew.at("2") == approx(C2, abs=0.006)
    crew.assert_host_agrees()
    stake(crew, "C3")
    crew.wait(1000)
    measure(crew, C3)
    assert_same_on_micropython(crew, tmp_path)


@pytest.mark.parametrize(
    ("fault", "value", "words"),
    [
        ("no_prism", 0, "check the prism"),
        ("empty", 0, "no values"),
        ("silent", 0, "No answer"),
        ("late", 7000, "No answer"),
        ("cut", 30, "Not measured"),
    ],
)
def test_a_failed_measurement_is_explained_and_stores_nothing(crew, fault, value, words):
    crew.instrument.wire.fail(fault, value)
    shots = crew.job.shots
    measure(crew, C1)
    crew.wait(4000)
    assert words in " ".join(crew.rows) and crew.signal == "fail"
    crew.press("C")
    measure(crew, C2)
    crew.wait(4000)
    assert crew.job.shots == shots + 1 and crew.at("1") == approx(C2, abs=0.006)


def test_a_pulled_cable_leaves_the_keypad_alive(crew):
    crew.instrument.wire.connected = False
    crew.press("D")
    assert crew.rows[-1] == "Measuring    C Cancel"
    crew.press("C3")
    assert crew.rows[0].startswith("Target height")
    crew.press("CD")
    crew.wait(6500)
    assert "check cable" in " ".join(crew.rows)
    crew.instrument.wire.connected = True
    crew.press("C")
    measure(crew, C1)
    assert crew.at("1") == approx(C1, abs=0.004)


def test_a_cancelled_measurement_does_not_reach_the_next_point(crew):
    stake(crew, "C1")
    crew.instrument.aim(*C1, 1.5)
    crew.instrument.wire.fail("late", 1500)
    crew.wait(500)
    crew.press("DB5")
    assert crew.rows[0].startswith("C1")
    crew.press("CB")
    measure(crew, C2)
    crew.wait(3000)
    crew.press("5")
    assert list(stored(crew)) == ["C2S"] and crew.job.shots == 2


def test_a_failed_measurement_takes_the_old_guidance_away(crew):
    stake(crew, "C1")
    measure(crew, C1)
    crew.instrument.wire.fail("empty")
    measure(crew, C1)
    crew.press("D5")
    assert "Measure the pole" in crew.text and stored(crew) == {}


def test_a_reply_from_before_a_power_cut_is_not_stored(crew):
    crew.instrument.aim(*C1, 1.5)
    crew.press("D")
    crew.wait(300)
    crew.board.now += 4000
    crew.power_cycle()
    crew.wait(3000)
    assert crew.job.shots == 1


def test_the_settings_reach_the_wire(tmp_path):
    crew = with_station(tmp_path, "geocom", checksum="on", line_end="CR")
    sent = []
    crew.board.port.write = sent.append
    crew.power_cycle()
    crew.press("DC")
    assert sent[0].endswith(b":\r") and sent[0].count(b",") == 3
    crew.set("Instrument", "Protocol", "push")
    crew.choose("Measure")
    crew.press("D")
    assert len(sent) == 1 and "Measuring" not in crew.text


def test_the_screens(tmp_path):
    crew = with_station(tmp_path, "geocom")
    stake(crew, "C1")
    crew.wait(1000)
    frames = [crew.frame]
    crew.press("2")
    crew.wait(5000)
    crew.press("D")
    frames.append(crew.frame)
    crew.wait(6000)
    assert_recorded("link", *frames, crew.frame)


def test_a_doubtful_reply_keeps_its_warning_in_a_replay(tmp_path):
    crew = with_station(tmp_path, "geocom")
    crew.instrument.wire.fail("silent")
    crew.press("D")
    crew.wait(500)
    id = crew.instrument.wire.heard[-1].split(b",")[2].partition(b":")[0]
    crew.feed(b"%R1P,0," + id + b":1283,1.0,1.5,20.0,2\r\n")
    assert "Doubtful reading" in crew.text and crew.at("1")
    assert "check the level" in crew.assert_host_agrees().problems()[0].message


@pytest.mark.parametrize(
    ("line", "verdict"),
    [
        (b"\xb5b" + sentence("GNGSA,A,3,,,,,,,,,,,,,1.0,0.7,0.8"), "✓ Good NMEA"),
        (b"%R1P,0,1:0\r\n", "✓ GeoCOM reply"),
        (b"$GNGSA,A,3*00\r\n", "✗ Text, but no record"),
    ],
)
def test_the_line_monitor_knows_nmea_and_geocom(tmp_path, line, verdict):
    crew = with_station(tmp_path)
    crew.home()
    crew.choose("Settings", "Line monitor")
    crew.feed(line)
    assert crew.rows[-2] == verdict
