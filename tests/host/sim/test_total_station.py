"""The simulated total station, mostly through geocompy, a client that we did not write."""

import math

import pytest
from geocompy.data import Angle
from geocompy.geo import GeoCom
from geocompy.geo.gctypes import GeoComCode
from geocompy.gsi import gsiformat
from geocompy.gsi.dna import GsiOnlineDNA

from tribrach.core import GON, M
from tribrach.core.reduction import face_mean, face_one, height_difference, reduce_slope
from tribrach.instruments import gsi
from tribrach_host.sim.total_station import TotalStation


class Cable:
    """What geocompy needs of a connection."""

    def __init__(self, station):
        self.station, self.now = station, 0

    def send(self, message):
        self.station.receive(message.encode() + b"\r\n", self.now)

    def exchange(self, command):
        self.send(command)
        self.now += 15_000
        reply = self.station.transmit(self.now)
        if not reply.endswith(b"\r\n"):
            raise TimeoutError
        return reply[:-2].decode()


@pytest.fixture
def station(monkeypatch):
    for module in ("geocompy.geo", "geocompy.gsi.dna"):
        monkeypatch.setattr(f"{module}.sleep", lambda seconds: None)
    station = TotalStation(sigma_angle=0, sigma_distance=0)
    station.set_up(100, 200, 10, 1.5, 20)
    station.aim(130, 230, 10, 1.5)
    return station


@pytest.mark.parametrize("checksum", [False, True])
def test_geocom(station, checksum):
    client = GeoCom(Cable(station), checksum=checksum)
    assert client.tmc.do_measurement()
    for reply in (client.tmc.get_simple_measurement(), client.bap.measure_distance_angle()):
        assert reply.error == GeoComCode.OK
        hz, zenith, slope = reply.params[:3]
        seen = (hz.asunit("gon"), zenith.asunit("gon"), slope)
        assert seen == pytest.approx((30, 100, 30 * math.sqrt(2)), abs=3e-4)
    assert client.aut.turn_to(Angle(150, "gon"), Angle(90, "gon"))
    assert client.aut.change_face()
    angles = [angle.asunit("gon") for angle in client.tmc.get_angle().params]
    assert angles == pytest.approx([350, 310], abs=1e-4)
    assert client.bap.measure_distance_angle().error == GeoComCode.TMC_ANGLE_OK
    assert client.aut.turn_to(0.0, 1.5, atrmode="TARGET").error == GeoComCode.AUT_NO_TARGET
    assert client.bmm.beep_alarm().error == GeoComCode.COM_PROC_UNAVAIL
    station.wire.fail("late", 20_000)
    assert client.bap.measure_distance_angle().error == GeoComCode.COM_TIMEDOUT


@pytest.mark.parametrize("gsi16", [False, True])
def test_gsi_online(station, gsi16):
    client = GsiOnlineDNA(Cable(station))
    assert client.settings.set_format("GSI16" if gsi16 else "GSI8").value
    assert client.settings.get_format().value.value == station.gsi16 == gsi16
    hz = client.getrequest("I", gsiformat.GsiHorizontalAngleWord).value.value
    assert hz.asunit("gon") == pytest.approx(30)
    slope = client.getrequest("M", gsiformat.GsiSlopeDistanceWord).value.value
    assert slope == pytest.approx(42.4264)
    assert client.putrequest(gsiformat.GsiTargetHeightWord(2.15)).value
    assert station.ht == pytest.approx(2.15)
    station.remove_prism()
    assert client.getrequest("M", gsiformat.GsiSlopeDistanceWord).response == "@E139"
    assert client.request("NONSENSE").response == "@W127"


def test_a_distance_takes_time(station):
    station.receive(b"GET/M/WI31\r\n", 0)
    assert station.transmit(1000) == b""
    assert station.transmit(4000) == b"*31..06+0000000000424264 \r\n"


def test_a_record_has_curvature_refraction_and_scale():
    station = TotalStation(sigma_angle=0, sigma_distance=0, scale=lambda e, n, h: 0.9996)
    station.set_up(0, 0, 0, 1.5, 0)
    station.aim(0, 999.6, 0, 1.3)
    shot = gsi.parse(station.record("P1")[:-2])
    assert (shot.id, shot.hi, shot.ht) == ("P1", 150_000, 130_000)
    assert reduce_slope(shot.slope, shot.zenith)[0] == pytest.approx(1000 * M, abs=10)
    assert abs(height_difference(shot.slope, shot.zenith, shot.hi, shot.ht)) < 20
    assert gsi.parse(station.record("P2", distance=False)[:-2]).slope is None


def test_axis_errors_cancel_in_two_faces():
    station = TotalStation(sigma_angle=0, collimation=0.004, index_error=-0.003)
    shots = []
    for face in (1, 2):
        station.aim(1, 0, 0, 0, face)
        shot = gsi.parse(station.record(face)[:-2])
        shots.append(face_one(shot.hz, shot.zenith))
    hz, zenith, faces = zip(*shots)
    assert (hz[0] - hz[1], zenith[0] - zenith[1]) == pytest.approx((8000, -6000), abs=10)
    assert face_mean(hz, faces, True) == 100 * GON
