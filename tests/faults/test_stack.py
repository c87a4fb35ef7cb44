"""Long and deep replays must fit a Pico's 8 KB of stack, and leave its heap in large pieces."""

import pytest

from bench import figures, memory
from bench.job import files
from faults import day
from support.field import HI
from support.staking import hold, with_receiver
from tribrach.job.book import BATCH
from tribrach_host import build, results
from tribrach_host.sim import pixels, site
from tribrach_host.sim.receiver import sentence

pytestmark = pytest.mark.pico
_DATE = sentence("GNRMC,,V,,,,,,,,,,N")


def shows(pico, text):
    def rows():
        return str(pixels.read(pico.panel.frame))

    pico.run_until(lambda: text in rows() or "FAIL" in rows(), 30_000)
    assert text in rows()


def started_without_caches(crew):
    """A Pico that has replayed the crew's whole journal, and is on the Measure screen."""
    from support.pico import Pico

    crew.controller.book.journal.close()
    flash = {path: data for path, data in files(crew.root).items() if "/cache/" not in path}
    pico = Pico(build.device_files("pico") | flash)
    shows(pico, "Still on")
    pico.press("D")
    shows(pico, "4Undo")
    return pico


def assert_whole(pico, crew):
    log = pico.files().get("errors.log", b"").decode()
    assert not log, build.linked().explain_log(log)
    assert memory.stack(pico.rp2040) < figures.BUDGETS["stack_bytes"]
    assert memory.collected(pico.rp2040)[1] > 32_000  # or the heap is in shreds
    points = [point for point in results.points(crew.job) if point.e is not None][::7]
    code = (
        f"for p in map(controller.book.job.points.get, {[p.id for p in points]}): print(p.e, p.n)"
    )
    found = pico.exec(build.linked().script(code)).split()
    wanted = [value for point in points for value in (point.e, point.n)]
    assert list(map(int, found)) == pytest.approx(wanted, abs=50)


def test_a_resection_on_calibrated_fixes_replays_at_power_on_and_after_an_undo(tmp_path):
    """Looking a fix up fits the site grid again, which looks its pairs up in flash."""
    crew, marks = with_receiver(tmp_path), list(site.CONTROL.values())
    crew.load({f"9{i}": (e + 100, n + 200, h) for i, (e, n, h) in enumerate(marks)})
    crew.choose("GNSS", "Log points")
    for mark in marks * 2:
        hold(crew, mark)
        crew.press("D")
        crew.wait(1300)
    crew.connect()
    crew.add_entries(
        [("W", "", "calibration", "pair", f"{i + 1}", f"9{i}", "gnss") for i in (0, 1, 2)]
    )
    crew.add_entries([("M", "ht", "1.5")] * BATCH)
    here = [sum(values) / 3 for values in zip(*marks, strict=True)]
    crew.instrument.set_up(*here, HI, 20)
    crew.home()
    crew.choose("Setup", "Free station")
    for text in ("50", HI, "4"):
        crew.enter(text)
    for id, mark in zip("456", marks, strict=True):
        crew.press("1")
        crew.enter(id)
        crew.shoot(mark, distance=False)
    crew.press("5#")
    for mark in site.DETAIL[:2]:
        crew.shoot(mark)
    assert crew.at("7")[0] == pytest.approx(site.DETAIL[0][0] + 100, abs=0.05)
    pico = started_without_caches(crew)
    crew.press("4D")
    pico.feed(_DATE)
    pico.press("4", gap=400)
    # A receiver's date, which loads code, may arrive at the deepest moment of the replay.
    for ms in range(0, 2500, 20):
        pico.after(ms, lambda: pico.feed(_DATE, wait=False))
    pico.press("D")
    shows(pico, "8 withdrawn")
    assert_whole(pico, crew)


def test_a_whole_day_replays(tmp_path):
    stage = day.work(tmp_path)
    stage.job = stage.controller.book.job
    assert_whole(started_without_caches(stage), stage)
