import math

import pytest

from support import float32
from tribrach.core import GON, M, setting_out
from tribrach_host.sim.total_station import TotalStation

single = float32.load("tribrach.core.setting_out")


def test_moves_from_either_end():
    station, pole, target = (0, 0), (50 * M, 0), (52 * M, -M)
    assert setting_out.moves(station, pole, target) == (M, 2 * M)
    assert setting_out.moves(station, pole, target, from_pole=True) == (-M, 2 * M)
    assert setting_out.moves(station, station, (0, M)) == (0, M)
    assert setting_out.moves_facing(pole, target, 0) == (2 * M, -M)


def test_setting_out_points_the_telescope_at_the_target():
    station = TotalStation(scale=0.9996)
    station.set_up(0, 0, 100, 1.5, 37)
    station.aim(-300, 200, 108, 2)
    hz, distance = single.setting_out((0, 0), 37 * GON, (-300 * M, 200 * M), -0.0004)
    assert hz == pytest.approx(station.hz * GON, abs=10)
    assert distance == pytest.approx(math.hypot(300, 200) / 0.9996 * M, abs=2)
    assert single.zenith_to(distance, 850_000) == pytest.approx(station.zenith * GON, abs=10)
