"""Logging and stake-out with a receiver, and the other things that speak NMEA."""

import math
from datetime import UTC, datetime

import pytest
from pyproj import Transformer
from pytest import approx

from support.frames import assert_recorded
from support.staking import DESIGNS, hold, miss, near, stake, stored, with_receiver, with_station
from support.unix_port import assert_same_on_micropython
from tribrach.job import corrections
from tribrach.job.point import DESIGN
from tribrach_host.sim import pole, site
from tribrach_host.sim.receiver import sentence

C1, C2, C3 = DESIGNS.values()


@pytest.fixture
def crew(tmp_path):
    return with_receiver(tmp_path / "flash")


def log(crew, mark):
    crew.home()
    crew.choose("GNSS", "Log points")
    hold(crew, mark)
    crew.press("D")
    crew.wait(1000 * crew.job.settings["gnss_seconds"] + 300)


@pytest.mark.parametrize(
    ("sentences", "settings", "lift", "frame"),
    [
        (("GGA", "GST", "LLQ"), {}, 0, "EPSG4647  H sea level"),
        (("GGA",), {"gnss_height": "ellipsoid"}, 47.9, "EPSG4647  H ellipsoid"),
        (("GGA", "LLQ"), {"gnss_grid": "receiver"}, 0, "Rcvr grid   H as rcvr"),
        (("PJK",), {"gnss_grid": "receiver", "gnss_height": "ellipsoid"}, 47.9, "Rcvr grid H ell"),
    ],
)
def test_each_sentence_gives_the_mark_under_the_antenna(tmp_path, sentences, settings, lift, frame):
    crew = with_receiver(tmp_path, sentences, **settings)
    log(crew, C1)
    assert crew.at("1") == approx(near(C1, 0, 0, lift), abs=0.01) and frame in crew.text
    crew.assert_host_agrees()


def test_a_typed_grid_agrees_with_proj(tmp_path):
    own = {"tm_meridian": 7.5, "tm_latitude": 49, "tm_scale": 0.99995, "tm_east": 150_000}
    crew = with_receiver(tmp_path, gnss_grid="own", tm_north=-1000, **own)
    crew.receiver.sigma = 0
    log(crew, C1)
    grid = "+proj=tmerc +lon_0=7.5 +lat_0=49 +k=0.99995 +x_0=150000 +y_0=-1000 +ellps=GRS80"
    assert crew.at("1")[:2] == approx(Transformer.from_crs(4647, grid).transform(*C1[:2]), abs=2e-4)


def test_only_stored_fixes_reach_the_flash_and_a_long_average_stays_small(tmp_path):
    crew = with_receiver(tmp_path, gnss_seconds=30)
    size = crew.journal.stat().st_size
    hold(crew, C1)
    crew.choose("GNSS", "Log points")
    crew.wait(5000)
    assert crew.journal.stat().st_size == size
    start = datetime(2025, 4, 15, 9, tzinfo=UTC) - datetime(2000, 1, 1, tzinfo=UTC)
    assert 5 <= crew.board.clock() - start.total_seconds() <= 12
    log(crew, C1)
    assert crew.journal.stat().st_size - size < 1200
    (raw,) = crew.assert_host_agrees().survey().raw
    assert raw.count(b"GGA") == 10 and crew.at("1") == approx(C1, abs=0.003)
    corrections.set_target_height(crew.controller.book, "1", 180_000)
    assert crew.at("1")[2] == approx(C1[2] + 0.2, abs=0.003)
    crew.press("4D")
    assert crew.at("1") is None


def test_a_poor_fix_is_stored_only_on_request(crew):
    crew.receiver.quality = "float"
    log(crew, C1)
    assert "RTK float" in crew.text and crew.at("1") is None
    crew.press("CD#")
    crew.wait(1500)
    assert crew.at("1") == approx(C1, abs=0.5)
    assert "Not fixed" in crew.assert_host_agrees().problems()[0].message


@pytest.mark.parametrize("quality", [None, "none", "float"])
def test_an_average_is_given_up_when_the_fix_is_lost(tmp_path, quality):
    crew = with_receiver(tmp_path, gnss_seconds=5)
    hold(crew, C1)
    crew.choose("GNSS", "Log points")
    crew.press("D")
    crew.receiver.drop_out(2500, quality)
    crew.wait(7000)
    assert "Not stored" in crew.text and crew.at("1") is None


def test_a_pole_that_moves_while_averaging_is_noticed(crew):
    hold(crew, C1)
    crew.choose("GNSS", "Log points")
    crew.press("D")
    hold(crew, near(C1, 0.2, 0, 0))
    crew.wait(1200)
    assert "Pole moved" in crew.text and float(crew.rows[2].split("m")[0]) == approx(0.1, abs=0.006)


