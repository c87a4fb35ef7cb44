import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tribrach.core import SurveyError
from tribrach.instruments import gsi
from tribrach.instruments.lines import MAX_LINE, LineReader

SHOT8 = b"110007+000000K4 21.324+12345067 22.324+08830150 31..00+00052318 87..10+00001500 "
SHOT16 = (
    b"*110002+00000000GDEM5415 21.322+0000000003972531 22.322+0000000010144167 "
    b"31..06+0000000000138254 51....+000000000017+000 88...0+0000000000001324 "
)


def test_gsi8_in_sexagesimal_degrees():
    shot = gsi.parse(SHOT8)
    assert (shot.kind, shot.id, shot.slope, shot.ht) == ("shot", "K4", 5_231_800, 150_000)
    assert shot.hz == round((123 + 45 / 60 + 6.7 / 3600) / 0.9 * 1e6)


def test_gsi16_keeps_the_words_it_does_not_use():
    shot = gsi.parse(SHOT16 + b"19....+0000000012201530")
    assert (shot.id, shot.hz, shot.slope, shot.hi) == ("GDEM5415", 39_725_310, 1_382_540, 132_400)
    assert shot.words == {51: "+000000000017+000", 19: "12201530"}


@pytest.mark.parametrize(
    ("word", "field", "value"),
    [
        ("21.322+12345678", "hz", 123.45678e6),
        ("21.323+09000000", "hz", 100e6),
        ("21.325+16000000", "hz", 100e6),
        ("21.324+35959599", "hz", (360 - 0.1 / 3600) / 0.9 * 1e6),
        ("21.322+40000000", "hz", 0),
        ("31..00+00012345", "slope", 12.345e5),
        ("31..06+00012345", "slope", 1.2345e5),
        ("31..08+00012345", "slope", 0.12345e5),
        ("31..01+01000000", "slope", 304.8e5),
        ("31..07+10000000", "slope", 304.8e5),
        ("87..10-00000250", "ht", -0.25e5),
    ],
)
def test_every_unit(word, field, value):
    line = f"110001+00000001 22.322+10000000 {word} ".encode()
    assert getattr(gsi.parse(line), field) == round(value)


def test_the_foot_is_a_setting():
    line = b"110001+00000001 22.322+10000000 31..01+03937000"
    assert gsi.parse(line, "usft").slope == 1200e5
    assert gsi.parse(line, "ft").slope == round(3937 * 0.3048e5)


def test_missing_values_and_angle_only_shots():
    shot = gsi.parse(
        b"110001+00000001 21.322+10000000 22.322+10000000 31..00+00000000 87..10+000----- "
        b"81..00+00012000 82..00+00013000 71....+000----- "
    )
    assert (shot.kind, shot.slope, shot.ht, shot.e, shot.code) == ("shot", None, None, None, None)
    assert shot.ht_missing


def test_records_that_are_no_shots():
    point = gsi.parse(b"110001+000000P1 81..00+00500000 82..00-00000100 83..00+000----- ")
    assert (point.kind, point.e, point.n, point.h) == ("point", 500e5, -10_000, None)
    at = gsi.parse(
        b"110001+000000S1 84..40+00001000 85..40+00002000 86..40+00003000 88..10+00001350"
    )
    assert (at.kind, at.id, at.e, at.n, at.h, at.hi) == ("station", "S1", 1e5, 2e5, 3e5, 135_000)
    assert gsi.parse(b"410001+0000TREE 42....+00000012").code == "TREE"
    assert gsi.parse(b"110001+00000001 32...6+00123456 331.06+00012345").words[331] == 123_450
    assert gsi.parse(b"410001+?......2").kind == "level"


@pytest.mark.parametrize(
    ("dialect", "code", "hi", "expected"),
    [
        ("geoeasy", "2", "00001550", ("station", "S1", 155_000, 130_000, None)),
        ("geoeasy", "21", "0001.550", ("station", "S1", 155_000, 130_000, None)),
        ("geoeasy", "1", "00001550", ("code", None, None, None, None)),
        ("wildsoft", "2", "00001550", ("station", "S1", 155_000, None, "1300")),
        ("liscad", "1", "00001550", ("station", "S1", 155_000, 130_000, "B1")),
        ("liscad0.1", "1", "00015500", ("station", "S1", 155_000, 13_000, "B1")),
        ("none", "2", "00001550", ("code", None, None, None, None)),
    ],
)
def test_station_code_blocks(dialect, code, hi, expected):
    line = f"410001+{code:0>8} 42....+000000S1 43....+{hi} 44....+00001300 45....+000000B1 "
    r = gsi.parse(line.encode(), dialect=dialect)
    assert (r.kind, r.id, r.hi, r.ht, r.backsight) == expected


def damaged_forms(line):
    width = 24 if line.startswith(b"*") else 16
    body = line.rstrip()
    for at in range(len(body)):
        for count in range(1, width):
            if at + count <= len(body) and (at + count, count) != (len(body), width - 1):
                yield body[:at] + body[at + count :]
        yield body[:at] + b"\xb3" + body[at + 1 :]
        yield body[:at] + b"\0" + body[at:]
        yield body[:at] + b"7" + body[at:]
    yield line + line
    yield line + b"410002+00000002 42....+000000S1 "
    yield line * 10


@pytest.mark.parametrize("line", [SHOT8, SHOT16])
def test_a_damaged_line_yields_no_value(line):
    for form in damaged_forms(line):
        if form.strip() != line[16:].strip():  # a whole first word leaves a line with no id
            with pytest.raises(SurveyError):
                gsi.parse(form)


@pytest.mark.parametrize(
    "word",
    [
        "21.322+40000001", "21.322-00000100", "21.324+01060000", "21.324+01000600",
        "21.320+00000100", "31..02+00000100", "31..00-00000100", "31..00+0001X000",
        "31..00+0001 000", "31..00+000_1000", "31..00+00-10000", "31..00*00010000",
        "31....+00010000", "51....+00X0+000",
    ],
)  # fmt: skip
def test_a_garbled_word_is_refused(word):
    with pytest.raises(SurveyError):
        gsi.parse(f"110001+00000001 22.322+10000000 {word} ".encode())


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 140), st.sampled_from(b"0123456789.+- *?A")), max_size=6))
def test_no_change_to_a_line_gives_anything_but_our_own_error(edits):
    for line in (SHOT8, SHOT16, b"410001+00000002 42....+000000S1 43....+00001550 "):
        data = bytearray(line)
        for at, byte in edits:
            data[at % len(data)] = byte
        try:
            reading = gsi.parse(bytes(data))
        except SurveyError:
            continue
        assert reading.hz is None or 0 <= reading.hz < 400e6


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    st.lists(st.integers(1, 900), min_size=1), st.sampled_from([b"\r", b"\n", b"\r\n", b"\r\n\r\n"])
)
def test_any_chunking_and_line_end_gives_the_same_lines(sizes, end):
    long = SHOT8 * 40
    stream, reader, lines = end.join([SHOT8, long, SHOT16, b""]), LineReader(), []
    while stream:
        size = sizes[len(stream) % len(sizes)]
        lines += reader.feed(stream[:size])
        stream = stream[size:]
        assert len(reader.pending) <= 2 * MAX_LINE + 1
    assert (lines[0], b"".join(lines[1:-1]), lines[-1]) == (SHOT8, long, SHOT16)
    assert min(map(len, lines[1:-1])) > MAX_LINE
