import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from faults.effort import SOAK
from faults.maker_targets import SAMPLES, field_file
from faults.test_fuzz import fuzz, run_atheris
from tribrach.core import FULL
from tribrach.core.geometry import signed
from tribrach.core.units import MAX_COORDINATE, MAX_REACH, parse_angle
from tribrach.instruments import gsi
from tribrach.instruments.reading import POINT, SHOT, STATION, Reading
from tribrach_host.cli import cli
from tribrach_host.formats import makers
from tribrach_host.formats.makers.spelling import gsi16

ODD = [b"", b"0", b"-", b".", b",", b" ", b"\n", b"\0", b"\x03", b"_", b"|", b"\xb2", b"9" * 9]


@st.composite
def damaged(draw, name):
    """A sample in which a few stretches are replaced by odd bytes, or by another stretch."""
    data = draw(st.sampled_from([data for data in SAMPLES if makers.recognise(data) == name]))
    for _ in range(draw(st.integers(1, 4))):
        at, source = (draw(st.integers(0, len(data))) for _ in range(2))
        size = draw(st.sampled_from([0, 1, 1, 2, 5, 40]))
        new = draw(st.sampled_from([*ODD, data[source : source + 60]]) | st.binary(max_size=2))
        data = data[:at] + new + data[at + size :]
    return data


@pytest.mark.parametrize("name", makers.FORMATS)
@fuzz(100)
@given(st.data())
def test_a_reader_reads_or_refuses_anything(name, data):
    field_file(name, data.draw(damaged(name)))


@fuzz(100)
@given(st.sampled_from(makers.FORMATS).flatmap(damaged))
def test_convert_computes_or_refuses_any_field_file(tmp_path, data):
    (tmp_path / "file").write_bytes(data)
    arguments = ["convert", str(tmp_path / "file"), "--to=json", "--angle-unit=dms"]
    result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    assert result.exit_code == 0 or str(tmp_path) in result.stderr


COORDINATE = st.integers(1, MAX_COORDINATE - 1) | st.integers(1 - MAX_COORDINATE, -1)
REACH = st.integers(1, MAX_REACH)
READ_ANGLE = st.integers(0, FULL // 10 - 1).map(lambda tens: 10 * tens) | st.builds(
    lambda *parts: parse_angle("{}.{:02}{:03}".format(*parts), "dms"),
    *(st.integers(0, most) for most in (359, 59, 599)),
)


@fuzz(100)
@given(st.sampled_from([SHOT, STATION, POINT]), st.data())
def test_a_reading_comes_back_from_its_gsi_line(kind, data):
    values = {"e": COORDINATE, "n": COORDINATE, "h": REACH}
    if kind == SHOT:
        values |= {"hz": READ_ANGLE, "zenith": READ_ANGLE, "slope": REACH, "ht": REACH}
    if kind != POINT:
        values["hi"] = REACH
    drawn = {"kind": kind} | {name: data.draw(strategy) for name, strategy in values.items()}
    reading = Reading()
    vars(reading).update(drawn)
    assert vars(gsi.parse(gsi16(reading))).items() >= drawn.items()
    if kind == SHOT:
        turn = data.draw(st.integers(0, FULL - 1))
        assert abs(signed(gsi.parse(gsi16(reading, 1, turn)).hz - reading.hz - turn)) <= 5


@pytest.mark.skipif(not SOAK, reason="make soak runs it")
@pytest.mark.parametrize("name", makers.FORMATS)
def test_with_atheris(tmp_path, name):
    run_atheris(tmp_path, 20_000, "faults.maker_targets", name)
