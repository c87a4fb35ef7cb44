"""The readers of Topcon, Sokkia, M5 and Geodimeter lines."""

import math
import os
import re
from functools import reduce
from operator import xor
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faults import targets
from tribrach.core import GON, M, SurveyError
from tribrach.core.units import format_angle
from tribrach.instruments import geodimeter, makes, topcon
from tribrach.instruments.reading import CODE, OTHER, POINT, SHOT, STATION
from tribrach_host.sim.makes import m5_line

SLOPE = b"?+00001060m0905356+3545105d+00001060t60+00+00096"
SUMMED = b"0006662 0804806 0394324 97"
M3 = (
    b"For M5|Adr 00009|PI1                           2|SD          6.552 m   "
    b"|Hz       340.0105 DMS |V1        91.1619 DMS | "
)
LABELS = b"0\r\n5=K7\r\n4=KERB\r\n6=1.500\r\n7=84.0459\r\n8=91.3005\r\n9=32.392\r\n>"
RECORDS = targets.records_of_makes()


def read(line, form):
    return makes.read(line, form, "ft")


def framed(text):
    return b"%s%03d" % (text, reduce(xor, text))


def field_file(name):
    path = Path(os.environ.get("TRIBRACH_FIELD_FILES", "no folder"), name)
    if not path.exists():
        pytest.skip(f"$TRIBRACH_FIELD_FILES does not hold {name}")
    return path.read_bytes()


@pytest.mark.parametrize(
    ("form", "line", "hz", "zenith", "slope"),
    [
        # Captured from instruments, by the authors of public drivers and of Sokkia's notes.
        ("topcon", SLOPE, "354 51 05.0", "90 53 56.0", 1.06),
        ("topcon", b"<0905356+3545105-0032d080", "354 51 05.0", "90 53 56.0", 0),
        (
            "topcon",
            b"(+000021760m26822425+34706355d+000021751t00+0000+000**070",
            "347 06 35.5", "268 22 42.5", 2.176,
        ),
        (
            "topcon",
            b"Q+011784812m08520300+12030400d+011745724t15+0000+025000r121",
            "120 30 40.0", "85 20 30.0", 1178.4812,
        ),
        ("sokkia dms/m", b"0003860 0890446 2421636", "242 16 36.0", "89 04 46.0", 3.86),
        ("sokkia dms/m", SUMMED, "39 43 24.0", "80 48 06.0", 6.662),
        ("m5", M3, "340 01 05.0", "91 16 19.0", 6.552),
        # Made up from the manual.
        ("geodimeter dms/m", LABELS, "84 04 59.0", "91 30 05.0", 32.392),
    ],
)  # fmt: skip
def test_shots(form, line, hz, zenith, slope):
    shot = read(line, form)
    shown = [format_angle(angle, "dms", 1) for angle in (shot.hz, shot.zenith)]
    assert [re.sub("[°'\"]", " ", text).strip() for text in shown] == [hz, zenith]
    assert shot.kind == SHOT and (shot.slope or 0) == round(slope * M) and shot.words is None


def test_a_south_coordinate_record():
    point = read(b"U+1234566148-00023344-00029912m+2515656d101", "topcon")
    assert (point.kind, point.n, point.e, point.h) == (POINT, 123456614800, -2334400, -2991200)


def test_gon_and_both_feet():
    frame = framed(b"?+00100000f1000000+3999999g+00100000t60+00+00")
    for line, form in ((frame, "topcon"), (b"0100000 1000000 3999999", "kolida gon/ft")):
        shot = read(line, form)
        assert (shot.hz, shot.zenith, shot.slope) == (399_999_900, 100 * GON, 3_048_000)
        assert makes.read(line, form, "usft").slope == 3_048_006


def test_ids_codes_and_heights():
    shot = read(LABELS, "geodimeter dms/m")
    assert (shot.id, shot.code, shot.ht) == ("K7", "KERB", 150_000)
    heights = m5_line(6, "TI", "INPUT", ("th", "1.534", "m"), ("ih", "1.645", "m"))
    heights = read(heights.encode()[:-2], "m5")
    assert (heights.kind, heights.ht, heights.hi) == (CODE, 153_400, 164_500)
    assert read(M3, "m5").id == "2" and "'E'" in read(M3[:-1] + b"E", "m5").doubt
    assert "tilt" in read(framed(SLOPE[:-3].replace(b"t", b"?")), "topcon").doubt


