"""Topcon, Sokkia, M5 and Geodimeter instruments on the keypad, and what can go wrong with them."""

import pytest
from click.testing import CliRunner
from pytest import approx

from support.frames import assert_recorded
from support.level import level_line
from support.makes import COMMANDED, Traversers, on_station
from support.staking import DESIGNS, STATION, miss, near, stake, stored
from support.unix_port import assert_same_on_micropython
from tribrach_host.cli import cli
from tribrach_host.demo.traverse import ROUTE
from tribrach_host.sim import pole, site
from tribrach_host.sim.makes import MAKES, m5_line
from tribrach_host.sim.receiver import Receiver

C1, C2, C3 = DESIGNS.values()
WAYS = [(protocol, False) for protocol in MAKES if protocol != "kolida"]
WAYS += [(protocol, True) for protocol in COMMANDED]
ACK = b"\x06006"


@pytest.mark.parametrize(("protocol", "by_key"), WAYS)
def test_a_traverse(tmp_path, protocol, by_key):
    party = Traversers(tmp_path)
    party.equip(protocol)
    party.by_key = by_key
    party.add_entries([("M", "ht", "1.5")])
    party.connected()
    assert party.rows[0] == "✓ PASS"
    party.press("5D")
    assert "accepted" in party.text
    assert max(party.miss(id) for id in ROUTE if id.startswith("T")) < 0.006
    party.assert_host_agrees()


@pytest.mark.parametrize(("protocol", "by_key"), WAYS)
def test_a_stake_out(tmp_path, protocol, by_key):
    crew = on_station(tmp_path / "flash", protocol, by_key=by_key)
    stake(crew, "C1")
    assert ("D Shoot" in crew.rows[-1]) == (protocol in COMMANDED)
    at = near(C1)
    crew.shoot(at)
    for _ in range(3):
        if crew.signal != "target":
            at = pole.follow(crew.rows, at, pole.bearing(STATION, at), 1.0)
            crew.shoot(at)
    assert crew.signal == "target" and miss(at, C1) < 0.012
    crew.press("5")
    assert list(stored(crew)) == ["C1S"] and crew.at("C1S") == approx(at, abs=0.004)
    if by_key or protocol not in COMMANDED:
        assert_same_on_micropython(crew, tmp_path)


@pytest.mark.parametrize("protocol", ["sokkia", "kolida", "geodimeter"])
def test_the_angle_counts_down_and_is_not_stored(tmp_path, protocol):
    crew = on_station(tmp_path, protocol)
    stake(crew, "C1")
    crew.instrument.aim(*C1, 1.5)
    crew.instrument.point(crew.instrument.hz - 12, crew.instrument.zenith)
    crew.wait(2000)
    assert float(crew.rows[1][1:]) == approx(12, abs=0.005)
    crew.press("CC")
    crew.wait(2000)
    assert len(crew.lines) == 1


def test_a_sokkia_that_sends_its_old_distance_with_the_angles_makes_no_shot(tmp_path):
    crew = on_station(tmp_path, "sokkia")
    make, distance = crew.instrument.wire.make, crew.lines[-1][:7].decode()
    make.record = lambda id, seen: make.line(distance, seen)
    crew.power_cycle()
    stake(crew, "C1")
    crew.wait(4000)
    assert len(crew.lines) == 1 and "Tilt" in crew.text


@pytest.mark.parametrize("protocol", ["topcon", "sokkia", "m5", "geodimeter"])
@pytest.mark.parametrize("units", ["gon/m", "dms/ft"])
def test_a_line_keeps_its_meaning_when_the_settings_change(tmp_path, protocol, units):
    crew = on_station(tmp_path, protocol, units)
    crew.shoot(C1)
    crew.shoot(C2, distance=False)
    before = crew.at("1")
    assert before == approx(C1, abs=0.004) and crew.job.shots == 3
    crew.set("Instrument", "Line units", "deg/m")
    crew.set("Instrument", "Protocol", "push")
    crew.choose("Points", "Search")
    crew.enter("1")
    crew.press("DD4")
    crew.enter("1.6")
    crew.controller.recover(True)
    assert crew.at("1") == approx((*before[:2], before[2] - 0.1), abs=1e-5)
    assert not crew.assert_host_agrees().problems()


