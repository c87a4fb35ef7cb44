"""The controller's limits. tests/host/formats has those of the files."""

import pytest

from support.field import on_site
from tribrach.instruments.lines import MAX_LINE
from tribrach.job.point import MAX_TEXT
from tribrach_host.sim.receiver import sentence
from tribrach_host.sim.site import DETAIL


@pytest.fixture
def crew(tmp_path):
    crew = on_site(tmp_path)
    crew.set_up()
    return crew


@pytest.mark.parametrize("byte", [b"1", b"\xff", b"\\"])
@pytest.mark.parametrize("length", [MAX_LINE + 1, 2 * MAX_LINE + 1, 20_000])
def test_a_line_that_is_too_long_is_refused_and_the_next_is_taken(crew, byte, length):
    crew.feed(byte * length + b"\r\n")
    assert crew.signal == "fail" and ("longer than 600" in " ".join(crew.rows) or length > 2000)
    assert crew.job.shots == 1
    crew.shoot(DETAIL[0])
    assert crew.at("1") == pytest.approx(DETAIL[0], abs=0.004)
    crew.assert_host_agrees()


def test_a_line_that_never_ends_takes_bounded_memory(crew):
    for _ in range(50):
        crew.feed(b"$GPGGA," + b"1" * 1000)
        assert len(crew.controller.intake.reader.pending) <= 2 * MAX_LINE + 1


def test_a_sentence_that_is_too_long_is_no_shot(crew):
    crew.feed(sentence("PLTIT,HV,10.00,M,100.0,D,1.00,D,10." + "0" * 300 + ",M"))
    assert crew.signal == "fail" and crew.job.shots == 1


def test_the_keypad_takes_no_id_that_is_too_long(crew):
    crew.press("1")
    crew.press("7" * (MAX_TEXT + 5) + "D")
    assert crew.job.typed["next"] == "7" * MAX_TEXT
    crew.shoot(DETAIL[0])
    assert crew.at("7" * MAX_TEXT)
