import pytest

from tribrach.core import GON, M, SurveyError, indirect
from tribrach_host.sim.total_station import TotalStation


def test_tie():
    assert indirect.tie((0, 0), M, (0, 4 * M), -2 * M) == (4 * M, 5 * M, -3 * M, -750_000)
    assert indirect.tie((0, 0), None, (3 * M, 4 * M), 0) == (5 * M, None, None, None)
    assert indirect.tie((0, 0), 0, (0, 0), M) == (0, M, M, None)
    assert indirect.tie((0, 0), 0, (9996 * M // 100, 0), 0, -0.0004)[0] == 100 * M


@pytest.mark.parametrize("face", [1, 2])
def test_remote_height_of_a_cable(face):
    station = TotalStation(sigma_angle=0, sigma_distance=0)
    station.set_up(0, 0, 100, 1.5, 0)
    station.aim(60, 20, 103, 1.3, face)
    prism = station.observe()
    station.aim(60, 20, 115.5, 0, face)
    slope, zenith = round(prism.slope * M), round(prism.zenith * GON)
    height, cut = indirect.remote_height(slope, zenith, 130_000, round(station.zenith * GON))
    assert height == pytest.approx(12.5 * M, abs=10)
    assert cut == pytest.approx(86.1 * GON, abs=GON // 10)


def test_hidden_offset_is_seen_from_the_station():
    assert indirect.hidden_offset((0, 0), (9 * M, 0), M, 2 * M, M, -M) == (10 * M, -2 * M, 0)
    assert indirect.hidden_offset((0, 0), (0, 9 * M), None, -M, -M, 0) == (-M, 8 * M, None)


def test_hidden_rod():
    far, near = (0, 0, 60_000), (20_000, 30_000, 0)
    tip, misclosure, gain = indirect.hidden_rod(far, near, 70_100, 140_000)
    assert (tip, misclosure, gain) == ((60_000, 90_000, -120_000), 100, 360)


@pytest.mark.parametrize(
    "call",
    [
        lambda: indirect.remote_height(9 * M, 100 * GON, M, 0),
        lambda: indirect.hidden_offset((0, 0), (0, 0), 0, M, 0, 0),
        lambda: indirect.hidden_rod((0, 0, 0), (0, 0, 0), M, M),
        lambda: indirect.hidden_rod((0, 0, 0), (0, 0, M), 0, M),
    ],
)
def test_refusals(call):
    with pytest.raises(SurveyError):
        call()