@pytest.mark.parametrize("arrows", ["north", "forward"])
def test_the_screen_walks_the_pole_to_its_target(tmp_path, arrows):
    crew = with_receiver(tmp_path, arrows=arrows)
    start, at = near(C2, -9, 8), near(C2, -6, 4, 0.3)
    hold(crew, start)
    stake(crew, "C2")
    hold(crew, at)
    assert ("FWD" in crew.text) == (arrows == "forward")
    facing = pole.bearing(start, at)
    for _ in range(3):
        at = pole.follow(crew.rows, at, facing)
        hold(crew, at)
    assert crew.signal == "target" and miss(at, C2) < 0.01
    crew.press("D")
    crew.wait(1500)
    assert stored(crew)["C2S"] == approx([a - b for a, b in zip(at, C2, strict=True)], abs=0.008)


def test_a_stake_out_from_a_float_fix_gets_no_tick_mark(crew):
    crew.receiver.quality, crew.receiver.sigma, crew.receiver.sigma_height = "float", 0, 0
    hold(crew, C1)
    stake(crew, "C1")
    crew.press("D#")
    crew.wait(1500)
    crew.press("D")
    assert crew.rows[0] == "‼ C1S" and crew.signal == "warn"


def test_guidance_is_withdrawn_when_stale_and_silent_when_not_fixed(crew):
    crew.receiver.quality, crew.receiver.sigma = "float", 0.00001
    hold(crew, C1)
    stake(crew, "C1")
    crew.wait(500)
    assert "Not fixed" in crew.rows[0] and "target" not in crew.board.signals
    crew.receiver.quality, crew.receiver.sigma = "fixed", 0.03
    crew.wait(1500)
    assert "Poor fix" in crew.rows[0]
    crew.receiver.sigma = 0.002
    crew.wait(1500)
    assert crew.signal == "target"
    last = crew.controller.intake.sentences[b"GGA"][0]
    crew.receiver.connected = False
    for _ in range(10):
        crew.feed(last + b"\r\n")
    assert crew.rows[0] == "Stale fix" and not pole.moves(crew.rows) and crew.signal == "warn"
    crew.press("D")
    assert "no position" in " ".join(crew.rows)


@pytest.mark.parametrize(("dop", "age", "words"), [(6.5, 1, "Poor fix"), (0.8, 40, "Old RTK")])
def test_a_gga_alone_can_show_that_a_fixed_solution_is_poor(crew, dop, age, words):
    crew.connect()
    crew.choose("GNSS", "Log points")
    crew.feed(sentence(f"GAGGA,090000.00,4932.7,N,00731.0,E,4,05,{dop},314.2,M,47.9,M,{age},0"))
    assert words in crew.rows[0]


def test_of_a_backlog_only_the_newest_fix_is_shown(crew):
    hold(crew, C1)
    stake(crew, "C1")
    crew.connect()
    backlog = crew.receiver.transmit(crew.board.now + 3000)
    crew.receiver.hold_pole(*near(C1, 5, 0, 0))
    crew.board.port.waiting = backlog + crew.receiver.transmit(crew.board.now + 3100)
    crew.controller.step()
    assert pole.moves(crew.rows)["E"] == approx(-5, abs=0.01)


@pytest.mark.parametrize(
    ("sentences", "settings", "words"),
    [
        (("GGA",), {"epsg": 0}, "Set the EPSG"),
        (("GGA",), {"epsg": 27700}, "not a UTM"),
        (("LLQ",), {}, "own grid"),
        ((), {}, "Check cable"),
    ],
)
def test_the_screen_says_why_there_is_no_position(tmp_path, sentences, settings, words):
    crew = with_receiver(tmp_path, sentences, **settings)
    hold(crew, C1)
    crew.choose("GNSS", "Log points")
    assert words in " ".join(crew.rows)


def local(mark):
    east, north, turn = mark[0] - C1[0], mark[1] - C1[1], 0.4
    sin, cos = math.sin(turn), math.cos(turn)
    return 1000 + east * cos - north * sin, 2000 + east * sin + north * cos, mark[2] - 212


def test_a_calibration_holds_for_every_fix_once(crew, tmp_path):
    crew.load({f"9{i}": local(mark) for i, mark in enumerate(site.CONTROL.values())})
    log(crew, C1)
    for i, mark in enumerate(site.CONTROL.values()):
        log(crew, mark)
        crew.press("C")
        crew.choose("Pair")
        crew.press("D")
        crew.enter(f"9{i}")
    assert crew.rows[0] == "✓ 3 pairs"
    log(crew, C3)
    assert "Site grid      H site" in crew.text
    corrections.rename(crew.controller.book, "1", "FIRST")
    crew.controller.book.mark()
    crew.power_cycle()
    assert crew.at("FIRST") == approx(local(C1), abs=0.012)
    assert crew.at("5") == approx(local(C3), abs=0.012)
    assert crew.at("4") == approx(site.CONTROL["B2"], abs=0.012)
    crew.load({"77": local(C2)}, DESIGN)
    stake(crew, "77")
    hold(crew, C2)
    assert max(map(abs, pole.moves(crew.rows).values())) < 0.02
    crew.assert_host_agrees()
    crew.set("GNSS", "Use site grid", "off")
    assert crew.at("FIRST") == approx(C1, abs=0.01)


