import statistics

import pytest

from tribrach.core import M, mercator
from tribrach.instruments import fix, nmea
from tribrach_host.sim.receiver import Receiver


def listen(receiver, start, end):
    data = b"".join(receiver.transmit(now) for now in range(start, end, 50))
    return [nmea.parse(line) for line in data.splitlines()]


def fixes(readings):
    return [reading for reading in readings if isinstance(reading, fix.Fix)]


@pytest.mark.parametrize("name", ["GGA", "LLQ", "PJK"])
@pytest.mark.parametrize("crs", [32632, 32719])
def test_the_firmware_finds_the_pole(name, crs):
    receiver = Receiver(crs=crs, sentences=[name], sigma=0, sigma_height=0)
    assert listen(receiver, 0, 100)[0].quality == fix.NO_FIX
    receiver.hold_pole(412_305.118, 5_603_871.442, 98.25, 2)
    (got,) = listen(receiver, 100, 200)
    point = (
        mercator.from_epsg(crs).project(got.latitude, got.longitude)
        if name == "GGA"
        else (got.e, got.n)
    )
    assert point == pytest.approx((41_230_511_800, 560_387_144_200), abs=3)
    assert got.h == (14_815_000 if got.surface == fix.ELLIPSOID else 10_025_000)
    assert got.quality == fix.RTK_FIXED


def test_rate_noise_and_drop_outs():
    receiver = Receiver()
    receiver.hold_pole(412_305, 5_603_871, 98)
    readings = listen(receiver, 0, 10_000)
    assert (len(fixes(readings)), len(readings)) == (100, 120)
    assert statistics.stdev(got.h for got in fixes(readings)) == pytest.approx(M / 100, rel=0.25)
    assert (readings[1].sigma_h, readings[2].seconds % 86_400) == (M // 100, 9 * 3600)
    receiver.drop_out(1000)
    assert listen(receiver, 10_000, 11_000) == []
    receiver.drop_out(500, "float")
    qualities = [got.quality for got in fixes(listen(receiver, 11_000, 12_000))]
    assert qualities == [fix.RTK_FLOAT] * 5 + [fix.RTK_FIXED] * 5
