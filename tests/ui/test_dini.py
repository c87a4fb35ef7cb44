"""A DiNi level's M5 lines."""

import pytest
from pytest import approx

from support.makes import Owner
from support.unix_port import assert_same_on_micropython
from tribrach.core import M
from tribrach_host.sim.dini import Dini


@pytest.fixture
def crew(tmp_path):
    crew = Owner(tmp_path / "flash")
    crew.load({"BM1": (None, None, 100.0), "BM2": (None, None, 100.9)})
    crew.equip("m5")
    crew.choose("Level")
    return crew


def close(crew, level):
    """From P1 at 100.5 to BM2, which it misses by 1 mm. Returns the height of P1."""
    crew.send(level.setup(1.7, 1.299, "BM2", 20) + level.end(0.901, 80))
    assert crew.rows[0].startswith("Misclosure") and crew.rows[1].startswith("✓"), crew.text
    crew.press("51")
    assert not crew.assert_host_agrees().problems()
    return crew.job.points.get("P1").h / M


@pytest.mark.parametrize("method", ["BF", "aBF", "BFFB", "aBFFB", "BFBF", "BBFF", "FBBF"])
def test_a_line_closes_in_each_order_of_readings(crew, method):
    level = Dini()
    crew.send(level.note("job.dat") + level.start("BM1", 100, method))
    crew.send(level.setup(1.9, 1.4, "P1", 20))
    crew.send(level.note("Intermediate sight.") + level.reading("Rz", "S7", 1.0, 9))
    assert close(crew, level) == approx(100.4995, abs=1e-5)
    assert crew.job.points.get("S7").h / M == approx(100.9, abs=0.0006)


@pytest.mark.parametrize("dump", [False, True])
@pytest.mark.parametrize("what", ["Measurement", "Station"])
def test_what_is_repeated_does_not_count(crew, tmp_path, what, dump):
    level, whole = Dini(), what == "Station"
    back, fore = ("Rb", "BM1", 1.9, 20), ("Rf", "P1", 1.4, 20)
    crew.send(level.start("BM1", 100, "BFFB") + level.reading(*back, dump and whole))
    crew.send(level.reading("Rf", "P1", 1.47, 20, dump) + level.note(what + " repeated"))
    crew.power_cycle()
    for sight in [back] * whole + [fore, fore, back]:
        crew.send(level.reading(*sight))
    crew.send(level.result("P1", 0.5))
    assert close(crew, level) == approx(100.4995, abs=1e-5)
    if whole and dump:
        assert_same_on_micropython(crew, tmp_path)


def test_the_second_readings_are_checked_against_the_first(crew):
    level = Dini()
    crew.send(level.start("BM1", 100, "BFFB"))
    for sight in (("Rb", "BM1", 1.9), ("Rf", "P1", 1.4), ("Rf", "P1", 1.404), ("Rb", "BM1", 1.9)):
        crew.send(level.reading(*sight, 20))
    assert "Two readings differ" in crew.text


@pytest.mark.parametrize("method", ["BF", "BFFB"])
@pytest.mark.parametrize("lost", [0, 1])
def test_a_lost_reading_breaks_the_line(crew, method, lost):
    level = Dini()
    crew.send(level.start("BM1", 100, method) + level.setup(1.9, 1.4, "P1", 20))
    lines = level.setup(1.7, 1.3, "P2", 20).splitlines(keepends=True)
    del lines[lost]
    crew.send(b"".join(lines))
    assert crew.signal == "fail"
    crew.home()
    crew.choose("Level")
    assert "BROKEN" in crew.text


def test_a_lone_reading_is_the_sight_that_is_due(crew):
    crew.press("1")
    crew.enter("BM1")
    level = Dini()
    crew.send(level.reading("R", "1", 1.9, 20))
    crew.send(level.reading("R", "2", 1.4, 20))
    assert "100.5000" in crew.text