def test_gsi_is_recorded_amid_sentences_and_binary_noise(tmp_path):
    crew = with_station(tmp_path)
    gsa = sentence("GNGSA,A,3,,,,,,,,,,,,,1.0,0.7,0.8")
    size = crew.journal.stat().st_size
    crew.feed(gsa[9:] + gsa + b"\xb5b\x01\n\xd3\x00$\r\x13" + gsa + gsa[:20] + b"\r\n")
    assert crew.journal.stat().st_size == size and crew.rows[0] != "✗FAIL"
    crew.instrument.aim(*C1, 1.5)
    crew.feed(gsa[:-2] + crew.instrument.record(7)[:-2] + gsa)
    assert crew.at("1") == approx(C1, abs=0.004)
    crew.feed(crew.instrument.record(8)[:40] + b"\r\n")
    assert "Damaged record" in crew.text


def pseudo_gga(e, n, h):
    return f"$GPGGA,171933.97,{n:.2f},N,{e:.2f},E,1,05,1.0,{h:.2f},M,0.0,M,0.0,0001*99\r\n".encode()


def test_a_pseudo_gga_is_a_point_or_a_trial_without_any_antenna(tmp_path):
    crew = with_station(tmp_path)
    crew.add_entries([("M", "antenna", "2")])
    crew.feed(pseudo_gga(*C3))
    assert crew.at("1") == C3 and crew.rows[0] == "✓ 1"
    stake(crew, "C1")
    crew.feed(pseudo_gga(*C1))
    assert crew.signal == "target"
    crew.press("5")
    assert stored(crew) == {"C1S": (0, 0, 0)}


def test_a_rangefinder_gives_coordinates_only_with_a_corrected_compass(tmp_path):
    crew = with_station(tmp_path / "flash")
    shot = sentence("PLTIT,HV,20.00,M,87.30,D,0.00,D,20.00,M")
    crew.feed(shot)
    assert "No coordinates" in crew.text and crew.at("1") is None
    crew.home()
    crew.choose("GNSS", "Rangefinder")
    for answer in ("C1", 1.6, 3.0):
        crew.enter(answer)
    crew.feed(shot)
    assert crew.at("2") == approx(near(C1, 20 * site.scale(*C1), 0, 1.6), abs=0.001)
    crew.feed(sentence("PLTIT,HV,20.00,M,0.00,D,0.00,D,20.00,M"))
    assert "no compass" in " ".join(crew.rows) and crew.at("3") is None
    crew.assert_host_agrees()
    assert_same_on_micropython(crew, tmp_path)


def test_the_screens_resume_and_run_on_micropython(crew, tmp_path):
    log(crew, C3)
    crew.wait(2100)
    frames = [crew.frame]
    crew.press("D")
    frames.append(crew.frame)
    crew.wait(1500)
    stake(crew, "C1")
    crew.wait(3500)
    crew.power_cycle()
    hold(crew, near(C1))
    crew.wait(1000)
    frames.append(crew.frame)
    for quality in ("float", None):
        crew.receiver.drop_out(2000, quality)
        crew.wait(1900)
        frames.append(crew.frame)
    hold(crew, C1)
    crew.wait(1000)
    crew.press("D")
    crew.wait(1500)
    assert_recorded("gnss", *frames, crew.frame)
    assert list(stored(crew)) == ["C1S"]
    assert_same_on_micropython(crew, tmp_path)


def test_a_site_grid_made_for_a_design_leaves_fixes_where_they_are(crew):
    crew.load({f"9{i}": local(mark) for i, mark in enumerate(site.CONTROL.values())})
    for mark in (C1, *site.CONTROL.values()):
        log(crew, mark)
    crew.home()
    crew.choose("Geometry", "Site grid")
    for i in range(3):
        crew.press("1")
        crew.enter(str(i + 2))
        crew.enter(f"9{i}")
    assert crew.rows[0] == "✓ 3 pairs" and crew.at("1") == approx(C1, abs=0.01)
    crew.assert_host_agrees()
    crew.set("GNSS", "Use site grid", "on")
    assert crew.at("1") == approx(local(C1), abs=0.012)


@pytest.mark.parametrize(("epsg", "zone"), [(25831, "31N"), (5650, "33N"), (32732, "32S")])
def test_a_fix_from_another_zone_warns_once(tmp_path, epsg, zone):
    crew = with_receiver(tmp_path, epsg=epsg)
    log(crew, C1)
    assert f"in zone 32N, the grid is {zone}" in " ".join(" ".join(crew.rows).split())
    crew.power_cycle()
    log(crew, C2)
    assert crew.signal == "pass" and crew.at("1") and crew.at("2")
    assert len([p for p in crew.assert_host_agrees().problems() if "zone" in p.message]) == 1


def test_a_very_tall_antenna_is_questioned(crew):
    before = crew.job.typed["antenna"]
    crew.home()
    crew.choose("GNSS", "Antenna")
    crew.enter("20")
    crew.press("D")
    assert "20.000m is unusually" in crew.text and crew.signal == "warn"
    crew.press("C")
    assert crew.rows[0].startswith("Antenna height") and crew.job.typed["antenna"] == before
    crew.enter("20")
    crew.press("#")
    assert crew.rows[0].startswith("GNSS") and float(crew.job.typed["antenna"]) == 20
