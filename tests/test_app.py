"""The main loop when things go wrong."""

import errno

import pytest

from support.field import on_site
from tribrach.job import side_shots
from tribrach.store import files
from tribrach.workflows.measure.screens import Measure
from tribrach_host.sim.site import DETAIL


@pytest.fixture
def crew(tmp_path):
    crew = on_site(tmp_path)
    crew.set_up()
    return crew


def fail_once(monkeypatch, owner, name, error):
    real = getattr(owner, name)

    def failing(*arguments):
        monkeypatch.setattr(owner, name, real)
        raise error

    monkeypatch.setattr(owner, name, failing)


def test_a_restart_returns_to_the_same_job_setup_and_screen(crew):
    crew.shoot(DETAIL[0])
    frame = crew.frame
    crew.power_cycle()
    assert crew.frame == frame
    crew.shoot(DETAIL[1])
    assert crew.at("2") == pytest.approx(DETAIL[1], abs=0.004)


@pytest.mark.parametrize("error", [ZeroDivisionError("bug"), MemoryError()])
@pytest.mark.parametrize(
    ("owner", "name"), [(side_shots, "side_shot"), (Measure, "view"), (Measure, "aim")]
)
def test_an_exception_is_logged_and_shown_and_loses_no_line(crew, monkeypatch, owner, name, error):
    crew.expect_errors = True
    fail_once(monkeypatch, owner, name, error)
    crew.shoot(DETAIL[0])
    assert crew.signal == "fail" and "FAIL" in crew.rows[0]
    assert type(error).__name__ in (crew.root / "errors.log").read_text()
    crew.shoot(DETAIL[1])
    assert crew.at(crew.job.last.id) == pytest.approx(DETAIL[1], abs=0.004)
    assert len(crew.assert_host_agrees().observations()) == 3


def test_a_full_flash_is_announced_ahead_and_confirms_nothing_it_cannot_keep(crew):
    crew.board.flash_bytes -= crew.board.free() - 145_000
    crew.power_cycle()
    warned, confirmed = [], 0
    while "NOT RECORDED" not in crew.text:
        confirmed = crew.job.shots
        crew.shoot((DETAIL[0][0] + confirmed / 10, *DETAIL[0][1:]))
        if "Flash nearly full" in crew.text:
            warned.append(crew.job.shots)
            crew.press("D")
    assert crew.signal == "fail" and len(warned) == 3 and confirmed - warned[0] > 400
    crew.power_cycle()
    assert crew.job.shots == confirmed == len(crew.assert_host_agrees().observations())


def test_a_write_that_fails_is_not_confirmed(crew, monkeypatch):
    fail_once(monkeypatch, files, "sync", OSError(errno.ENOSPC))
    crew.shoot(DETAIL[0])
    assert crew.signal == "fail" and "NOT RECORDED" in crew.text
    crew.shoot(DETAIL[1])
    assert crew.signal == "pass"
    crew.assert_host_agrees()


def test_damaged_caches_are_made_again(crew):
    for i in range(30):
        crew.shoot((DETAIL[0][0] + i, *DETAIL[0][1:]))
    before = crew.at("3")
    for path in crew.journal.parent.glob("cache/i*"):
        path.write_bytes(path.read_bytes()[::-1])
    crew.press("1")
    crew.enter("3")
    assert crew.at("3") == before
    for path in crew.journal.parent.glob("cache/m*"):
        path.write_bytes(path.read_bytes()[:50])
    crew.power_cycle()
    assert crew.at("3") == before


def test_a_hardware_fault_is_shown(crew):
    crew.board.faults.append("Key 5 is stuck.")
    crew.wait(20)
    assert "Key 5 is stuck." in crew.text and crew.signal == "warn"


def test_endless_noise_does_not_fill_the_flash(crew):
    for _ in range(50):
        crew.feed(bytes(range(128, 256)) + b"\n")
    assert "Noise on the line" in crew.text and crew.journal.stat().st_size < 6000


def test_a_memory_dump_keeps_the_instruments_ids_and_stations(tmp_path):
    crew = on_site(tmp_path)
    crew.feed(
        b"110001+000000S9 84..10+00100000 85..10+00200000 86..10+00010000 88..10+00001500 \r\n"
        b"110002+000000P1 21.322+10000000 22.322+10000000 31..00+00010000 87..10+00001300 \r\n"
    )
    assert crew.at("P1") == pytest.approx((110, 200, 10.2), abs=0.03)
    assert crew.at("S9") == (100, 200, 10)


def test_time_that_passes_within_a_turn_ends_neither_a_tap_nor_a_toast(crew):
    def ticks():
        crew.board.now += 1
        return crew.board.now

    crew.press("2#")
    crew.board.ticks = ticks
    for _ in range(3):
        crew.board.keys.append("6")
        crew.controller.step()
    assert crew.rows[1] == "O"
    crew.instrument.aim(*DETAIL[0], 1.5)
    crew.board.keys.extend("DC")
    crew.wait(10)
    crew.board.port.waiting += crew.instrument.record(1)
    crew.controller.step()
    assert crew.rows[-1] == "✓ 1 stored"
