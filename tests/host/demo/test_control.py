import math

from tribrach.core import M
from tribrach_host.demo import detail, free_station, traverse
from tribrach_host.demo.stage import Stage
from tribrach_host.sim import pixels
from tribrach_host.traverse_sheet import sheet


def play(root, scene):
    screens = []
    stage = Stage(root, lambda _, frame: screens.append("\n".join(pixels.read(frame))))
    detail.new_job(stage)
    screens.clear()
    scene(stage)
    assert not (root / "errors.log").exists()
    return stage.controller.book.job, screens


def miss(job, id, mark):
    point = job.points.get(id)
    return math.dist((point.e / M, point.n / M, point.h / M), mark)


def test_the_moved_point_is_found_and_left_out(tmp_path):
    job, screens = play(tmp_path, free_station.free_station)
    assert "Faulty sight " + free_station.MOVED in screens[1]
    assert job.setup.accepted and miss(job, "600", free_station.STATION) < 0.003


def test_the_traverse_fails_names_its_blunder_and_passes(tmp_path):
    job, screens = play(tmp_path, traverse.traverse)
    assert "FAIL" in screens[1] and "Wrong angle at\nT2" in screens[2] and "PASS" in screens[3]
    assert sheet(job, 1).accepted and miss(job, "T2", traverse.ROUTE["T2"]) < 0.006