def test_the_units_are_asked_for_and_never_guessed(tmp_path):
    crew = on_station(tmp_path, "sokkia", line_units="dms/m")
    crew.load({}, line_units="unset", protocol="push")
    crew.home()
    crew.choose("Settings", "Instrument", "Protocol", "sokkia")
    assert crew.rows[0].startswith("Line units")
    asked = crew.frame
    crew.home()
    crew.shoot(C1)
    assert "Choose Line units" in crew.words and crew.at("1") is None
    refused = crew.frame
    crew.set("Instrument", "Line units", "dms/m")
    crew.send(b"0012345 0986543 1234012\r\n")
    assert "minutes or seconds over 59" in crew.words and crew.at("1") is None
    assert_recorded("line-units", asked, refused, crew.frame)


@pytest.mark.parametrize("protocol", COMMANDED)
@pytest.mark.parametrize(
    ("fault", "value", "words"),
    [
        ("no_prism", 0, "prism"),
        ("empty", 0, "prism"),
        ("error", 20, "Not measured"),
        ("silent", 0, "Not measured"),
    ],
)
def test_a_failed_measurement_stores_nothing(tmp_path, protocol, fault, value, words):
    crew = on_station(tmp_path, protocol, timeout=6)
    crew.instrument.wire.fail(fault, value)
    crew.measure(C1)
    assert words in crew.words and crew.signal == "fail"
    crew.press("C")
    crew.measure(C2)
    assert crew.job.shots == 2 and crew.at("1") == approx(C2, abs=0.006)


@pytest.mark.parametrize("protocol", COMMANDED)
@pytest.mark.parametrize("fault", ["cut", "garbled"])
def test_a_damaged_reply_is_repeated_or_refused(tmp_path, protocol, fault):
    crew = on_station(tmp_path, protocol, timeout=8)
    crew.instrument.wire.make.checksum = True
    crew.instrument.wire.fail(fault, 4)
    crew.measure(C1)
    if protocol == "topcon":
        assert crew.at("1") == approx(C1, abs=0.004) and crew.job.shots == 2
    else:
        assert "Not measured" in crew.text and crew.job.shots == 1


@pytest.mark.parametrize("protocol", COMMANDED)
@pytest.mark.parametrize("cancelled", [False, True])
def test_a_late_reply_is_logged_and_reaches_no_point(tmp_path, protocol, cancelled):
    crew = on_station(tmp_path, protocol, timeout=8)
    stake(crew, "C1")
    crew.instrument.wire.fail("late", 0 if cancelled else 7000)
    crew.instrument.aim(*C1, 1.5)
    crew.press("D")
    crew.wait(1000 if cancelled else 8000)
    crew.press("CB")
    crew.wait(4000)
    assert "Late reply" in crew.text and not crew.instrument.wire.awaits_acknowledgement
    crew.press("D5")
    assert "Measure the pole" in crew.text and len(crew.lines) == 2
    crew.home()
    crew.choose("Measure")
    crew.shoot(C2)
    assert crew.at("1") == approx(C2, abs=0.006) and stored(crew) == {}


@pytest.mark.parametrize("protocol", COMMANDED)
def test_after_a_pulled_cable_both_keys_work_again(tmp_path, protocol):
    crew = on_station(tmp_path, protocol, timeout=6)
    crew.instrument.wire.connected = False
    crew.measure(C1)
    assert "check cable" in crew.words
    crew.instrument.wire.connected = True
    crew.press("C")
    crew.shoot(C1)
    crew.measure(C2)
    assert crew.at("1") == approx(C1, abs=0.004) and crew.at("2") == approx(C2, abs=0.006)


def test_a_geodimeter_is_asked_until_its_distance_is_ready(tmp_path):
    crew = on_station(tmp_path, "geodimeter")
    crew.instrument.wire.make.waits = False
    crew.measure(C1)
    assert crew.at("1") == approx(C1, abs=0.004) and crew.instrument.wire.heard.count(b"RG") > 3


