import math
import random

import pytest
from geocompy.communication import crc16_bytewise
from hypothesis import given, settings
from hypothesis import strategies as st

from tribrach.core import FULL, HALF, M, SurveyError
from tribrach.instruments import geocom
from tribrach.instruments.online import Online
from tribrach.instruments.reading import SHOT


def test_radians_become_the_nearest_unit():
    rng = random.Random(1)
    for hz in [0.0, 1.5e-5, 2 * math.pi, -0.5, *(rng.uniform(0, 6.28) for _ in range(200))]:
        reading = geocom.parse(f"%R1P,0,9:0,{hz!r},1.5707963267949,1.2345678E+03,2".encode())
        assert reading.hz == round(hz / math.pi * HALF) % FULL
        assert (reading.kind, reading.zenith, reading.slope) == (SHOT, HALF // 2, 123_456_780)


@pytest.mark.parametrize(
    ("code", "slope", "warned"),
    [
        (0, 9 * M, False),
        (1283, 9 * M, True),
        (1284, 9 * M, True),
        (1285, None, False),
        (1288, None, True),
    ],
)
def test_codes_that_keep_values(code, slope, warned):
    line = b"%%R1P,0,1:%d,1,1,9" % code
    assert (geocom.parse(line).slope, bool(geocom.warning(line))) == (slope, warned)


def test_crc():
    crc = crc16_bytewise("%R1P,0,7:0,1.5,1.5")
    assert geocom.parse(b"%%R1P,0,7,%d:0,1.5,1.5" % crc).slope is None
    with pytest.raises(SurveyError, match="damaged"):
        geocom.parse(b"%%R1P,0,7,%d:0,1.5,1.6" % crc)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"%R1P,0,1:0", "no values"),
        (b"%R1P,3081,1:0,1,1,9", "cannot do that"),
        (b"%R1P,0,1:1292,1,1,9", "no distance"),
        (b"%R1P,0,1:999", "error 999"),
        (b"%R1P,0,1:0,1", "damaged"),
        (b"%R1P,0,1:0,1,,9", "damaged"),
        (b"%R1P,0,1:0,1,1,-9", "damaged"),
        (b"%R1P,0,1:0,7,1,9", "damaged"),
        (b"%R1P,0,1:0,1,1,9\0", "damaged"),
        (b"%R1P,0,1:0,1,1,nan", "damaged"),
        (b"%R1P,0,1:0,1,1,1e999999999", "damaged"),
        (b"%R1P,0,1:0,1,1,9%R1P,0,2:0", "damaged"),
    ],
)
def test_refusals(line, cause):
    with pytest.raises(SurveyError, match=cause):
        geocom.parse(line)


FIELD = st.sampled_from([b"0", b"1.5", b"2"]) | st.text("0123456789.eE+-,: \0é", max_size=8).map(
    str.encode
)
LINES = st.binary(max_size=80) | st.builds(
    lambda head, values: head + b",".join(values),
    st.sampled_from([b"%R1P,0,2:0,", b"%R1P,0,2:", b"%R1P,", b"21.322+", b"@E"]),
    st.lists(FIELD, max_size=5),
)


@settings(derandomize=True, max_examples=600, deadline=None, database=None)
@given(LINES)
def test_fuzz(line):
    try:
        assert 0 <= geocom.parse(line).hz < FULL
    except SurveyError as error:
        assert len(str(error)) <= 60
    for kind, probed in ((geocom.GeoCom, b"%R1P,0,1:0"), (Online, b"21.322+00000000 ")):
        client = kind(len)
        client.measure(0)
        client.feed(probed, 1)
        result = client.feed(line, 2)
        assert result is None or result.reading is None or result.reading.slope > 0