@pytest.mark.parametrize(
    ("form", "line", "cause"),
    [
        ("topcon", SLOPE[:-1] + b"7", "checksum"),
        ("topcon", framed(b"R" + SLOPE[1:-3]), "slope distance mode"),
        ("topcon", framed(SLOPE[:-3].replace(b"+354", b"-354")), "HR"),
        ("topcon", framed(SLOPE[:-3].replace(b"d", b"m")), "degrees or gon"),
        ("topcon", framed(SLOPE[:-3].replace(b"+0000", b"+00000", 1)), "layout|degrees"),
        ("topcon", framed(SLOPE[:-3].replace(b"5105", b"6105")), "over 59"),
        ("sokkia dms/m", b"0003860 0896046 2421636", "over 59"),
        ("sokkia dms/m", b"0003860 0890446 2421660", "over 59"),
        ("sokkia dms/m", b"0003860 0890446 3721636", "circle"),
        ("sokkia dms/m", b"003860 0890446 2421636", "seven digits"),
        ("sokkia dms/m", b"E200 0890446 2421636", "prism"),
        ("sokkia dms/m", b"0003860 E114 E114", "level"),
        ("sokkia deg/m", SUMMED, "not decimal"),
        ("sokkia unset", SUMMED, "Line units"),
        ("m5", M3.replace(b"V1", b"V2"), "zenith"),
        ("m5", M3.replace(b"V1", b"W1"), "angle is missing"),
        ("m5", M3.replace(b"DMS", b"%  "), "no unit"),
        ("m5", M3.replace(b" m ", b" in"), "metres or feet"),
        ("m5", M3.replace(b" 6.552", b"-6.552"), "impossible"),
        ("geodimeter dms/m", LABELS[:-1], "end mark"),
        ("geodimeter dms/m", b"3" + LABELS[1:], "sent before"),
        ("geodimeter dms/m", LABELS[:-1] + LABELS, "ran together"),
        ("geodimeter dms/m", b"2=S\r\n" + LABELS, "ran together"),
        ("geodimeter dms/m", LABELS.replace(b"32.392", b"32392"), "decimal point"),
        ("geodimeter dms/m", LABELS.replace(b"8=91.3005\r\n", b""), "angle is missing"),
        ("geodimeter gon/m", b"23=2112\r\n" + LABELS, "label 23"),
        ("pentax", SUMMED, "newer firmware"),
    ],
)
def test_refusals(form, line, cause):
    with pytest.raises(SurveyError, match=cause):
        read(line, form)


def values(line, form):
    try:
        shot = read(line, form)
    except SurveyError:
        return None
    return shot.hz, shot.zenith, shot.slope


@pytest.mark.parametrize(
    ("form", "line"),
    [("topcon", SLOPE), ("sokkia dms/m", SUMMED), ("sokkia dms/m", SUMMED[:-3]), ("m5", M3)],
)
def test_a_lost_or_added_byte_changes_no_value(form, line):
    for at in range(len(line)):
        for other in (line[:at] + line[at + 1 :], line[:at] + b"1" + line[at:]):
            assert values(other, form) in (None, values(line, form))


@pytest.mark.parametrize(("form", "line"), [("topcon", SLOPE), ("sokkia dms/m", SUMMED)])
def test_with_a_checksum_no_changed_byte_does_either(form, line):
    for at in range(len(line)):
        for byte in range(128):
            other = line[:at] + bytes([byte]) + line[at + 1 :]
            assert values(other, form) in (None, values(line, form))


@pytest.mark.parametrize("size", [1, 2, 7, 1000])
def test_the_readers_cut_alike_however_the_bytes_come(size):
    gsi, nmea = b"110001+00000001 32...6+00123456 ", b"$GPGGA,,,,,,0,,,,,,,,*66"
    for reader, record, end in (
        (topcon.Frames(), SLOPE, b"\x03"),
        (topcon.Frames(), SLOPE, b"\x03\r\n"),
        (geodimeter.Records(), LABELS, b""),
        (geodimeter.Records(), LABELS, b"\r\n"),
    ):
        data = record + end + gsi + b"\r\n" + nmea + b"\r\n" + record + end
        lines = [x for at in range(0, len(data), size) for x in reader.feed(data[at : at + size])]
        assert lines == [record, gsi, nmea, record] and not reader.pending


def test_no_part_of_an_endless_geodimeter_record_passes():
    reader = geodimeter.Records()
    lines = reader.feed(b"0=" + b"x" * 599 + LABELS)
    assert len(lines) == 2 and not any(values(line, "geodimeter dms/m") for line in lines)


def test_every_record_of_a_real_topcon_job():
    records = re.findall(rb"_ (\?[^_]+)", field_file("topcon_gts6.210"))
    for shot in (read(record, "topcon") for record in records):
        level = shot.slope * abs(math.sin(shot.zenith * math.pi / 200 / GON))
        assert level == pytest.approx(shot.distance, abs=110)
    assert len(records) >= 409


def test_every_line_of_a_real_trimble_job():
    readings = [read(line, "m5") for line in field_file("trimble_m3.m5").splitlines()]
    assert len([each for each in readings if each.slope]) == 19
    assert [each.kind for each in readings[:6]] == [OTHER, SHOT, STATION, OTHER, OTHER, CODE]
    assert "before the circle is set" in readings[1].doubt


@pytest.mark.parametrize("name", RECORDS)
@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.data())
def test_any_bytes_are_read_or_refused(name, data):
    line = bytearray(data.draw(st.sampled_from(RECORDS[name])))
    edits = st.binary(max_size=3) | st.text("0123456789+-.=|> E\r\n\x03", max_size=3).map(
        str.encode
    )
    for new in data.draw(st.lists(edits, max_size=4)):
        at = data.draw(st.integers(0, len(line)))
        line[at : at + data.draw(st.sampled_from([len(new), 1, 20]))] = new
    getattr(targets, name)(bytes(line))