@pytest.mark.parametrize("crlf", [False, True])
def test_a_topcon_record_is_acknowledged_once_it_is_in_flash(tmp_path, crlf):
    crew = on_station(tmp_path, "topcon")
    crew.instrument.wire.make.crlf = crlf
    write, seen = crew.board.port.write, []
    crew.board.port.write = lambda data: (seen.append((data, crew.lines[-1])), write(data))
    crew.power_cycle()
    crew.instrument.aim(*C1, 1.5)
    record = crew.instrument.record(1)
    crew.send(record)
    crew.wait(2000)
    assert seen == [(ACK + b"\x03\r\n", record.rstrip(b"\x03\r\n"))]


def test_a_record_that_cannot_be_stored_is_not_acknowledged(tmp_path):
    crew = on_station(tmp_path, "topcon")
    wire, book = crew.instrument.wire, crew.controller.book
    wire.heard.clear()
    room, book.room = book.room, -(1 << 20)
    crew.shoot(C1)
    assert "NOT RECORDED" in crew.text and ACK not in wire.heard
    book.room = room
    crew.wait(2000)
    assert crew.at("1") == approx(C1, abs=0.004) and list(wire.heard) == [ACK]


@pytest.mark.parametrize("by_key", [False, True])
@pytest.mark.parametrize("trouble", ["none", "power cut", "correction", "undo", "long stall"])
def test_a_repeat_is_never_a_second_shot(tmp_path, by_key, trouble):
    crew = on_station(tmp_path, "topcon", by_key=by_key)
    wire = crew.instrument.wire
    wire.deaf = 7
    crew.shoot(C1)
    if trouble == "power cut":
        crew.power_cycle()
    elif trouble == "correction":
        crew.controller.recover(True)
    elif trouble == "undo":
        crew.press("4D")
    elif trouble == "long stall":
        crew.board.now += 20_000
    crew.wait(8000)
    assert not wire.deaf and not wire.awaits_acknowledgement and len(crew.lines) == 2
    assert crew.at("1") == (None if trouble == "undo" else approx(C1, abs=0.004))


@pytest.mark.parametrize(("protocol", "by_key"), WAYS)
def test_a_new_measurement_may_read_just_the_same(tmp_path, protocol, by_key):
    crew = on_station(tmp_path, protocol, by_key=by_key)
    crew.instrument.sigma_angle = crew.instrument.sigma_distance = 0
    crew.shoot(C1)
    crew.wait(0 if by_key else 500)
    crew.shoot(C1)
    assert crew.at("1") == crew.at("2") == approx(C1, abs=0.002)


@pytest.mark.parametrize("busy", [False, True])
def test_records_that_come_during_a_replay_are_stored_once(tmp_path, busy):
    """An idle link is let go for the replay, and one that is measuring stays."""
    crew = on_station(tmp_path, "topcon")
    crew.instrument.wire.connected = False
    crew.press("D" * busy)
    crew.instrument.aim(*C1, 1.5)
    crew.board.port.waiting = crew.instrument.record(1) * 3
    crew.controller.recover(True)
    assert bool(crew.controller.intake.link) == busy and not crew.board.port.waiting
    crew.wait(500)
    assert len(crew.lines) == 2 and crew.at("1") == approx(C1, abs=0.004)


def test_a_damaged_push_warns_until_its_repeat_is_stored(tmp_path):
    crew = on_station(tmp_path, "topcon")
    crew.instrument.aim(*C1, 1.5)
    record = crew.instrument.record(1)
    crew.feed(record.replace(b"?+0", b"?+1"))
    assert "checksum is wrong" in crew.words and crew.instrument.wire.heard[-1] == b"\x15021"
    crew.send(record)
    assert crew.rows[0].startswith("✓ 1") and crew.at("1") == approx(C1, abs=0.004)


