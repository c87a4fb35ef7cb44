"""`tribrach convert` on NMEA logs, and `tribrach sim` with each instrument."""

import json

import pytest
from click.testing import CliRunner
from pytest import approx

from tribrach_host.cli import cli
from tribrach_host.sim import site
from tribrach_host.sim.receiver import Receiver, sentence
from tribrach_host.sim.session import Session

MARK = (392700.0, 5489060.0, 312.2)


def epochs(*qualities, sentences=("GGA",)):
    receiver = Receiver(sentences=sentences, sigma=0, sigma_height=0)
    receiver.hold_pole(*MARK)
    data = b""
    for i, receiver.quality in enumerate(qualities):  # noqa: B020
        data += receiver.transmit(100 * i)
    return data


def convert(tmp_path, data, *arguments):
    path = tmp_path / "log.txt"
    path.write_bytes(data)
    result = CliRunner().invoke(cli, ["convert", str(path), "--to", "json", *arguments])
    points = json.loads(result.stdout)["points"] if result.exit_code == 0 else []
    return {p["id"]: [p[key] and float(p[key]) for key in "enh"] for p in points}, result


def test_without_epsg_the_first_fix_names_the_zone_and_the_height_is_stated(tmp_path):
    points, result = convert(tmp_path, epochs("fixed", sentences=("GGA", "GST", "RMC", "LLQ")))
    assert points == {"FIX1": approx([*MARK[:2], 314.2], abs=0.001)}
    assert "EPSG 32632" in result.stderr and "above sea level" in result.stderr


def test_epsg_antenna_and_kind_of_height_can_be_given(tmp_path):
    options = "--epsg", "4647", "--target-height", "2", "--set", "gnss_height=ellipsoid"
    points, result = convert(tmp_path, epochs("fixed"), *options)
    assert points["FIX1"] == approx([32_000_000 + MARK[0], MARK[1], 360.1], abs=0.001)
    assert "above the ellipsoid, less 2.000 m" in result.stderr and "No --epsg" not in result.stderr


def test_fixes_from_another_zone_are_reported_once(tmp_path):
    points, result = convert(tmp_path, epochs("fixed", "fixed"), "--epsg", "25831")
    assert len(points) == 2 and result.stderr.count("in zone 32N, the grid is 31N") == 1


def test_a_receivers_own_grid_gives_each_epoch_once(tmp_path):
    points, _ = convert(tmp_path, epochs("fixed", "fixed", sentences=("LLQ", "PJK")))
    assert list(points.values()) == [approx([*MARK[:2], 314.2])] * 2


def test_two_kinds_of_height_are_never_mixed(tmp_path):
    later = epochs("fixed", "fixed", sentences=("PJK",)).splitlines(keepends=True)[1]
    points, result = convert(tmp_path, epochs("fixed", sentences=("LLQ",)) + later)
    assert [at[2] is None for at in points.values()] == [False, True]
    assert "do not give that height" in result.stderr


def test_problems_come_by_line(tmp_path):
    data = epochs("fixed", "float", "float", "none") + epochs("fixed").replace(b",18,", b",17,")
    points, result = convert(tmp_path, data + sentence("PLTIT,HV,7.0,M,12.5,D,3.0,D,7.01,M"))
    assert len(points) == 3
    lines = {p["line"]: p["message"] for p in json.loads(result.stdout)["problems"]}
    assert "RTK float, 2 sentences up to line 3" in lines[2] and "No fix" in lines[4]
    assert "checksum" in lines[5] and "magnetic" in lines[6]


def test_gsi_and_nmea_may_share_a_line(tmp_path):
    station = site.instrument()
    station.aim(30, 40, 0, 0)
    data = b"\xb5b\x01" + epochs("fixed")[:-2] + station.record("P7") + station.record("P8")
    points, _ = convert(tmp_path, data)
    assert points["FIX1"][:2] == approx(MARK[:2], abs=0.001) and {"P7", "P8"} <= points.keys()


@pytest.mark.parametrize(
    ("quality", "options", "words"),
    [("none", (), "no usable"), ("fixed", ("--epsg", "27700"), "not a UTM zone")],
)
def test_a_log_that_gives_nothing_fails_with_the_cause(tmp_path, quality, options, words):
    _, result = convert(tmp_path, epochs(quality), *options)
    assert result.exit_code and words in result.stderr


@pytest.mark.parametrize(
    ("instrument", "keys", "words"),
    [("online", "1d", "Measuring"), ("geocom", "1d", "Measuring"), ("gnss", "812dx", "RTK")],
)
def test_the_simulator_has_each_instrument(tmp_path, instrument, keys, words):
    arguments = ["sim", "--instrument", instrument, "--flash", str(tmp_path / "a")]
    assert CliRunner().invoke(cli, arguments, input=keys).exit_code == 0
    session = Session(tmp_path / "b", instrument=instrument)
    for key in keys:
        session.handle(key)
    assert words in session.pilot.text
    session.close()
