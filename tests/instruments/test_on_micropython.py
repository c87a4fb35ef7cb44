"""MicroPython's bytes and integers differ from CPython's in small ways; the results must not."""

import pytest

from support import micropython

SCRIPT = r"""
from tribrach.core import M, GON, SurveyError, area, cogo, indirect, mercator, reference
from tribrach.core import setting_out
from tribrach.instruments import geocom, gsi_words, makes, nmea, online

def show(call, *arguments):
    try:
        value = call(*arguments)
    except SurveyError as error:
        value = str(error)
    for part in (value, getattr(value, "reading", None)):
        if hasattr(part, "__dict__"):
            print(sorted(p for p in part.__dict__.items() if p[0] not in ("reading", "words")))
        else:
            print(part)

for body in (
    b"GNGGA,101530.25,4530.0000001,S,00915.0,W,4,18,0.7,-5.123,M,47.9,M,1.5,0000",
    b"GNGGA,101530.25,45\xff0.0,S,00915.0,W,4,18,0.7,-5.123,M,47.9,M,1.5,0000",
    b"GNGGA,,,,,,0,,,,,,,,\0",
    b"GPGST,101530.25,0.1,0.2,0.1,12.0,0.011,.012,",
    b"GPRMC,235958.90,A,4530.0,N,00915.0,E,0.0,,010324,,,R",
    b"GNLLQ,091503.00,041525,412305.118,M,5603871.442,M,3,17,0.014,98.273,M",
    b"PTNL,PJK,091504.00,041525,+5603871.442,N,+412305.118,E,3,17,1.4,EHT+143.610,M",
    b"PLTIT,HV,24.91,F,12.00,D,-4.50,D,25.01,F",
    b"GPGGA,1",
):
    line = b"$" + body + ("*%02x" % nmea.checksum(body)).encode()
    show(nmea.parse, b"\xb5$" + line)
    show(nmea.split, b"110007+000000K4 " + line + b"\0\xd3")
show(nmea.parse, b"$GPGGA,091502.40,5120.35,N,2044.81,E,1,05,1.0,98.27,F,0.0,M,0.0,0001*99")

client = geocom.GeoCom(print)
client.measure(0)
for line in (b"%R1P,0,1:0", b"\xff", b"%R1P,0,2:1284,1.5e-05,1.56,12.345678,2"):
    show(client.feed, line, 1)
client.turn(123 * GON, 99 * GON, 2, True)
show(client.feed, b"%R1P,0,3:8710", 3)
for tail in (b"9\0", b"\xff", b"1e", b"1e+", b"1e999", b"", b"1E+1"):
    show(geocom.parse, b"%R1P,0,1:0,1,1," + tail)
geocom.GeoCom(print, checksum=True).angles(0)

client = online.Online(print, acknowledge=True)
client.measure(0)
for line in (
    b"21.322+00000000 ",
    b"110007+000000K4 21.324+12345067 ",
    b"21.322+00000000 22.322+10000000 31..00+00001000 ",
    b"\xff\0",
):
    show(client.feed, line, 1)
client.measure(2)
show(client.feed, b"@W127", 3)
client.angles(4)
show(client.tick, 9000)
show(gsi_words.value_word, 21, 137502068, gsi_words.DMS, False)

for form, line in (
    ("topcon", b"(+000021760m26822425+34706355d+000021751t00+0000+000**070"),
    ("topcon", b"U+1234566148-00023344-00029912m+2515656d101"),
    ("topcon", b"<0905356+3545105-0032d080"),
    ("sokkia gon/ft", b"0006662 0804806 0394324 97"),
    ("sokkia dms/m", b"E200 0804806 0394324"),
    ("geodimeter deg/m", b"0\r\n5=A\r\n7=12.3456\r\n8=91.0000\r\n9=7.125\r\n>"),
    ("m5", b"For M5|Adr 00009|PI1" + b" " * 27 + b"2|SD          6.552 m   "
           b"|Hz       340.0105 DMS |V1        91.1619 DMS | "),
):
    for part in (line, line[:-4], line[:9] + b"\xb5" + line[9:], line[2:]):
        show(makes.read, part, form, "usft")
        show(makes.remains, part, form)

a, b, c = [((32392000 + e) * M, (5489000 + n) * M) for e, n in ((0, 0), (40, 31), (90, -7))]
arc = reference.arc_through(a, b, c, (0, M))
show(arc.locate, b, 0)
show(arc.place, -9 * M, M)
show(reference.arc_radius(a, c, -99 * M).locate, b)
show(setting_out.moves, a, b, c)
show(cogo.circle_circle, a, 60 * M, c, 50 * M)
show(area.area_perimeter, [a, b, c])
show(indirect.hidden_rod, a + (0,), b + (M,), 50 * M, M)
show(indirect.remote_height, 50 * M, 99 * GON, M, 320 * GON)
grid = mercator.from_epsg(32719)
for step in (0, 9999999):
    show(grid.project, -33 * mercator.DEGREE - step, -71 * mercator.DEGREE + step)
"""


@pytest.mark.skipif(bool(micropython.MISSING), reason=str(micropython.MISSING))
def test_same_results(capsys):
    exec(SCRIPT, {})
    assert micropython.run(SCRIPT).splitlines() == capsys.readouterr().out.splitlines()
