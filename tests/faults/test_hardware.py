"""The whole controller on the real drivers, with parts missing or stuck."""

import pytest

from support.field import on_site
from support.machine import Bench
from tribrach.app.controller import Controller
from tribrach.job.book import FieldBook
from tribrach_host import boards
from tribrach_host.record import Record
from tribrach_host.sim import pixels
from tribrach_host.sim.site import DETAIL


class Rig:
    """Takes over a job that has a setup, on the Measure screen."""

    def __init__(self, monkeypatch, root, **surroundings):
        self.crew = on_site(root)
        self.crew.set_up()
        self.crew.controller.book.journal.close()
        self.bench = Bench(monkeypatch, boards.load("esp32"), **surroundings)
        board = self.bench.board
        board.root, board.free = str(root), lambda: 1_000_000
        self.controller = Controller(board)
        self.confirm_station()
        board.resume()

    def confirm_station(self):
        """As D does, even behind a warning."""
        self.controller.book.unsure = 0
        self.controller.stack[:] = [s for s in self.controller.stack if "Still" not in s.route]

    def run(self, ms):
        end = self.bench.now + ms
        while self.bench.now < end:
            self.controller.step()
            self.bench.wait(10)

    def shoot(self, mark):
        """The pitches that are heard."""
        self.bench.tones.clear()
        self.crew.instrument.aim(*mark, 1.5)
        self.bench.uart.receive(self.crew.instrument.record(1))
        self.run(2000)
        return [pitch for _, pitch in self.bench.tones if pitch]

    @property
    def text(self):
        return " ".join(pixels.read(bytes(self.bench.panel.frame)))

    def assert_holds(self, marks):
        job = Record(self.crew.journal).job
        for id, mark in enumerate(marks, 1):
            assert job.points.get(str(id)).e / 1e5 == pytest.approx(mark[0], abs=0.004)
        assert not (self.crew.root / "errors.log").exists()


def test_without_a_display_the_buzzer_tells_and_shots_are_recorded(monkeypatch, tmp_path):
    rig = Rig(monkeypatch, tmp_path, connected=False)
    rig.run(1000)
    assert [pitch for _, pitch in rig.bench.tones if pitch] == [2000, 2000]
    rig.confirm_station()
    assert rig.shoot(DETAIL[0]) == [3200]
    rig.bench.panel.connected = True
    rig.run(1100)
    assert "The display did not" in rig.text
    rig.assert_holds(DETAIL[:1])


@pytest.mark.parametrize("key", "4ADC")
def test_a_stuck_key_is_named_and_costs_no_shot(monkeypatch, tmp_path, key):
    rig = Rig(monkeypatch, tmp_path)
    rig.shoot(DETAIL[0])
    rig.bench.set_key(key, True)
    rig.shoot(DETAIL[1])
    rig.run(14_000)
    assert f"Key {key} is stuck" in rig.text
    assert rig.shoot(DETAIL[2]) == [3200]
    rig.assert_holds(DETAIL[:3])


def test_after_a_hang_the_user_is_told_and_the_job_goes_on(monkeypatch, tmp_path):
    rig = Rig(monkeypatch, tmp_path, reset_cause="watchdog")
    rig.run(1000)
    assert "hung" in rig.text
    rig.shoot(DETAIL[0])
    rig.assert_holds(DETAIL[:1])


def test_if_recovery_fails_too_the_watchdog_is_left_to_restart(monkeypatch, tmp_path):
    def starve(*arguments):
        raise MemoryError

    rig = Rig(monkeypatch, tmp_path)
    monkeypatch.setattr(FieldBook, "recompute", starve)
    monkeypatch.setattr(Controller, "draw", starve)
    with pytest.raises(MemoryError):
        rig.controller.run()
    assert rig.bench.watchdogs[-1] == 8000 and rig.bench.tones[-1][1] == 800


def test_a_host_that_takes_over_holds_the_watchdog(monkeypatch, tmp_path):
    rig = Rig(monkeypatch, tmp_path)
    rig.bench.typed += b"\x03"
    with pytest.raises(KeyboardInterrupt):
        rig.controller.run()
    assert rig.bench.watchdogs[-1] > 86_400_000 and "RECORDING" in rig.text