@pytest.mark.parametrize("protocol", ["topcon", "geodimeter"])
def test_a_record_that_comes_during_a_restart_is_whole(tmp_path, protocol):
    crew = on_station(tmp_path, protocol)
    crew.instrument.aim(*C1, 1.5)
    record = crew.instrument.record(1)
    crew.board.port.waiting = record
    crew.power_cycle()
    assert crew.lines[1:] == [record.rstrip(b"\x03")]
    assert crew.at("1") == approx(C1, abs=0.004)


def test_a_damaged_sokkia_line_is_not_taken_for_a_gsi_station(tmp_path):
    crew = on_station(tmp_path, "nikon")
    crew.send(b"0012345 0881234 114\r\n")
    assert "Damaged record" in crew.text and not crew.job.setup.trust.doubt


@pytest.mark.parametrize(
    ("protocol", "record"),
    [
        ("m5", m5_line(3, "PI1", f"{'S':>11}{'B1':>16}", *[(a, "7.000", "m") for a in "YXZ"])),
        ("geodimeter", "2=B1\r\n3=1.550\r\n37=7.000\r\n38=7.000\r\n>"),
    ],
)
def test_a_new_station_at_the_instrument_ends_the_setup(tmp_path, protocol, record):
    crew = on_station(tmp_path, protocol)
    crew.send(record[:-9].encode())
    crew.wait(2000)
    assert "may have been a new station" in crew.job.setup.trust.doubt.cause
    crew.send(record.encode())
    assert "ended your setup" in crew.words and crew.job.setup.station == "B1"
    crew.shoot(C1)
    assert "No coordinates" in crew.text


def test_m5_gives_the_target_height_and_its_coordinates_make_no_sound(tmp_path):
    crew = on_station(tmp_path, "m5")
    crew.add_entries([("M", "ht", "")])
    crew.board.signals.clear()
    crew.shoot(C1, ht=2.15)
    assert crew.at("1") == approx(C1, abs=0.004) and crew.rows[0].startswith("✓ 1")
    assert list(crew.board.signals) == ["pass", "pass"]
    crew.send(m5_line(9, "PI1", f"{'77':>27}", *[(a, "7.000", "m") for a in "YXZ"]).encode())
    assert "only coordinates" in crew.words and crew.at("77") is None


@pytest.mark.parametrize("protocol", ["topcon", "sokkia", "m5", "geodimeter"])
def test_a_receiver_or_a_leica_level_may_take_the_cable(tmp_path, protocol):
    crew = on_station(tmp_path, protocol)
    for line in level_line("S1", STATION[2], [(1.9, 1.4, "TP", 20)]):
        crew.feed(line)
    crew.home()
    crew.choose("Level")
    assert "312.9500" in crew.text
    count, receiver = len(crew.lines), Receiver(crs=site.EPSG)
    receiver.hold_pole(*C1)
    crew.connect(receiver)
    crew.wait(1000)
    assert b"GGA" in crew.controller.intake.sentences and len(crew.lines) == count


@pytest.mark.parametrize("protocol", ["topcon", "sokkia", "m5", "geodimeter"])
def test_the_line_monitor_knows_the_chosen_protocol(tmp_path, protocol):
    crew = on_station(tmp_path, protocol)
    crew.home()
    crew.choose("Settings", "Line monitor")
    crew.shoot(C1)
    assert "Good record" in crew.text


@pytest.mark.parametrize("protocol", ["sokkia", "geodimeter"])
def test_the_host_reports_on_such_a_job_and_gives_its_lines_back(tmp_path, protocol):
    crew = on_station(tmp_path / "flash", protocol)
    crew.shoot(C1)
    crew.controller.book.journal.close()
    job, runner = str(crew.journal.parent), CliRunner()
    report = runner.invoke(cli, ["report", job, "-o", str(tmp_path / "report.html")])
    assert report.exit_code == 0, report.output
    assert f"{crew.at('1')[0]:.3f}" in (tmp_path / "report.html").read_text("utf-8")
    raw = runner.invoke(cli, ["job", "export", job, "--to", "raw", "-o", str(tmp_path / "raw")])
    assert raw.exit_code == 0, raw.output
    assert (tmp_path / "raw").read_bytes() == b"".join(line + b"\r\n" for line in crew.lines)
